package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	steps := steptest.Pairs{Dim: dim, From: steptest.ExactDraws(a.Cell.Walk, points, s.Seed)}
	a.centre.shift(steps.From, +1)
	steps.To, err = sampler.Run(ctx, steps.From, dim, program.Reply{Numbers: dim})
	if err != nil {
		return err
	}
	return a.judgePairs(ctx, steps)
}

func (a *auditor) judgePairs(ctx context.Context, steps steptest.Pairs) error {
	a.claim.Sequences, a.Chains, a.Steps = []steptest.Sequence{steps}, steps.Len(), steps.Len()
	for i := range steps.Dim {
		a.Names = append(a.Names, fmt.Sprintf("x[%d]", i+1))
	}
	a.claim.Names = a.Names
	restoreUnchanged(steps)
	digits := findRounding(a.claim.Sequences, a.Cell.Walk)
	a.claim.Resolution = digits.resolution
	a.centre.shift(steps.From, -1)
	a.centre.shift(steps.To, -1)

	result, doubt, err := a.testPairs(ctx)
	if err != nil {
		return err
	}
	a.record(result)
	a.Moves = result.Moves
	a.averagePairs(steps)
	switch {
	case digits.tooCoarse(a.Moves):
		a.Cause = steptest.Cause{}
		a.doubt("The program's numbers are rounded too coarsely for moves of this size. Print more digits.")
	case a.Cause.Fault == "" && doubt.Text != "":
		a.doubtUntil(doubt.Factor, "%s", doubt.Text)
	}
	a.conclude()
	if a.Settings.Evidence {
		a.Evidence = a.gatherEvidence(ctx, nil)
	}
	return nil
}

func (a *auditor) testPairs(ctx context.Context) (steptest.Result, steptest.Doubt, error) {
	if a.Settings.AnySampler {
		result, err := steptest.KeepsTarget(ctx, a.claim)
		return result.Result, result.Doubt(a.claim), err
	}
	a.claim.ExactEAR = a.exact(a.Cell.Scale).EAR
	result, err := steptest.Metropolis(ctx, a.claim)
	return result, result.Doubt(), err
}

// averagePairs has no autocorrelations to allow for.
func (a *auditor) averagePairs(steps steptest.Pairs) {
	squaredJumps, jump := make([]float64, steps.Len()), make([]float64, steps.Dim)
	for t := range squaredJumps {
		if from, to := steps.Step(t); to != nil {
			squaredJumps[t] = a.Cell.Walk.SquaredNorm(floats.SubTo(jump, to, from))
		}
	}
	esjd := infer.MomentsOf(squaredJumps)
	ear := float64(a.Moves) / esjd.N
	a.setEARAndESJD(ear, math.Sqrt(ear*(1-ear)/(esjd.N-1)), esjd.Mean, math.Sqrt(esjd.M2/esjd.N/(esjd.N-1)))
}

// restoreUnchanged undoes the rounding of coordinates that a program read and printed back. R prints 7
// or 15 digits, so a rejection would otherwise look like a tiny move.
func restoreUnchanged(steps steptest.Pairs) {
	const sample = 256
	for i := range steps.Dim {
		var printed []float64
		for to := range slices.Chunk(steps.To[:min(len(steps.To), sample*steps.Dim)], steps.Dim) {
			printed = append(printed, to[i])
		}
		p := datafile.PrecisionOf(printed)
		relative := p.RelativeUnit()
		for j := i; j < len(steps.To); j += steps.Dim {
			if from := steps.From[j]; math.Abs(steps.To[j]-from) <= 0.501*max(p.TypicalUnit, relative*math.Abs(from)) {
				steps.To[j] = from
			}
		}
	}
}
