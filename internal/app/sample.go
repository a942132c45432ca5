package app

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A Sample asks for the states of some chains on one cell. Each starts from an exact draw.
type Sample struct {
	Grid                grid.Grid
	Chains, Steps, Thin int
	Seed                uint64
}

// Do passes each kept state to write, whose slice it reuses. Chains and iterations count from 1.
func (s Sample) Do(ctx context.Context, write func(chain, iteration int, x []float64) error) error {
	if s.Thin > s.Steps {
		return input.Errorf("thin", "%d leaves no draw of %d steps; thin less, or give more --steps", s.Thin, s.Steps)
	}
	cell, err := s.Grid.Cell(ctx, 0)
	for index := 1; index <= s.Chains && err == nil; index++ {
		err = s.runChain(ctx, cell, index, write)
	}
	return err
}

func (s Sample) runChain(ctx context.Context, cell targets.Cell, index int, write func(chain, iteration int, x []float64) error) error {
	walk := cell.Walk
	rng, start := random.New(s.Seed, "sample "+walk.ID(), index), make([]float64, walk.Dim())
	walk.Draw(rng, start)
	chain, err := sampler.NewChain(noisyLogDensity(walk, rng), func(rng *rand.Rand, y []float64) { walk.Jump(rng, y, cell.Scale) }, start)
	if err != nil {
		return err
	}
	for iteration := 1; iteration <= s.Steps/s.Thin; iteration++ {
		for range s.Thin {
			if _, err := chain.Step(rng); err != nil || ctx.Err() != nil {
				return cmp.Or(err, ctx.Err())
			}
		}
		if err := write(index, iteration, chain.Position()); err != nil {
			return err
		}
	}
	return nil
}

// noisyLogDensity returns the log density that one chain sees. A chain keeps the value at its state, so it is
// pseudo-marginal. The first call is for its start, and at stationarity a chain's error has a mean of +σ²/2.
func noisyLogDensity(walk *targets.Walk, rng *rand.Rand) func(x []float64) float64 {
	sd := walk.Noise()
	if sd == 0 {
		return walk.LogDensity
	}
	mean := sd * sd / 2
	return func(x []float64) float64 {
		noise := mean + sd*rng.NormFloat64()
		mean = -sd * sd / 2
		return walk.LogDensity(x) + noise
	}
}
