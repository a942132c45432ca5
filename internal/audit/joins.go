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
func (a *auditor) doubtJoins(ctx context.Context, draws *datafile.Draws, steps *steptest.Result) error {
	if steps.Cause.Fault == "" || len(steps.Scales) == 0 {
		return nil
	}
	longest, jump := a.longestSquaredJump(slices.Max(steps.Scales)), make([]float64, draws.Dim())
	chains, joins := draws.PartedAt(func(from, to []float64) bool {
		return !(a.Cell.Walk.SquaredNorm(floats.SubTo(jump, to, from)) <= longest)
	})
	if chains == nil {
		return nil
	}
	parted := a.claim
	parted.Sequences = nil
	for _, c := range chains {
		parted.Sequences = append(parted.Sequences, &chainSteps{chain: c})
	}
	without, err := steptest.Metropolis(ctx, parted)
	if err == nil && without.Cause.Fault == "" {
		*steps = without
		a.doubt("The steps look correct but for %s too long for the proposal. If chains were saved one after another, "+
			"label them in a column named \"chain\", or give one file each. If not, the sampler is wrong.", show.Plural(joins, "move"))
	}
	return err
}

// longestSquaredJump is well beyond the longest of many proposed jumps, so that hardly any real one is longer.
func (a *auditor) longestSquaredJump(scale float64) (longest float64) {
	const proposals, margin = 10_000, 1.25
	rng, jump := random.New(a.Settings.Seed, "longest jump", 0), make([]float64, len(a.Names))
	for range proposals {
		a.Cell.Walk.Jump(rng, jump, scale)
		longest = max(longest, a.Cell.Walk.SquaredNorm(jump))
	}
	return margin * longest
}
