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
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestChainsAreTheSameWhateverTheWorkersAndKernel(t *testing.T) {
	var blocks []sampler.Block
	for i, target := range targets.Names() {
		config := targets.Config{Target: target, Proposal: targets.ProposalNames()[i%5], Dim: 2 + i*i}
		if i%3 == 0 {
			config.AxesFormula = "i"
		}
		blocks = append(blocks, block(config, 1/float64(config.Dim), 300/(1+i), 20))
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

// A change here needs a new StreamVersion. The counts of moves do not depend on how a platform rounds.
func TestTheStreamIsFrozen(t *testing.T) {
	got := collect(t, must(sampler.NewEngine(1, "")), block(targets.Config{Target: "gaussian", Dim: 3}, 1, 6, 1000))[0].Accepted
	if want := []float64{457, 447, 444, 436, 448, 439}; sampler.StreamVersion != 1 || !slices.Equal(got, want) {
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
	} {
		b := block(config, 1.2, testenv.Effort(500, 10_000, 1_000_000), 30)
		readable := must(sampler.NewStepEngine(1, func(start []float64) sampler.Step {
			jump := func(rng *rand.Rand, y []float64) { b.Cell.Walk.Jump(rng, y, b.Cell.Scale) }
			chain := must(sampler.NewChain(b.Cell.Walk.LogDensity, jump, start))
			return func(rng *rand.Rand, x []float64) {
				must(chain.Step(rng))
				copy(x, chain.Position())
			}
		}))
		got, want := collect(t, must(sampler.NewEngine(1, "")), b)[0], collect(t, readable, b)[0]
		for _, totals := range []sampler.Totals{got, want} {
			for i, square := range totals.SquaredRadii {
				totals.SquaredRadii[i] = math.Log(square)
			}
		}
		for name, pair := range map[string][2][]float64{
			"moves": {got.Accepted, want.Accepted}, "jumps": {got.Jumped, want.Jumped}, "radii": {got.SquaredRadii, want.SquaredRadii},
		} {
			a, aVariance := stat.MeanVariance(pair[0], nil)
			c, cVariance := stat.MeanVariance(pair[1], nil)
			if z := (a - c) / math.Sqrt((aVariance+cVariance)/float64(len(pair[0]))); !(math.Abs(z) < 4.5) {
				t.Errorf("%v: mean %s are %v and %v (z = %.1f)", b.Cell, name, a, c, z)
			}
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
	for i, target := range targets.Names() {
		b := block(targets.Config{Target: target, Proposal: targets.ProposalNames()[i%5], Dim: 3}, 1, 16, 0)
		allocations := func(steps int) float64 {
			b.Steps = steps
			return testing.AllocsPerRun(2, func() { _ = engine.Run(t.Context(), []sampler.Block{b}, func(sampler.Totals) {}) })
		}
		if few, many := allocations(10), allocations(1000); many > few+5 { // pools shed a few under the race detector
			t.Errorf("%v: %v allocations for 10 steps, and %v for 1,000", b.Cell, few, many)
		}
	}
}

func TestAnEngineThatWasNeverMadeIsAnErrorAndNotAHang(t *testing.T) {
	blocks := []sampler.Block{block(targets.Config{Target: "gaussian", Dim: 1}, 1, 8, 1)}
	if new(sampler.Engine).Run(t.Context(), blocks, func(sampler.Totals) {}) == nil || must(sampler.NewEngine(1, "")).Run(t.Context(), blocks, nil) == nil {
		t.Error("a zero engine or a nil function was accepted")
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
