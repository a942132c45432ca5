package steptest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Detectable holds the errors that the tests would have caught 19 times in 20, wherever they were.
// The last three are for a target that is near normal, and are rough when large. NaN means not tested.
type Detectable struct {
	Scale       float64 // relative
	Mean        float64 // in standard deviations
	Variance    float64 // relative
	Correlation float64
}

// PowerZ is how far past its threshold a z must be expected, to be rejected 19 times in 20.
const PowerZ = 1.645

// neededZ returns the expected z that is rejected 19 times in 20 by a two-sided test at some level.
func neededZ(level float64) float64 { return PowerZ - mathext.NormalQuantile(max(level/2, 1e-300)) }

// detectableTilt returns the θ for which a target tilted by exp(θg) is rejected, for the g of a test on
// which the steps say least. A step then raises g on average by θ/2 times its squared change in g. Those
// squared changes make up a given share of a contrast's sum of squares, and the twins' the rest.
func (tests Tests) detectableTilt(kind Kind, alpha, share float64) float64 {
	i := slices.IndexFunc(tests, func(t Test) bool { return t.Kind == kind })
	if i < 0 {
		return math.NaN()
	}
	least := math.Inf(1)
	for _, c := range tests[i].candidates {
		if !c.Whitened {
			least = min(least, c.squares)
		}
	}
	return neededZ(alpha/float64(len(tests)*len(tests[i].candidates))) * 2 / (share * math.Sqrt(least))
}

func (tests Tests) detectableInTarget(alpha, share float64) Detectable {
	// Tilting by the square multiplies the variance by 1/(1 − 2θ). The wider target also makes the
	// contrast noisier, which the linear formula would leave out.
	twiceTilt := 2 * tests.detectableTilt(StateVariance, alpha, share)
	return Detectable{
		Scale: math.NaN(), Mean: tests.detectableTilt(StateMean, alpha, share), Variance: twiceTilt * (1 + twiceTilt),
		Correlation: tests.detectableTilt(StateCorrelation, alpha, share),
	}
}

func (in inquiry) detectable(r *replay) Detectable {
	d := r.tests.detectableInTarget(in.Alpha, 0.5)
	if in.Scale > 0 {
		slope := in.slope(r.model.at, math.Log(in.Scale), fineSample)
		// These are for one step and no twin. Either test may be the one that is rejected.
		perStep := max(math.Abs(slope.rate), math.Abs(slope.length)) / math.Sqrt2
		d.Scale = math.Expm1(neededZ(in.Alpha/float64(len(r.tests))) / (perStep * math.Sqrt(float64(in.steps()))))
	}
	return d
}

// suspect looks again at a near miss. Half of a contrast's variance comes from its twins, so an error
// of 10 standard errors has an expected z of only 7, and can slip through. Averaging over more twins
// restores most of it. The differences are then no longer symmetric, so this cannot fail a sampler.
func (in inquiry) suspect(first *replay) string {
	const mostTwins, cheap = 4, 10_000_000 // steps × dimension
	nearMiss := 0.5
	if in.steps()*in.target.dim > cheap { // so that correct samplers seldom wait for it
		nearMiss = 0.03
	}
	t := first.tests.strongest()
	if !(t.Adjusted < nearMiss) || t.Topic == OfIndependence || t.Kind == longestStay || t.Kind == exactRate {
		return ""
	}
	total, z := t.candidates[t.largest].contrast, t.Z
	// A real error's z grows with each set of twins, while luck in the first set wears off.
	for twins := 2.0; twins <= mostTwins && math.Abs(z) >= math.Abs(t.Z); twins++ {
		again := in.replay(first.model, int(twins)).tests.strongest(t.Kind).candidates[t.largest]
		total = contrast{total.sum + again.sum, total.squares + again.squares}
		z = total.z() / math.Sqrt((twins+1)/2) // the recorded steps are the same in every set
	}
	if float64(len(first.tests)*len(t.candidates))*pValue(z) >= in.Alpha {
		return ""
	}
	return in.describe(t)
}
