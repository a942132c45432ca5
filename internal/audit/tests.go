package audit

import (
	"cmp"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// A Group is the question that a test helps to answer.
type Group string

// The groups of tests.
const (
	Steps        Group = "steps"        // is each step like a correct one from the same state?
	Independence Group = "independence" // do the chains have random numbers of their own?
	Theorem1     Group = "theorem-1"    // are EAR and ESJD those of a stationary chain?
	RadialLaw    Group = "radial-law"   // are the radii those of the target?
)

// A Test is one comparison.
type Test struct {
	Group    Group
	Name     string
	Z, P     float64
	Adjusted float64 // P by Holm's method, over all the tests
	Rejected bool
}

func (r *Report) runTests(steps *replay, alpha float64) {
	var p []float64
	// add takes a test whose z is the most extreme of so many.
	add := func(group Group, name string, z float64, among int) {
		test := Test{Group: group, Name: name, Z: z, P: min(1, float64(among)*pValue(z))}
		r.Tests, p = append(r.Tests, test), append(p, test.P)
	}
	level, spread := average(steps.level, 1.0/2), average(steps.levelSpread, 1.0/12)
	r.RadialLawP = min(1, 2*level.P(), 2*spread.P())
	r.RadiusESS = 1.0 / 12 / (level.SE * level.SE)
	add(Theorem1, "ear", r.EAR.Z(), 1)
	add(Theorem1, "esjd", r.ESJD.Z(), 1)
	add(RadialLaw, "centre", level.Z(), 1)
	add(RadialLaw, "spread", spread.Z(), 1)

	add(Steps, "acceptance", steps.acceptance.z(), 1)
	add(Steps, "length", steps.length.z(), 1)
	add(Steps, "outward", steps.outward.z(), 1)
	drift := slices.MaxFunc(steps.drift, func(a, b contrast) int { return cmp.Compare(math.Abs(a.z()), math.Abs(b.z())) })
	add(Steps, "drift", drift.z(), len(steps.drift))
	if len(steps.drift) > 1 {
		add(Steps, "alignment", steps.alignment.z(), 1)
		add(Steps, "shape", steps.shape.z(), 1)
	}
	if r.Chains > 1 {
		add(Independence, "jumps", steps.coupling.jumps.z(), 1)
		add(Independence, "acceptances", steps.coupling.acceptance.z(), 1)
	}
	for i, adjusted := range infer.Holm(p) {
		r.Tests[i].Adjusted, r.Tests[i].Rejected = adjusted, adjusted < alpha
	}
}

func pValue(z float64) float64 { return math.Erfc(math.Abs(z) / math.Sqrt2) }

// rejects reports whether any test in a group is rejected.
func (r *Report) rejects(group Group) bool {
	return slices.ContainsFunc(r.Tests, func(t Test) bool { return t.Group == group && t.Rejected })
}

func (r *Report) rejectsTest(name string) bool {
	return slices.ContainsFunc(r.Tests, func(t Test) bool { return t.Name == name && t.Rejected })
}
