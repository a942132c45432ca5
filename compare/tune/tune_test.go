package tune_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare/tune"
)

func TestAStuckChainIsAnErrorThatStillBoundsTheFactor(t *testing.T) {
	advice, err := tune.Proposal(t.Context(), [][][]float64{slices.Repeat([][]float64{{1, 2}}, 5000)}, tune.Options{})
	if r := advice.Rescaling; !errors.Is(err, tune.ErrPoorDraws) || advice.JumpCov != nil || !r.IsBound || r.Factor > 0.2 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestTheWrongSignIsAnError(t *testing.T) {
	rng, draws := rand.New(rand.NewPCG(1, 2)), make([][]float64, 1000)
	for i := range draws {
		draws[i] = []float64{rng.NormFloat64()}
	}
	options := tune.Options{LogDensity: func(x []float64) float64 { return x[0] * x[0] / 2 }, Evaluations: 10_000}
	if advice, err := tune.Proposal(t.Context(), [][][]float64{draws}, options); !errors.Is(err, tune.ErrWrongDensity) || advice.JumpCov != nil {
		t.Errorf("got %+v, %v", advice, err)
	}
}

func TestBadDrawsAreNamed(t *testing.T) {
	for want, draws := range map[string][][][]float64{
		"no draws":                  nil,
		"draws[1] is empty":         {{{1}}, {}},
		"draws[0][1] has 1":         {{{1, 2}, {3}}},
		"draws[0][1] is not finite": {{{1}, {math.NaN()}}},
	} {
		if _, err := tune.Proposal(t.Context(), draws, tune.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func standardNormal(x []float64) float64 { return -(x[0]*x[0] + x[1]*x[1]) / 2 }

// metropolis runs a chain on a standard normal posterior. Each of its jumps is tried in turn at every step.
func metropolis(steps int, jumps ...[2]float64) [][][]float64 {
	rng, x, chain := rand.New(rand.NewPCG(1, 2)), []float64{0.1, 0.2}, make([][]float64, steps)
	for i := range chain {
		for _, sds := range jumps {
			y := []float64{x[0] + sds[0]*rng.NormFloat64(), x[1] + sds[1]*rng.NormFloat64()}
			if -rng.ExpFloat64() < standardNormal(y)-standardNormal(x) {
				x = y
			}
		}
		chain[i] = x
	}
	return [][][]float64{chain}
}

func TestANoisyDensityGetsAdviceOnItsParticlesByEitherCriterion(t *testing.T) {
	const noise = 2
	rng := rand.New(rand.NewPCG(3, 4))
	estimate := func(x []float64) float64 { return standardNormal(x) + noise*rng.NormFloat64() }
	for given, want := range map[tune.Criterion]tune.Criterion{"": tune.ByESS, tune.ByESJD: tune.ByESJD} {
		advice, err := tune.Proposal(t.Context(), metropolis(5000, [2]float64{1.7, 1.7}), tune.Options{LogDensity: estimate, Evaluations: 20_000, By: given})
		if err != nil {
			t.Fatal(err)
		}
		if n := advice.Noise; math.Abs(n.SD.Value-noise) > 4*n.SD.SE || n.ParticlesFactor < 2 || n.EAR < advice.EAR.Value {
			t.Errorf("got %+v", n)
		}
		const withoutNoise = 0.14 // the best ESS a step
		if advice.By != want || advice.Slowest < 0 || !(advice.ESS.Value < withoutNoise/2) {
			t.Errorf("got %+v", advice)
		}
	}
}

func TestCoordinatesThatMoveInTurnGetAFactorEach(t *testing.T) {
	advice, err := tune.Proposal(t.Context(), metropolis(5000, [2]float64{0.6, 0}, [2]float64{0, 9.6}), tune.Options{})
	if err != nil || advice.Rescaling != nil || advice.Slowest != -1 {
		t.Fatalf("got %+v, %v", advice, err)
	}
	for j, want := range []float64{4, 0.25} { // the best deviation is 2.4
		if got := advice.Updates[j].Factor; math.Abs(got/want-1) > 0.15 {
			t.Errorf("coordinate %d gets %g, want %g", j, got, want)
		}
	}
}

func TestAPilotOfTheWrongShapeGetsACovarianceForTheNext(t *testing.T) {
	advice, err := tune.Proposal(t.Context(), metropolis(5000, [2]float64{2, 0.002}), tune.Options{})
	if !errors.Is(err, tune.ErrPoorDraws) || advice.JumpCov != nil {
		t.Fatalf("got %+v, %v", advice, err)
	}
	if cov := advice.NextPilot.JumpCov; cov[0][0] > 4 || math.Sqrt(cov[1][1]) < 10*0.002 {
		t.Errorf("got %v", cov)
	}
}
