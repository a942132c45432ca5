package sampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// A Step makes one step of a sampler in place: it overwrites x with the next state, or leaves it
// alone on a rejection. x is in the target's own coordinates.
type Step func(rng *rand.Rand, x []float64)

// NewStepEngine returns an engine that runs your own sampler, one chain at a time. It calls
// newChain with each chain's start. Zero workers means one, so that your code need not be safe for
// concurrent use.
func NewStepEngine(workers int, newChain func(start []float64) Step) (*Engine, error) {
	if newChain == nil {
		return nil, errors.New("the sampler is nil; give a function that returns its step")
	}
	return newEngine(cmp.Or(workers, 1), "", func() runner { return stepper(newChain) })
}

// A stepper runs a user's sampler. It measures the sampler by its states alone.
type stepper func(start []float64) Step

func (newChain stepper) run(ctx context.Context, group []Block, record func(Totals)) error {
	for i, block := range group {
		err := newChain.runBlock(ctx, block, func(totals Totals) {
			totals.Block = i
			record(totals)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (newChain stepper) runBlock(ctx context.Context, block Block, record func(Totals)) error {
	walk, rng := block.Cell.Walk, block.newRand()
	if walk.State() != targets.FullState {
		return input.Errorf("state", "your sampler steps on whole points, not radii; give a walk with the full state")
	}
	if block.Segments > 0 {
		return input.Errorf("ess", "it is measured for the built-in sampler only; leave it out, or leave out your own sampler")
	}
	start, x, reference := make([]float64, walk.Dim()), make([]float64, walk.Dim()), make([]float64, walk.Dim())
	for j, stratum := range block.Strata {
		for range stratum.Chains {
			if walk.Elliptical() {
				// A start on the very edge of a bounded support must not round to the outside.
				walk.DrawAt(rng, start, stratum.radius(walk.Target(), random.Open(rng))*(1-1e-13))
			} else {
				walk.Draw(rng, start)
			}
			copy(x, start)
			accepted, jumped, err := runChain(ctx, block, newChain(slices.Clone(start)), rng, x)
			if err != nil {
				return err
			}
			totals := Totals{Stratum: j, Accepted: []float64{accepted}, Jumped: []float64{jumped}}
			if walk.Elliptical() {
				totals.SquaredRadii = []float64{walk.SquaredNorm(x)}
			} else {
				walk.Draw(rng, reference)
				location, spread := driftScores(start, x, walk.LogDensity(x)-walk.LogDensity(start), reference)
				totals.Drift = [2][]float64{{location}, {spread}}
			}
			record(totals)
		}
	}
	return nil
}

// runChain takes x through a block's steps. It counts the moves, and sums their squared lengths.
func runChain(ctx context.Context, block Block, step Step, rng *rand.Rand, x []float64) (accepted, jumped float64, err error) {
	if step == nil {
		return 0, 0, errors.New("the sampler's step is nil; give a function")
	}
	jump := make([]float64, len(x))
	for range block.Steps {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		copy(jump, x)
		step(rng, x)
		if slices.Equal(jump, x) {
			continue
		}
		for i := range jump {
			jump[i] = x[i] - jump[i]
		}
		accepted, jumped = accepted+1, jumped+block.Cell.Walk.SquaredNorm(jump)
		if !(jumped <= math.MaxFloat64) {
			return 0, 0, fmt.Errorf("%v: the sampler stepped to %s, which is not a finite distance away", block.Cell, show(x))
		}
	}
	return accepted, jumped, nil
}
