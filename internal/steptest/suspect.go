package steptest

import "math"

// suspect looks again at a near miss. Half of a contrast's variance comes from its twins, so an error
// of 10 standard errors has an expected z of only 7, and can slip through. Averaging over more twins
// restores most of it. The differences are then no longer symmetric, so this cannot fail a sampler.
func (in inquiry) suspect(first *replay) string {
	const mostTwins = 4
	t := first.tests.strongest()
	if !in.isNearMiss(t) {
		return ""
	}
	total, z := t.candidates[t.largest].contrast, t.Z
	// A real error's z grows with each set of twins, while luck in the first set wears off.
	for twins := 2.0; twins <= mostTwins && math.Abs(z) >= math.Abs(t.Z); twins++ {
		again := in.replay(first.model, int(twins)).tests.strongest(t.Kind).candidates[t.largest]
		total = contrast{sum: total.sum + again.sum, squares: total.squares + again.squares}
		z = total.z() / math.Sqrt((twins+1)/2) // the recorded steps are the same in every set
	}
	if float64(len(first.tests)*len(t.candidates))*pValue(z) >= in.Alpha {
		return ""
	}
	return in.describe(t)
}

// isNearMiss reports whether more twins could settle a test, and are worth their time.
func (in inquiry) isNearMiss(t Test) bool {
	const (
		cheap           = 10_000_000 // steps × dimension
		near, veryClose = 0.5, 0.03  // adjusted p-values. The second is for long audits, so that correct samplers seldom wait.
	)
	if t.Topic == OfIndependence || t.Kind == longestStay || t.Kind == exactRate {
		return false
	}
	if in.steps()*in.target.dim > cheap {
		return t.Adjusted < veryClose
	}
	return t.Adjusted < near
}
