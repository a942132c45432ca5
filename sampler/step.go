package sampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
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

// A stepper measures a sampler by its states alone, and takes its word for nothing.
type stepper func(start []float64) Step

func (newChain stepper) run(ctx context.Context, block Block, rng *rand.Rand, record func(Totals)) error {
	walk := block.Cell.Walk
	x, jump := make([]float64, walk.Dim()), make([]float64, walk.Dim())
	totals := Totals{Accepted: []float64{0}, Jumped: []float64{0}, SquaredRadii: []float64{0}}
	for j, stratum := range block.Strata {
		for range stratum.Chains {
			// A start on the very edge of a bounded support must not round to the outside.
			walk.DrawAt(rng, x, stratum.radius(rng, walk.Target())*(1-1e-13))
			step := newChain(slices.Clone(x))
			if step == nil {
				return errors.New("the sampler's step is nil; give a function")
			}
			var accepted, jumped float64
			for range block.Steps {
				if err := ctx.Err(); err != nil {
					return err
				}
				copy(jump, x)
				if step(rng, x); slices.Equal(jump, x) {
					continue
				}
				for i := range jump {
					jump[i] = x[i] - jump[i]
				}
				if accepted, jumped = accepted+1, jumped+walk.SquaredNorm(jump); !(jumped <= math.MaxFloat64) {
					return fmt.Errorf("%v: the sampler stepped to %s, which is not a finite distance away", block.Cell, show(x))
				}
			}
			totals.Stratum, totals.Accepted[0], totals.Jumped[0], totals.SquaredRadii[0] = j, accepted, jumped, walk.SquaredNorm(x)
			record(totals)
		}
	}
	return nil
}
