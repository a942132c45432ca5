package steptest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// rotation keeps a standard normal. It turns each rank by a little, and the highest come round to the bottom.
func rotation(turn, noise float64) sampler {
	return stateless(func(rng *rand.Rand, x []float64) {
		for i := range x {
			rank := normalCDF(x[i]) + turn*(1+noise*rng.NormFloat64())
			x[i] = mathext.NormalQuantile(rank - math.Floor(rank))
		}
	})
}

// decay keeps a standard exponential. It shrinks the state, and makes up for that by a rare jump.
func decay(rate float64) sampler {
	return stateless(func(rng *rand.Rand, x []float64) {
		for i := range x {
			x[i] = (1-rate)*x[i] + indicator(rng.Float64() < rate)*rng.ExpFloat64()
		}
	})
}

func TestCorrectSamplersThatAreNotReversibleDoNotFail(t *testing.T) {
	const points = 2000
	exponential := newWalk(t, targets.Config{Target: "iid-gamma:shape=1", Dim: 2})
	for _, longJumps := range []float64{0.1, 3, 10, 30, 300} { // that are due in all the points
		rate := longJumps / points
		for name, c := range map[string]struct {
			walk *targets.Walk
			sampler
		}{
			"rotation": {normalWalk(t, 1), rotation(rate, 0)}, "noisy rotation": {normalWalk(t, 3), rotation(rate, 3)}, "decay": {exponential, decay(rate)},
		} {
			var count alarmCount
			for seed := range uint64(testenv.Effort(1, 1, 300)) {
				r, doubt := testAny(t, c.walk, c.paths(c.walk, points, 1, seed), seed)
				count.add(r.Tests, doubt)
			}
			count.check(t, fmt.Sprint(name, ", ", longJumps, " long jumps"))
		}
	}
}

func TestADriftThatNothingMakesUpForFailsWithThePointsAskedFor(t *testing.T) {
	walk, drift := normalWalk(t, 1), stateless(func(_ *rand.Rand, x []float64) { x[0] += 0.005 })
	few, doubt := testAny(t, walk, drift.paths(walk, 2000, 1, 0), 0)
	if few.Cause.Fault != "" || !strings.Contains(doubt.Text, "would fail a reversible sampler") {
		t.Fatalf("got %v, %v", few.Cause, doubt)
	}
	if enough, _ := testAny(t, walk, drift.paths(walk, int(2000*doubt.Factor), 1, 0), 0); enough.Cause.Fault == "" {
		t.Errorf("%v times as many points did not settle it", doubt.Factor)
	}
}

func TestGuardedZIsPoissonsDevianceForRareJumpsAndZForCommonOnes(t *testing.T) {
	const due, steps = 30.0, 1_000_000
	for _, seen := range []float64{0, 5, 15} {
		// Each step drifts up a little, and a rare one falls by 1.
		c := contrast{sum: due - seen, squares: seen + due*due/steps, cubes: -seen}
		deviance := 2 * (due - seen)
		if seen > 0 {
			deviance += 2 * seen * math.Log(seen/due)
		}
		if z := c.guardedZ(1); math.Abs(z*z/deviance-1) > 1e-3 {
			t.Errorf("with %v seen, z² is %v, want %v", seen, z*z, deviance)
		}
	}
	if c := (contrast{sum: -500, squares: 10_000}); math.Abs(c.guardedZ(6)+5) > 1e-12 {
		t.Errorf("got %v, want −5", c.guardedZ(6))
	}
	if sum := sumFor(5, 10, 6); math.Abs(contrast{sum: sum, squares: 10}.guardedZ(6)-5) > 1e-12 {
		t.Errorf("sumFor is not the inverse: %v", sum)
	}
}

func TestAReseededGeneratorIsNamedWhateverTheSampler(t *testing.T) {
	walk := normalWalk(t, 3)
	for name, s := range map[string]sampler{
		"a random walk": randomWalk(standardNormal, normalJumps(1)),
		"an autoregression": stateless(func(rng *rand.Rand, x []float64) {
			for i := range x {
				x[i] = 0.6*x[i] + 0.8*rng.NormFloat64()
			}
		}),
	} {
		reseeded := sampler(func(_ *rand.Rand, x []float64) func() { return s(rand.New(rand.NewPCG(1, 2)), x) })
		if r, _ := testAny(t, walk, reseeded.paths(walk, 5000, 1, 0), 0); r.Cause.Fault != NotIndependent {
			t.Errorf("%s: got %v", name, r.Cause)
		}
	}
}

func TestEveryStepOfAPathIsTested(t *testing.T) {
	walk := normalWalk(t, 2)
	// The middle state is too wide, and the last is right again.
	widensOnce := sampler(func(rng *rand.Rand, x []float64) func() {
		deviations := []float64{1, 1.2, 1}
		return func() {
			x[0], x[1] = deviations[0]*rng.NormFloat64(), rng.NormFloat64()
			deviations = deviations[1:]
		}
	})
	if r, _ := testAny(t, walk, widensOnce.paths(walk, 5000, 3, 0), 0); !r.Tests.Rejected() || r.Tests.strongest().Step != 2 {
		t.Errorf("got %v at step %d", r.Cause, r.Tests.strongest().Step)
	}
}

// stretchMove steps ensembles of walkers, as emcee does, and takes the rows in groups.
func stretchMove(walk *targets.Walk, points, walkers, steps int, seed uint64) Paths {
	p := stateless(func(*rand.Rand, []float64) {}).paths(walk, points, 1, seed)
	rng, y := rand.New(rand.NewPCG(seed, 7)), make([]float64, p.Dim)
	for first := 0; first < points; first += walkers {
		for k := range steps * walkers {
			half := walkers / 2
			otherHalf := first + half*(1-k%walkers/half)
			x, other := p.state(first+k%walkers), p.state(otherHalf+rng.IntN(half))
			z := math.Pow(1+rng.Float64(), 2) / 2
			for i := range y {
				y[i] = other[i] + z*(x[i]-other[i])
			}
			if walk.LogDensity(x)-walk.LogDensity(y)-float64(p.Dim-1)*math.Log(z) < rng.ExpFloat64() {
				copy(x, y)
			}
		}
	}
	return p
}

// The walkers of an ensemble end up independent, but their changes are not, so this is measured and not assumed.
func TestEnsemblesTakenInGroupsDoNotFail(t *testing.T) {
	for _, c := range []struct {
		target              string
		dim, walkers, steps int
	}{{"gaussian", 3, 8, 1}, {"gaussian", 3, 32, 10}, {"iid-gamma:shape=2", 2, 4, 10}, {"gaussian", 2, 800, 3}} {
		walk := newWalk(t, targets.Config{Target: c.target, Dim: c.dim})
		var count alarmCount
		for seed := range uint64(testenv.Effort(1, 1, 1000)) {
			r, doubt := testAny(t, walk, stretchMove(walk, 3200, c.walkers, c.steps, seed), seed)
			count.add(r.Tests, doubt)
		}
		count.check(t, fmt.Sprintf("%+v", c))
	}
}

func TestModesThatStepsDoNotCrossAreNamed(t *testing.T) {
	twoModes := newWalk(t, targets.Config{
		Target: "two modes", Dim: 2,
		PointLogDensity: func(x []float64) float64 {
			return math.Log(0.8*math.Exp(-x[1]*x[1]/2)+0.2*math.Exp(-(x[1]-20)*(x[1]-20)/2)) - x[0]*x[0]/2
		},
		Draw: func(rng *rand.Rand, x []float64) {
			x[0], x[1] = rng.NormFloat64(), rng.NormFloat64()+20*indicator(rng.Float64() < 0.2)
		},
	})
	for _, c := range []struct {
		walk  *targets.Walk
		scale float64
		want  string
	}{
		{twoModes, 1.7, "differ in coordinate 2"},
		{twoModes, 15, ""},
		{newWalk(t, targets.Config{Target: "mixture:p=0.2", Dim: 20}), 0.5, "differ in density"},
		{normalWalk(t, 1), 0.05, ""},
		{normalWalk(t, 10), 0.75, ""},
		{newWalk(t, targets.Config{Target: "iid-uniform", Dim: 2}), 0.5, ""},
		{newWalk(t, targets.Config{Target: "iid-gamma:shape=1", Dim: 3}), 0.7, ""},
	} {
		got := Claim{Walk: c.walk}.Barrier(randomWalk(c.walk.LogDensity, normalJumps(c.scale)).paths(c.walk, 10_000, 1, 0))
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%v at scale %v: got %q, want %q", c.walk, c.scale, got, c.want)
		}
	}
}
