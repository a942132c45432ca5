// Package experiment turns cells into estimates of EAR and ESJD with standard errors.
//
// It runs many short chains from exact draws of the target, so no burn-in is needed and the chains
// are independent. The starts are stratified by radius, far into the tail, because a rare region can
// carry the whole answer. No estimate uses the theory that it will be compared with.
package experiment

import (
	"context"

	"github.com/rwmsim/rwmsim/internal/parallel"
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
// the cell, the effort and the seed, and on nothing else.
func Run(ctx context.Context, cells []targets.Cell, options Options) ([]Result, error) {
	engine, err := options.engine()
	if err != nil {
		return nil, err
	}
	l := lab{engine: engine}
	plans, err := planAll(ctx, l, cells, options)
	if err != nil {
		return nil, err
	}
	l.meter = newMeter(options.Progress, plans)
	results := make([]Result, len(cells))
	err = parallel.For(ctx, engine.Workers(), len(cells), func(ctx context.Context, i int) error {
		total, err := l.run(ctx, plans[i])
		if err == nil {
			results[i] = plans[i].result(total)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

// planAll refuses any bad cell before it spends time on a pilot.
func planAll(ctx context.Context, l lab, cells []targets.Cell, options Options) ([]plan, error) {
	for _, cell := range cells {
		if err := options.admit(cell); err != nil {
			return nil, err
		}
	}
	plans := make([]plan, len(cells))
	return plans, parallel.For(ctx, l.engine.Workers(), len(cells), func(ctx context.Context, i int) (err error) {
		plans[i], err = newPlan(ctx, l, cells[i], options)
		return err
	})
}
