package theory_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// A transform gives log E[exp(−zV²)] and z·E[V² exp(−zV²)]/E[exp(−zV²)] for one coordinate V of a
// proposal, at z = e^logZ.
type transform func(logZ float64) (logMean, tilted float64)

var transforms = map[string]transform{
	"gaussian": func(logZ float64) (float64, float64) {
		return -(max(logZ+math.Ln2, 0) + math.Log1p(math.Exp(-math.Abs(logZ+math.Ln2)))) / 2, 1 / (2 + math.Exp(-logZ))
	},
	"cube": func(logZ float64) (float64, float64) {
		z := math.Exp(logZ)
		if z < 1e-3 {
			return z * (-1./3 + z*(2./45-z*8/2835)), z * (1./3 - z*(4./45-z*8/945))
		}
		logMean := math.Log(math.Erf(math.Sqrt(z))*math.SqrtPi/2) - logZ/2
		return logMean, -math.Expm1(-z-logMean) / 2
	},
}

// craig computes the values for a Gaussian target by Craig's form of Φ, which shares nothing with
// the package: 2Φ(−r/2) = (2/π) ∫ exp(−r² cosh²y/8) sech y dy.
func craig(walk *targets.Walk, scale, roughEAR float64) (v theory.Values) {
	axes, repeats := []float64{1}, []float64{float64(walk.Dim())}
	if walk.Axes() != nil {
		repeats[0] = 0
	}
	for _, axis := range walk.Axes() {
		if axis != axes[len(axes)-1] {
			axes, repeats = append(axes, axis), append(repeats, 0)
		}
		repeats[len(axes)-1]++
	}
	one := transforms[walk.Proposal().String()]
	step := 1 / (6 + 2*math.Sqrt(-math.Log(roughEAR))) // the integrand narrows as EAR falls
	for y, weight := 0.0, step/math.Pi; ; y, weight = y+step, 2*step/math.Pi {
		logCosh := y + math.Log1p(math.Exp(-2*y)) - math.Ln2
		var logMean, tilted float64
		for i, axis := range axes {
			a, b := one(2*(math.Log(scale)-math.Log(axis)+logCosh) - math.Log(8))
			logMean, tilted = logMean+repeats[i]*a, tilted+repeats[i]*b
		}
		ear := weight * math.Exp(logMean-logCosh)
		v.EAR, v.ESJD = v.EAR+ear, v.ESJD+8*weight*tilted*math.Exp(logMean-3*logCosh)
		if ear <= 1e-17*v.EAR {
			return v
		}
	}
}

// agreesWithCraig checks a Gaussian target from EAR near 1 to EAR near the smallest float64.
func agreesWithCraig(t *testing.T, config targets.Config, rates ...float64) {
	config.Target = "gaussian"
	walk := newWalk(t, config)
	t.Run(walk.String(), func(t *testing.T) {
		curve := newCurve(t, config)
		for _, ear := range rates {
			scale, err := curve.ScaleFor(ear)
			if err != nil {
				t.Fatal(err)
			}
			got, want := at(t, curve, scale), craig(walk, scale, ear)
			near(t, "EAR at the scale found for it", want.EAR, ear, 1e-9)
			near(t, fmt.Sprint("EAR at ", scale), got.EAR, want.EAR, 1e-9)
			near(t, fmt.Sprint("ESJD at ", scale), got.ESJD, want.ESJD, 1e-9)
		}
	})
}

var everyRate = []float64{0.9999, 0.8, 0.5, 0.234, 0.05, 1e-3, 1e-9, 1e-40, 1e-120, 1e-240}

func TestGaussianTargetsAgreeWithCraigsFormula(t *testing.T) {
	for _, config := range sample([]targets.Config{
		{Dim: 1_000_000},
		{Dim: 1},
		{Dim: 4},
		{Axes: []float64{1e-50, 1e50}},
		{Axes: []float64{3, 3.000000000001}},
		{Dim: 60, AxesFormula: "1+i/d"},
		{Proposal: "cube", Dim: 2},
		{Proposal: "cube", Dim: 7},
		{Proposal: "cube", Dim: 1_000_000},
		{Proposal: "cube", Axes: []float64{1, 1e6}},
		{Proposal: "cube", Dim: 60, AxesFormula: "1+i/d"},
	}) {
		agreesWithCraig(t, config, 0.8, 0.234, 1e-120)
	}
}

func TestHardEllipsesAgreeWithCraigsFormula(t *testing.T) {
	testenv.Long(t)
	for _, proposal := range []string{"gaussian", "cube"} {
		for _, config := range []targets.Config{
			{Axes: []float64{1, 2, 5}},
			{Axes: []float64{1, 1 + 1e-12, 1 - 1e-12}},
			{Axes: []float64{1e-40, 1, 1e40}},
			{Axes: []float64{1, 1, 2, 10}},
			{Axes: []float64{1, 1.0001, 2, 1000, 1001}},
			{Axes: append(slices.Repeat([]float64{1}, 300), 1e-6)},
			{Axes: append(slices.Repeat([]float64{1}, 300), 1e6, 0.1)},
			{Dim: 3}, {Dim: 4}, {Dim: 5}, {Dim: 6},
			{Dim: 6, AxesFormula: "i"},
			{Dim: 20, AxesFormula: "2^i"},
			{Dim: 6, AxesFormula: "10^i"},
			{Dim: 100, AxesFormula: "i^2"},
			{Dim: 1000, AxesFormula: "i"},
			{Dim: 1000, AxesFormula: "1/i"},
			{Dim: 1_000_000, AxesFormula: "min(i,3)^8"},
		} {
			config.Proposal = proposal
			agreesWithCraig(t, config, everyRate...)
		}
		agreesWithCraig(t, targets.Config{Proposal: proposal, Dim: 1_000_000, AxesFormula: "i"}, 0.234)
	}
}

// Groups of equal axes, of any size and far apart, give densities with narrow spikes and edges.
func TestRandomGroupsOfAxesAgreeWithCraigsFormula(t *testing.T) {
	testenv.Long(t)
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		var axes []float64
		for range 2 + rng.IntN(3) {
			count := math.Pow(10, 5*math.Pow(rng.Float64(), 3))
			axes = append(axes, slices.Repeat([]float64{math.Pow(10, 5*rng.Float64())}, int(count))...)
		}
		for _, proposal := range []string{"gaussian", "cube"} {
			agreesWithCraig(t, targets.Config{Proposal: proposal, Axes: axes}, 0.6, 0.234, 1e-4, 1e-30, 1e-200)
		}
	}
}

// smoothly integrates f across the knots, with a change of variable that absorbs a square root at each.
func smoothly(f func(float64) float64, knots ...float64) (sum float64) {
	slices.Sort(knots)
	for i, b := range knots[1:] {
		a := knots[i]
		sum += quad.Fixed(func(t float64) float64 {
			return f(a+(b-a)*(1-math.Cos(t))/2) * (b - a) * math.Sin(t) / 2
		}, 0, math.Pi, 100, quad.Legendre{}, 0)
	}
	return sum
}

// A disc accepts a jump with the share of its area that overlaps its shifted self. Nothing here is
// smooth, so this is the hardest case for the package's polynomials.
func TestDiscAgreesWithTheAreaOfOverlap(t *testing.T) {
	skipIfShort(t)
	overlap := func(r float64) float64 {
		h := min(r/2, 1)
		return 2 / math.Pi * (math.Acos(h) - h*math.Sqrt(1-h*h))
	}
	const long = 3.0
	for proposal, area := range map[string]float64{"ball": math.Pi / 4, "cube": 1} {
		curve := newCurve(t, targets.Config{Target: "ball", Proposal: proposal, Axes: []float64{1, long}})
		for _, scale := range sample([]float64{1.5, 2, 50}) {
			// In the target's coordinates the jump is uniform on a quadrant; arc is its angle at radius r.
			a, b := scale, scale/long
			arc := func(r float64) float64 {
				if proposal == "cube" {
					return max(0, math.Asin(min(1, b/r))-math.Acos(min(1, a/r)))
				}
				return math.Asin(math.Sqrt(min(1, max(0, (1/(r*r)-1/(a*a))/(1/(b*b)-1/(a*a))))))
			}
			mean := func(power float64) float64 {
				f := func(r float64) float64 { return math.Pow(r, 1+power) * arc(r) * overlap(r) }
				return smoothly(f, 0, min(a, 2), min(b, 2), min(math.Hypot(a, b), 2)) / (area * a * b)
			}
			got := at(t, curve, scale)
			near(t, fmt.Sprint(proposal, " EAR at ", scale), got.EAR, mean(0), 1e-9)
			near(t, fmt.Sprint(proposal, " ESJD at ", scale), got.ESJD, mean(2), 1e-9)
		}
	}
}

// While a jump is shorter than 2, a unit ball in three dimensions accepts it with probability
// 1 − 3r/4 + r³/16. Once the proposal holds every such jump, EAR is the ratio of the two volumes.
func TestBallInThreeDimensionsHasItsPolynomialForm(t *testing.T) {
	skipIfShort(t)
	curve := newCurve(t, targets.Config{Target: "ball", Proposal: "ball", Dim: 3})
	for _, s := range []float64{0.01, 1, 1.999999, 2} {
		got := at(t, curve, s)
		near(t, "EAR", got.EAR, 1-9*s/16+s*s*s/32, 1e-9)
		near(t, "ESJD", got.ESJD, s*s*(3./5-3*s/8+3*s*s*s/128), 1e-9)
	}
	for proposal, volume := range map[string]float64{"ball": 4 * math.Pi / 3, "cube": 8} {
		curve := newCurve(t, targets.Config{Target: "ball", Proposal: proposal, Dim: 3})
		for _, s := range []float64{2, 2.000001, 3, 1e90} {
			got, ear := at(t, curve, s), 4*math.Pi/3/(volume*s*s*s)
			near(t, proposal+" EAR", got.EAR, ear, 1e-9)
			near(t, proposal+" ESJD", got.ESJD, 6./5*ear, 1e-9)
		}
	}
}

func TestEqualAxesOnlyRescale(t *testing.T) {
	skipIfShort(t)
	sphere := newCurve(t, targets.Config{Target: "exponential", Proposal: "ball", Dim: 3})
	shape := [][]float64{{4, 1, 0}, {1, 2, 1}, {0, 1, 3}}
	got := at(t, newCurve(t, targets.Config{Target: "exponential", Proposal: "ball", Axes: []float64{7, 7, 7}}), 14)
	near(t, "ESJD with equal axes", got.ESJD, at(t, sphere, 2).ESJD, 1e-12)
	got = at(t, newCurve(t, targets.Config{Target: "exponential", Proposal: "ball", Cov: shape, ProposalCov: shape}), 2)
	near(t, "ESJD with a matched proposal", got.ESJD, at(t, sphere, 2).ESJD, 1e-9)
}
