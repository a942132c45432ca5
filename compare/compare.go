// Package compare sets simulated estimates beside exact values, and gives verdicts.
//
// [Run] tests the built-in sampler, and [Sampler] tests yours. A cell fails where a p-value, adjusted
// by Holm's method over all the cells, is below alpha. It is inconclusive where the data could not
// have shown an error, and only estimated where something that it measures has no exact value. Otherwise it passes.
package compare

import (
	"context"
	"errors"
	"math"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/exact"
	"github.com/rwmsim/rwmsim/targets"
)

// DefaultAlpha is the chance, at most, that a correct sampler fails.
const DefaultAlpha = 0.001

// Run simulates the cells and judges them at [DefaultAlpha]. For another level, pass the results of
// [experiment.Run] and [Exact] to [Judge].
func Run(ctx context.Context, cells []targets.Cell, options experiment.Options) (Report, error) {
	values, err := Exact(ctx, cells)
	if err != nil {
		return Report{}, err
	}
	results, err := experiment.Run(ctx, cells, options)
	if err != nil {
		return Report{}, err
	}
	return JudgeContext(ctx, results, values, DefaultAlpha)
}

// Exact returns the exact values for each cell, which are NaN where there are none.
// Consecutive cells of one walk share their work.
// When ctx ends it returns at once, though a value under way is finished in the background.
func Exact(ctx context.Context, cells []targets.Cell) ([]theory.Values, error) {
	return exact.Map(ctx, cells, func(i int, curve *theory.Curve) (theory.Values, error) {
		none := theory.Values{EAR: math.NaN(), ESJD: math.NaN()}
		if curve == nil {
			return none, nil
		}
		values, err := curve.At(cells[i].Scale)
		if errors.Is(err, theory.ErrNoExactValues) {
			return none, nil
		}
		return values, err
	})
}
