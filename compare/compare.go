// Package compare sets simulated estimates beside exact values, and gives verdicts.
//
// [Run] tests the built-in sampler, and [Sampler] tests yours. A cell fails where a p-value, adjusted
// by Holm's method over all the cells, is below alpha. It is inconclusive where the data could not
// have shown an error, and only estimated where its target has no exact values. Otherwise it passes.
package compare

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/targets"
)

// DefaultAlpha is the chance, at most, that a correct sampler fails.
const DefaultAlpha = 0.001

// Run simulates the cells and judges them at [DefaultAlpha]. For another level, pass the results of
// [experiment.Run] and [Exact] to [Judge].
func Run(ctx context.Context, cells []targets.Cell, options experiment.Options) (Report, error) {
	exact, err := Exact(ctx, cells)
	if err != nil {
		return Report{}, err
	}
	results, err := experiment.Run(ctx, cells, options)
	if err != nil {
		return Report{}, err
	}
	return Judge(results, exact, DefaultAlpha)
}

// Exact returns the exact values for each cell, which are NaN where there are none.
// Consecutive cells of one walk share their work.
// When ctx ends it returns at once, though a value under way is finished in the background.
func Exact(ctx context.Context, cells []targets.Cell) ([]theory.Values, error) {
	type task struct {
		curve func() (*theory.Curve, error)
		scale float64
	}
	tasks := make([]*task, len(cells))
	for i, cell := range cells {
		if err := cell.Validate(); err != nil {
			return nil, err
		}
		if i > 0 && cell.Walk == cells[i-1].Walk {
			tasks[i] = &task{tasks[i-1].curve, cell.Scale}
		} else {
			tasks[i] = &task{sync.OnceValues(func() (*theory.Curve, error) { return theory.NewCurve(cell.Walk) }), cell.Scale}
		}
	}
	return parallel.Map(ctx, tasks, func(t *task) (theory.Values, error) {
		var values theory.Values
		curve, err := t.curve()
		t.curve = nil
		if err == nil { // a curve is freed after its last cell
			values, err = curve.At(t.scale)
		}
		if errors.Is(err, theory.ErrNoExactValues) {
			return theory.Values{EAR: math.NaN(), ESJD: math.NaN()}, nil
		}
		return values, err
	})
}
