package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

func (a *auditor) auditFiles(ctx context.Context) error {
	s := a.Settings
	read, err := datafile.Load(ctx, s.Paths, datafile.Options{
		Columns: s.Columns, Weights: s.Weights, Warmup: s.Warmup, Stdin: s.Stdin, AnySampler: s.AnySampler,
		Dim: cmp.Or(a.grid.StatedDim(), a.centre.dim()), MatrixDim: a.grid.Matrices.Dim(),
		LogDensity: func(names []string) func([]float64) float64 { return a.logDensityOn(ctx, names) },
		Check:      func(names []string) error { return a.findCellFor(ctx, names) },
	})
	if err != nil {
		return err
	}
	debug.FreeOSMemory() // or what the chains outgrew while they were read would add to the peak
	return a.judgeDraws(ctx, read)
}

// logDensityOn returns the log density of a row with these coordinates, or nil if the settings allow none.
func (a *auditor) logDensityOn(ctx context.Context, names []string) func(x []float64) float64 {
	g := a.grid
	g.Names = names
	walk, err := g.Walk(ctx, len(names))
	if err != nil || walk.Dim() != len(names) {
		return nil
	}
	return func(x []float64) float64 {
		x = slices.Clone(x)
		a.centre.shift(x, -1)
		return walk.LogDensity(x)
	}
}

func (a *auditor) findCellFor(ctx context.Context, names []string) error {
	a.grid.Names = names
	if err := a.findCell(ctx, len(names)); err != nil {
		return err
	}
	if dim := a.Cell.Walk.Dim(); dim != len(names) {
		file := a.Settings.Paths[0]
		if file == "-" {
			file = "standard input"
		}
		return input.Errorf("columns", "the target has d = %d, but %s has %s (%s); choose the coordinates, or change the target",
			dim, file, show.Plural(len(names), "coordinate"), input.Clip(strings.Join(names, ", ")))
	}
	return nil
}

func (a *auditor) judgeDraws(ctx context.Context, draws *datafile.Draws) error {
	chains := draws.Chains
	a.takeDraws(draws)
	// Both of these look at the digits as they were saved.
	digits := findRounding(a.claim)
	a.claim.Resolution = digits.resolution
	isTestable := a.checkTestable(draws, digits)
	for _, c := range chains {
		for run := 0; run <= c.Moves() && len(a.centre) > 0; run++ {
			a.centre.shift(c.State(run), -1)
		}
	}

	steps, walked, err := a.measure(ctx, chains, isTestable && !a.Settings.AnySampler)
	if err != nil {
		return err
	}
	if err := a.doubtJoins(ctx, draws, &steps); err != nil {
		return err
	}
	a.record(steps)
	a.recordAverages(walked)
	if isTestable {
		a.judgeCopies(chains)
		a.judgeAverages(ctx, chains, walked, steps.Suspect)
	}
	a.doubtUnfilledRows()
	a.conclude()
	if a.Cause.Fault != "" && draws.Question != nil {
		return fmt.Errorf("the sampler would fail, but the reading of its draws is a guess: %w", draws.Question)
	}
	if a.Settings.Evidence {
		a.Evidence = a.gatherEvidence(ctx, chains)
	}
	return nil
}

// takeDraws records what was read, and counts the steps.
func (a *auditor) takeDraws(draws *datafile.Draws) {
	chains := draws.Chains
	a.Files, a.Names, a.Unused, a.claim.Stride = draws.Files, draws.Names, draws.Unused, draws.Stride
	a.Chains, a.claim.Names = len(chains), a.Names
	for _, c := range chains {
		a.Steps, a.Moves, a.Uneven = a.Steps+c.Len()-1, a.Moves+c.Moves(), a.Uneven || c.Len() != chains[0].Len()
		a.claim.Sequences = append(a.claim.Sequences, &chainSteps{chain: c})
	}
}

// maxWorkers bounds memory, as each worker sorts a coordinate of its own.
const maxWorkers = 4

// measure makes the passes over the chains, side by side.
func (a *auditor) measure(ctx context.Context, chains []*datafile.Chain, testSteps bool) (steps steptest.Result, walked *averages, err error) {
	a.Mixing = make([]diagnose.Mixing, len(a.Names))
	workers := min(cmp.Or(a.Settings.Workers, runtime.GOMAXPROCS(0)), maxWorkers)
	err = parallel.For(ctx, workers, 2+len(a.Names), func(ctx context.Context, job int) (err error) {
		switch {
		case job > 1:
			a.Mixing[job-2] = diagnose.Mix(traces(chains, job-2))
		case job == 1:
			walked = averageAlong(ctx, chains, a.Cell.Walk, a.Settings.Seed)
		case testSteps: // the longest job, so it starts first
			steps, err = steptest.Metropolis(ctx, a.claim)
		}
		return cmp.Or(err, ctx.Err())
	})
	if !testSteps {
		steps.Detectable.Scale = math.NaN()
	}
	return steps, walked, err
}
