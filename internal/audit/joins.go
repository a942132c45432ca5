package audit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// doubtJoins withdraws a failure that rests only on a few moves which the proposal could not have made.
// They may be the joins between unlabelled chains of unequal length, or a rare fault, and a file cannot say which.
func (a *auditor) doubtJoins(ctx context.Context, chains []*datafile.Chain, steps *steptest.Result) error {
	if steps.Cause.Fault == "" || len(chains) > max(1, len(a.Files)) || len(steps.Scales) == 0 {
		return nil
	}
	longest := a.longestSquaredJump(slices.Max(steps.Scales))
	parted := a.claim
	parted.Sequences = nil
	joins := 0
	for _, c := range chains {
		ends := a.drawsAfterLongMoves(c, longest)
		joins += len(ends)
		first := 0
		for _, end := range append(ends, c.Len()) {
			if end-first > 1 {
				parted.Sequences = append(parted.Sequences, stretch{&chainSteps{chain: c}, first, end - first - 1})
			}
			first = end
		}
	}
	const fewestMovesBetweenJoins = 20
	if joins == 0 || joins*fewestMovesBetweenJoins > a.Moves {
		return nil
	}
	without, err := steptest.Metropolis(ctx, parted)
	if err == nil && without.Cause.Fault == "" {
		*steps = without
		a.doubt("The steps look correct but for %s too long for the proposal. If chains were saved one after another, "+
			"label them in a column named \"chain\", or give one file each. If not, the sampler is wrong.", show.Plural(joins, "move"))
	}
	return err
}

// drawsAfterLongMoves lists the draws that a chain reached by a move whose squared length is beyond the longest.
func (a *auditor) drawsAfterLongMoves(c *datafile.Chain, longest float64) (draws []int) {
	jump := make([]float64, len(a.Names))
	for run := 1; run <= c.Moves(); run++ {
		if !(a.Cell.Walk.SquaredNorm(floats.SubTo(jump, c.State(run), c.State(run-1))) <= longest) {
			draws = append(draws, int(c.Starts()[run]))
		}
	}
	return draws
}

// longestSquaredJump is well beyond the longest of many proposed jumps, so that hardly any real one is longer.
func (a *auditor) longestSquaredJump(scale float64) (longest float64) {
	rng, jump := random.New(a.Settings.Seed, "longest jump", 0), make([]float64, len(a.Names))
	for range 10_000 {
		a.Cell.Walk.Jump(rng, jump, scale)
		longest = max(longest, a.Cell.Walk.SquaredNorm(jump))
	}
	return 1.25 * longest
}

// A stretch is some consecutive steps of a sequence.
type stretch struct {
	whole        steptest.Sequence
	first, steps int
}

func (s stretch) Len() int                        { return s.steps }
func (s stretch) Step(t int) (from, to []float64) { return s.whole.Step(s.first + t) }
