package sampler_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func block(config targets.Config, scale float64, chains, steps int) sampler.Block {
	return sampler.Block{
		Cell:  targets.Cell{Walk: must(targets.NewWalk(config)), Scale: scale},
		Steps: steps, Strata: []sampler.Stratum{{Low: 0, High: 1, Chains: chains}},
	}
}

// collect gathers all of each block's totals.
func collect(t *testing.T, engine *sampler.Engine, blocks ...sampler.Block) []sampler.Totals {
	t.Helper()
	all := make([]sampler.Totals, len(blocks))
	err := engine.Run(t.Context(), blocks, func(part sampler.Totals) {
		b := &all[part.Block]
		b.Accepted, b.Jumped = append(b.Accepted, part.Accepted...), append(b.Jumped, part.Jumped...)
		b.SquaredRadii = append(b.SquaredRadii, part.SquaredRadii...)
		b.Drift = [2][]float64{append(b.Drift[0], part.Drift[0]...), append(b.Drift[1], part.Drift[1]...)}
		for _, c := range part.Covariances {
			lags := [3][]float64{slices.Clone(c.Lags[0]), slices.Clone(c.Lags[1]), slices.Clone(c.Lags[2])}
			b.Covariances = append(b.Covariances, sampler.Covariances{Variance: slices.Clone(c.Variance), Lags: lags})
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// everyKind lists walks that between them use every target, proposal and state.
func everyKind() (configs []targets.Config) {
	for i, target := range targets.Names() {
		config := targets.Config{Target: target, Proposal: targets.ProposalNames()[i%6], Dim: 2 + i*i}
		if i%3 == 0 {
			config.AxesFormula = "i"
		}
		configs = append(configs, config,
			targets.Config{Target: target, Proposal: targets.ProposalNames()[i%5], Dim: 1 + i*i, State: targets.RadiusState})
	}
	for i, target := range targets.NonEllipticalNames() {
		configs = append(configs, targets.Config{Target: target, Proposal: []string{"gaussian", "cube"}[i%2], Dim: 1 + 3*i})
	}
	return configs
}

func TestChainsAreTheSameWhateverTheWorkersAndKernel(t *testing.T) {
	var blocks []sampler.Block
	for _, config := range everyKind() {
		plain := block(config, 1/float64(config.Dim), 10+600/(1+config.Dim), 20)
		config.Noise = 1
		tracked := block(config, 1/float64(config.Dim), 10+600/(1+config.Dim), 20)
		tracked.Segments = 4
		blocks = append(blocks, plain, tracked)
	}
	want := collect(t, must(sampler.NewEngine(1, "go")), blocks...)
	for _, k := range kernel.Available() {
		for _, workers := range []int{2, 7} {
			if got := collect(t, must(sampler.NewEngine(workers, k.String())), blocks...); !reflect.DeepEqual(got, want) {
				t.Errorf("%d workers on %v give other chains", workers, k)
			}
		}
	}
}

func TestABlockGivesTheSameChainsAloneAndWithOtherScales(t *testing.T) {
	engine := must(sampler.NewEngine(2, ""))
	for _, config := range everyKind() {
		const chains = 275
		sweep := slices.Repeat([]sampler.Block{block(config, 1, chains, 5)}, 18) // more than one group
		for i := range sweep {
			sweep[i].Cell.Scale = float64(1+i) / float64(8*config.Dim)
			if sweep[i].Cell.Walk.Elliptical() {
				sweep[i].Strata = []sampler.Stratum{{Low: 0.5, High: 1, Chains: 15 * i}, {Low: 0, High: 0.5, Chains: chains - 15*i}}
			}
		}
		together := collect(t, engine, sweep...)
		for _, i := range []int{0, 7, 17} {
			if alone := collect(t, engine, sweep[i])[0]; !reflect.DeepEqual(alone, together[i]) {
				t.Errorf("%v gives other chains in a sweep", sweep[i].Cell)
			}
		}
	}
}

func TestFollowingAChainForItsESSDoesNotChangeIt(t *testing.T) {
	engine := must(sampler.NewEngine(1, ""))
	for _, config := range everyKind() {
		plain := block(config, 1/float64(config.Dim), 21, 12)
		tracked := plain
		tracked.Segments = 3
		got := collect(t, engine, plain, tracked)
		if got[0].Covariances != nil || len(got[1].Covariances) < 2 {
			t.Errorf("%v has %d functions without segments, and %d with", plain.Cell, len(got[0].Covariances), len(got[1].Covariances))
		}
		got[1].Covariances = nil
		if !reflect.DeepEqual(got[0], got[1]) {
			t.Errorf("%v gives other chains with segments", plain.Cell)
		}
	}
}

// A change here needs a new StreamVersion. The counts of moves do not depend on how a platform rounds.
func TestTheStreamIsFrozen(t *testing.T) {
	got := collect(t, must(sampler.NewEngine(1, "")), block(targets.Config{Target: "gaussian", Dim: 3}, 1, 6, 1000))[0].Accepted
	if want := []float64{464, 423, 476, 465, 465, 470}; sampler.StreamVersion != 3 || !slices.Equal(got, want) {
		t.Errorf("stream %d accepts %v, want %v", sampler.StreamVersion, got, want)
	}
}

func TestTheEngineAgreesWithTheReadableChain(t *testing.T) {
	tilted := [][]float64{{4, 1, 0}, {1, 1, 0.5}, {0, 0.5, 2}}
	for _, config := range []targets.Config{
		{Target: "gaussian", Dim: 1},
		{Target: "radial-exponential", Proposal: "ball", Dim: 4},
		{Target: "student-t:df=5", Proposal: "cube", Axes: []float64{1, 2, 10}},
		{Target: "mixture:p=0.2", Proposal: "student-t:df=5", Cov: tilted},
		{Target: "lognormal", Proposal: "exponential", Axes: []float64{3, 2, 1}, ProposalCov: tilted},
		{Target: "exponential", Proposal: "ball", Dim: 1, State: targets.RadiusState},
		{Target: "radial-gaussian", Dim: 3, State: targets.RadiusState},
		{Target: "gaussian", Proposal: "bactrian", Dim: 2},
		{Target: "exponential", Dim: 32, State: targets.RadiusState},
		{Target: "exponential", Proposal: "student-t:df=5", Dim: 40, State: targets.RadiusState},
		{Target: "iid-gamma:shape=2", Dim: 3},
		{Target: "iid-logistic", Dim: 16},
		{Target: "iid-uniform", Proposal: "cube", Dim: 2},
		{Target: "funnel", Dim: 5},
	} {
		b := block(config, 1.2, testenv.Effort(500, 5000, 1_000_000), 30)
		config.State = targets.FullState
		full := block(config, 1.2, b.Strata[0].Chains, b.Steps)
		readable := must(sampler.NewStepEngine(1, func(start []float64) sampler.Step {
			jump := func(rng *rand.Rand, y []float64) { b.Cell.Walk.Jump(rng, y, b.Cell.Scale) }
			chain := must(sampler.NewChain(b.Cell.Walk.LogDensity, jump, start))
			return func(rng *rand.Rand, x []float64) {
				must(chain.Step(rng))
				copy(x, chain.Position())
			}
		}))
		got, want := collect(t, must(sampler.NewEngine(1, "")), b)[0], collect(t, readable, full)[0]
		for _, totals := range []sampler.Totals{got, want} {
			for i, square := range totals.SquaredRadii {
				totals.SquaredRadii[i] = math.Log(square)
			}
		}
		for name, pair := range map[string][2][]float64{
			"moves": {got.Accepted, want.Accepted}, "jumps": {got.Jumped, want.Jumped}, "radii": {got.SquaredRadii, want.SquaredRadii},
			"squared location scores": {squares(got.Drift[0]), squares(want.Drift[0])}, "spread scores": {got.Drift[1], want.Drift[1]},
		} {
			if len(pair[0])+len(pair[1]) == 0 {
				continue
			}
			a, aVariance := stat.MeanVariance(pair[0], nil)
			c, cVariance := stat.MeanVariance(pair[1], nil)
			if z := (a - c) / math.Sqrt((aVariance+cVariance)/float64(len(pair[0]))); !(math.Abs(z) < 4.5) {
				t.Errorf("%v: mean %s are %v and %v (z = %.1f)", b.Cell, name, a, c, z)
			}
		}
	}
}

func squares(values []float64) []float64 {
	return floats.MulTo(make([]float64, len(values)), values, values)
}

func TestDriftShowsADrawThatDoesNotMatchItsDensity(t *testing.T) {
	normal := func(x []float64) float64 { return -floats.Dot(x, x) / 2 }
	box := func(x []float64) float64 {
		if floats.Min(x) < 0 || floats.Max(x) > 1 {
			return math.Inf(-1)
		}
		return 0
	}
	for name, c := range map[string]struct {
		logDensity func(x []float64) float64
		draw       func(rng *rand.Rand) float64
		drifts     [2]bool
	}{
		"a right normal":   {normal, (*rand.Rand).NormFloat64, [2]bool{false, false}},
		"a shifted normal": {normal, func(rng *rand.Rand) float64 { return rng.NormFloat64() + 0.1 }, [2]bool{true, false}},
		"a wide normal":    {normal, func(rng *rand.Rand) float64 { return rng.NormFloat64() * 1.1 }, [2]bool{false, true}},
		"a right box":      {box, (*rand.Rand).Float64, [2]bool{false, false}},
		"a narrow box":     {box, func(rng *rand.Rand) float64 { return 0.1 + 0.8*rng.Float64() }, [2]bool{false, true}},
	} {
		config := targets.Config{Dim: 3, PointLogDensity: c.logDensity, Draw: func(rng *rand.Rand, x []float64) {
			for i := range x {
				x[i] = c.draw(rng)
			}
		}}
		for k, scores := range collect(t, must(sampler.NewEngine(1, "")), block(config, 0.5, 8000, 64))[0].Drift {
			mean, deviation := stat.MeanStdDev(scores, nil)
			if z := mean / stat.StdErr(deviation, float64(len(scores))); math.Abs(z) > 4.5 != c.drifts[k] {
				t.Errorf("%s: score %d has z = %.1f", name, k, z)
			}
		}
	}
}

func TestAChainThatStandsStillHasItsVarianceAtEveryLag(t *testing.T) {
	for _, config := range []targets.Config{
		{Target: "gaussian", Dim: 3}, {Target: "gaussian", Dim: 100}, {Target: "gaussian", AxesFormula: "min(29, min(i, 60-i))", Dim: 50}, {Target: "funnel", Dim: 20},
	} {
		b, seen := block(config, 1e-30, 3*kernel.Tile, 12), 0
		b.Segments = 3
		err := must(sampler.NewEngine(1, "")).Run(t.Context(), []sampler.Block{b}, func(totals sampler.Totals) {
			for _, c := range totals.Covariances {
				for lag, products := range c.Lags {
					seen++
					if !floats.EqualApprox(products, c.Variance, 1e-12) {
						t.Errorf("%v: lag %d has %v, want %v", b.Cell, lag, products, c.Variance)
					}
				}
			}
		})
		if err != nil || seen == 0 {
			t.Errorf("%v: saw %d lags, and the error %v", b.Cell, seen, err)
		}
	}
}

func TestChainsStartInTheirStrata(t *testing.T) {
	b := block(targets.Config{Target: "radial-exponential", Dim: 5}, 1, 0, 0)
	b.Strata = []sampler.Stratum{{Low: 0.5, High: 1, Chains: 203}, {Low: 0.1, High: 0.2}, {Low: 1e-12, High: 2e-12, Chains: 70}}
	counts := make([]int, 3)
	err := must(sampler.NewEngine(1, "")).Run(t.Context(), []sampler.Block{b}, func(totals sampler.Totals) {
		for _, square := range totals.SquaredRadii {
			counts[totals.Stratum]++
			if q, s := math.Exp(-math.Sqrt(square)), b.Strata[totals.Stratum]; q < s.Low || q > s.High {
				t.Errorf("a start with %v beyond it is in %+v", q, s)
			}
		}
	})
	if err != nil || !slices.Equal(counts, []int{203, 0, 70}) {
		t.Errorf("the strata had %v chains, with error %v", counts, err)
	}
}

func TestNothingIsAllocatedPerStep(t *testing.T) {
	engine := must(sampler.NewEngine(1, ""))
	for _, config := range everyKind() {
		b := block(config, 1, 8, 0)
		allocations := func(steps int) float64 {
			b.Steps = steps
			return testing.AllocsPerRun(2, func() { _ = engine.Run(t.Context(), []sampler.Block{b}, func(sampler.Totals) {}) })
		}
		if few, many := allocations(10), allocations(200); many > few+5 { // pools shed a few under the race detector
			t.Errorf("%v: %v allocations for 10 steps, and %v for 200", b.Cell, few, many)
		}
	}
}

func TestAnEngineThatWasNeverMadeIsAnErrorAndNotAHang(t *testing.T) {
	blocks := []sampler.Block{block(targets.Config{Target: "gaussian", Dim: 1}, 1, 8, 1)}
	if new(sampler.Engine).Run(t.Context(), blocks, func(sampler.Totals) {}) == nil || must(sampler.NewEngine(1, "")).Run(t.Context(), blocks, nil) == nil {
		t.Error("a zero engine or a nil function was accepted")
	}
	if _, err := new(sampler.Chain).Step(nil); err == nil {
		t.Error("a zero chain made a step")
	}
}

func TestCancellingStopsAnEndlessRunAndNaNIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var atStep func() float64
	var calls atomic.Int64
	b := block(targets.Config{Dim: 2, LogDensity: func(r float64) float64 {
		if atStep != nil && calls.Add(1) == 1000 {
			return atStep()
		}
		return -r
	}}, 1, 8, math.MaxInt)
	engine := must(sampler.NewEngine(2, ""))

	atStep = func() float64 { cancel(); return 0 }
	if err := engine.Run(ctx, []sampler.Block{b, b, b}, func(sampler.Totals) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v after cancelling", err)
	}
	calls.Store(0)
	atStep, b.Steps = math.NaN, 500
	if err := engine.Run(t.Context(), []sampler.Block{b}, func(sampler.Totals) {}); err == nil || !strings.Contains(err.Error(), "NaN") {
		t.Errorf("got error %v for a NaN density", err)
	}
}
