// Package experiment turns cells into estimates of EAR and ESJD with standard errors.
//
// It runs many short chains from exact draws of the target, so no burn-in is needed and the chains
// are independent. The starts are stratified by radius, far into the tail, because a rare region can
// carry the whole answer. No estimate uses the theory that it will be compared with.
package experiment

import (
	"context"
	"errors"

	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/targets"
)

// A Result holds what one cell's chains showed.
type Result struct {
	targets.Cell
	Chains, Steps int
	Moved         int // chains that accepted a move
	EAR, ESJD     Estimate
	// Drift scores the final states against the target's radial law: the first two Legendre
	// polynomials of their ranks, which measure location and spread. Both are zero in expectation
	// for a sampler that keeps its target.
	Drift [2]Estimate
}

// Run simulates the cells, and returns their results in the same order. A cell's result depends on
// the cell, the effort and the seed, and on nothing else. It is the zero Result where a [Journal]
// leaves some of the cell's blocks to another process.
func Run(ctx context.Context, cells []targets.Cell, options Options) ([]Result, error) {
	if err := options.Validate(cells...); err != nil {
		return nil, err
	}
	l, err := options.lab()
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(cells))
	for from := 0; from < len(cells); from += wave {
		to := min(from+wave, len(cells))
		waveOptions := options
		waveOptions.Progress = within(options.Progress, cells, from, to)
		if err := l.runWave(ctx, cells[from:to], waveOptions, results[from:to]); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// wave is how many cells are planned before any of them runs. Their plans tell how much work is to
// come, but those of a whole large study would fill memory and put off the first result.
const wave = 256

func (l lab) runWave(ctx context.Context, cells []targets.Cell, options Options, results []Result) error {
	plans := make([]plan, len(cells))
	err := parallel.For(ctx, l.engine.Workers(), len(cells), func(ctx context.Context, i int) (err error) {
		plans[i], err = newPlan(ctx, l, cells[i], options)
		return err
	})
	if err != nil {
		return err
	}
	l.meter, l.final = newMeter(options.Progress, plans), true
	return parallel.For(ctx, l.engine.Workers(), len(cells), func(ctx context.Context, i int) error {
		total, err := l.run(ctx, plans[i])
		switch {
		case errors.Is(err, errShared):
			return nil
		case err != nil:
			return err
		}
		if results[i] = plans[i].result(total); l.journal != nil {
			l.journal.Finish(results[i])
		}
		return nil
	})
}
