package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/program"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// auditProgram gives exact draws to a program, and tests the steps that come back. It starts the
// program only once, so one that ignores RWMSIM_SEED does not repeat its random numbers.
func (a *auditor) auditProgram(ctx context.Context) error {
	s := a.Settings
	sampler, err := program.New("sampler", s.Sampler, s.Seed, s.Stderr)
	if err != nil {
		return err
	}
	if err := a.findCell(ctx, a.centre.dim()); err != nil {
		return err
	}
	dim := a.Cell.Walk.Dim()
	points := cmp.Or(s.Points, steptest.DefaultSteps(dim))
	if points > steptest.MaxNumbers/dim {
		return input.Errorf("points", "points × d is over the limit of 2^27; give at most %s", show.Thousands(steptest.MaxNumbers/dim))
	}
	draw := steptest.ExactDraws
	if s.AnySampler { // whose jumps may repeat without fault, so a reseeded generator must be found another way
		draw = steptest.Starts
	}
	paths := steptest.Paths{Dim: dim, Starts: draw(a.Cell.Walk, points, s.Seed)}
	a.centre.shift(paths.Starts, +1)
	paths.States, err = sampler.Run(ctx, paths.Starts, dim, program.Reply{Numbers: dim, Path: true})
	if err != nil {
		return err
	}
	return a.judgePaths(ctx, paths)
}

func (a *auditor) judgePaths(ctx context.Context, paths steptest.Paths) error {
	a.claim.Sequences, a.Chains, a.PathLength = []steptest.Sequence{paths}, paths.Count(), paths.Length()
	for i := range paths.Dim {
		a.Names = append(a.Names, fmt.Sprintf("x[%d]", i+1))
	}
	a.claim.Names = a.Names
	restoreUnchanged(paths)
	digits := findRounding(a.claim)
	a.claim.Resolution = digits.resolution
	a.centre.shift(paths.Starts, -1)
	a.centre.shift(paths.States, -1)

	result, doubt, err := a.testPaths(ctx, paths)
	if err != nil {
		return err
	}
	a.record(result)
	a.averagePaths(paths)
	if digits.tooCoarse(a.Moves) {
		a.Cause = steptest.Cause{}
		a.doubt("The program's numbers are rounded too coarsely for moves of this size. Print more digits.")
	} else {
		a.takeDoubt(doubt)
	}
	a.conclude()
	if a.Verdict != compare.Fail {
		a.noteBarrier(paths)
	}
	if a.Verdict == compare.Pass && paths.Length() == 1 {
		a.note("One step from each point cannot show a fault in what is kept between steps, such as a stale cached " +
			"density. If the sampler took only one, give a path of several.")
	}
	if a.Settings.Evidence {
		a.Evidence = a.gatherEvidence(ctx, nil)
	}
	return nil
}

func (a *auditor) testPaths(ctx context.Context, paths steptest.Paths) (steptest.Result, steptest.Doubt, error) {
	if a.Settings.AnySampler {
		result, err := steptest.KeepsTarget(ctx, a.claim, paths)
		return result.Result, result.Doubt(a.claim), err
	}
	if paths.Length() == 1 { // the moves along a path are not independent
		a.claim.ExactEAR = a.exact(a.Cell.Scale).EAR
	}
	result, err := steptest.Metropolis(ctx, a.claim)
	return result, result.Doubt(), err
}

func (a *auditor) noteBarrier(paths steptest.Paths) {
	if text := a.claim.Barrier(paths); text != "" {
		a.note("%s", text)
	}
}

// averagePaths takes its standard errors from the means of whole paths, which are independent.
func (a *auditor) averagePaths(paths steptest.Paths) {
	rates, squaredJumps, jump := make([]float64, paths.Count()), make([]float64, paths.Count()), make([]float64, paths.Dim)
	a.Steps = paths.Len()
	for t := range a.Steps {
		if from, to := paths.Step(t); to != nil {
			a.Moves++
			rates[t/a.PathLength] += 1 / float64(a.PathLength)
			squaredJumps[t/a.PathLength] += a.Cell.Walk.SquaredNorm(floats.SubTo(jump, to, from)) / float64(a.PathLength)
		}
	}
	se := func(m infer.Moments) float64 { return math.Sqrt(m.M2 / m.N / (m.N - 1)) }
	ear, esjd := infer.MomentsOf(rates), infer.MomentsOf(squaredJumps)
	a.setEARAndESJD(ear.Mean, se(ear), esjd.Mean, se(esjd))
}

// restoreUnchanged undoes the rounding of coordinates that a program read and printed back. R prints 7
// or 15 digits, so a rejection would otherwise look like a tiny move.
func restoreUnchanged(paths steptest.Paths) {
	const halfAUnit = 0.501 // with room for the error of reading it
	var typical, relative []float64
	for i := range paths.Dim {
		p := precisionOfColumn(paths.States, paths.Dim, i)
		typical, relative = append(typical, p.TypicalUnit), append(relative, p.RelativeUnit())
	}
	for t := range paths.Len() {
		to := paths.States[t*paths.Dim:]
		for i, from := range paths.Before(t) {
			if math.Abs(to[i]-from) <= halfAUnit*max(typical[i], relative[i]*math.Abs(from)) {
				to[i] = from
			}
		}
	}
}

// precisionOfColumn looks at the first rows of a table.
func precisionOfColumn(table []float64, columns, column int) datafile.Precision {
	return datafile.PrecisionOf(headOfColumn(table, columns, column))
}

func headOfColumn(table []float64, columns, column int) (values []float64) {
	const rows = 256
	for row := range slices.Chunk(table[:min(len(table), rows*columns)], columns) {
		values = append(values, row[column])
	}
	return values
}
