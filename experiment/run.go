// Package experiment turns cells into estimates of EAR, ESJD and ESS with standard errors.
//
// It runs many short chains from exact draws of the target, so no burn-in is needed and the chains
// are independent. On an elliptical target the starts are stratified by radius, far into the tail,
// because a rare region can carry the whole answer. No estimate uses the theory that it will be
// compared with.
//
// [Run] estimates cells, and [Optimise] finds the best scale. Below them, internal/stratified holds the
// statistics, internal/runner runs and saves chains, and internal/search looks for the optimum.
package experiment

import (
	"context"

	"github.com/rwmsim/rwmsim/experiment/internal/progress"
	"github.com/rwmsim/rwmsim/experiment/internal/runner"
	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/cost"
	"github.com/rwmsim/rwmsim/targets"
)

// Run simulates the cells, and returns their results in the same order. A cell's result depends on
// the cell, the effort and the seed, and on nothing else. It is the zero Result where a [Journal]
// leaves some of the cell's blocks to another process. The cells of one walk share their random draws,
// so their errors are correlated across scales.
func Run(ctx context.Context, cells []targets.Cell, options Options) ([]Result, error) {
	if err := options.Validate(cells...); err != nil {
		return nil, err
	}
	r, err := options.runner()
	if err != nil {
		return nil, err
	}
	// Cells are planned in batches, before any of a batch runs. Their plans tell how much work is to come, but
	// those of a whole large study would fill memory and put off the first result.
	const plannedAtOnce = 256
	results := make([]Result, len(cells))
	for from := 0; from < len(cells); from += plannedAtOnce {
		to := min(from+plannedAtOnce, len(cells))
		some := options
		some.Progress = partProgress(options.Progress, cells, from, to)
		if err := runCells(ctx, r, cells[from:to], some, results[from:to]); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// runCells plans all the cells, and then runs them.
func runCells(ctx context.Context, r runner.Runner, cells []targets.Cell, options Options, results []Result) error {
	plans, edges := make([]stratified.Plan, len(cells)), sweepEdges(cells)
	eachSweep := func(do func(ctx context.Context, from, to int) error) error {
		return parallel.For(ctx, r.Engine.Workers(), len(edges)-1, func(ctx context.Context, i int) error {
			return do(ctx, edges[i], edges[i+1])
		})
	}
	err := eachSweep(func(ctx context.Context, from, to int) error {
		return planSweep(ctx, r, cells[from:to], options, plans[from:to])
	})
	if err != nil {
		return err
	}
	work := 0.0
	for _, p := range plans {
		work += p.Work(p.Chains())
	}
	r.Meter, r.Final = progress.NewMeter(options.Progress, work), true
	return eachSweep(func(ctx context.Context, from, to int) error {
		return r.RunEach(ctx, plans[from:to], func(i int, tallies []stratified.Tally) {
			results[from+i] = newResult(plans[from+i].Analyse(tallies))
			if options.Journal != nil {
				options.Journal.Finish(results[from+i])
			}
		})
	})
}

// sweepEdges cuts the cells into sweeps: neighbours that have one walk, and so can share their draws.
// It returns the index at which each sweep starts, and then the count of cells.
func sweepEdges(cells []targets.Cell) (edges []int) {
	const longest = 16 // as many as the engine runs together
	for i, cell := range cells {
		if i == 0 || cell.Walk != cells[i-1].Walk || i-edges[len(edges)-1] == longest {
			edges = append(edges, i)
		}
	}
	return append(edges, len(cells))
}

// planSweep runs the cells' pilots, a round of each at a time, and sets their final plans.
func planSweep(ctx context.Context, r runner.Runner, cells []targets.Cell, options Options, plans []stratified.Plan) error {
	pilots := make([]*stratified.Pilot, len(cells))
	for i, cell := range cells {
		pilots[i] = stratified.NewPilot(cell, options.effort(cell.Walk, options.defaultPrecision()))
	}
	for {
		var (
			running []*stratified.Pilot
			rounds  []stratified.Plan
		)
		for i, pilot := range pilots {
			plans[i] = pilot.Plan
			if !pilot.Done {
				running, rounds = append(running, pilot), append(rounds, pilot.Plan)
			}
		}
		if len(running) == 0 {
			return nil
		}
		if err := r.RunEach(ctx, rounds, func(i int, tallies []stratified.Tally) { running[i].Observe(tallies) }); err != nil {
			return err
		}
	}
}

// partProgress turns the progress of cells[from:to] into that of all the cells, weighted by the cost of a step.
func partProgress(report func(fraction float64), cells []targets.Cell, from, to int) func(fraction float64) {
	if report == nil {
		return nil
	}
	weigh := func(cells []targets.Cell) (sum float64) {
		for _, cell := range cells {
			sum += float64(cost.Step(cell.Walk))
		}
		return sum
	}
	before, own, total := weigh(cells[:from]), weigh(cells[from:to]), weigh(cells)
	return func(fraction float64) { report((before + fraction*own) / total) }
}
