// Package exact asks the theory for the values of many cells, and keeps its reason where it has none.
package exact

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/targets"
)

// Map calls f in parallel with each cell's index and its walk's curve, which is nil if it has no exact values.
// Consecutive cells of one walk share a curve. When ctx ends it returns at once.
func Map[T any](ctx context.Context, cells []targets.Cell, f func(i int, curve *theory.Curve) (T, error)) ([]T, error) {
	type task struct {
		index int
		curve func() (*theory.Curve, error)
	}
	tasks := make([]*task, len(cells))
	for i, cell := range cells {
		if err := cell.Validate(); err != nil {
			return nil, err
		}
		if i > 0 && cell.Walk == cells[i-1].Walk {
			tasks[i] = &task{i, tasks[i-1].curve}
		} else {
			tasks[i] = &task{i, sync.OnceValues(func() (*theory.Curve, error) { return theory.NewCurve(cell.Walk) })}
		}
	}
	return parallel.Map(ctx, tasks, func(t *task) (result T, err error) {
		curve, err := t.curve()
		t.curve = nil // a curve is freed after its last cell
		if err != nil && !errors.Is(err, theory.ErrNoExactValues) {
			return result, err
		}
		return f(t.index, curve)
	})
}

// An ESS is what the theory says of one effective sample size.
type ESS struct {
	Value float64 // 0 for a long-run ESS of zero, and NaN for any other Lack
	// Lack is nil for a positive value. Otherwise it is the reason, and wraps [theory.ErrZeroESS],
	// [theory.ErrUndefinedESS] or [theory.ErrNoExactValues].
	Lack error
}

// ESSOf returns an ESS for runs of some steps, or for the long run if those are zero. The curve may be nil.
func ESSOf(curve *theory.Curve, m targets.Measure, scale float64, steps int) (ESS, error) {
	if curve == nil {
		return ESS{math.NaN(), theory.ErrNoExactValues}, nil
	}
	value, err := curve.Value(m, scale, steps)
	switch {
	case errors.Is(err, theory.ErrZeroESS):
		return ESS{0, errors.Unwrap(err)}, nil
	case errors.Is(err, theory.ErrUndefinedESS) || errors.Is(err, theory.ErrNoExactValues):
		return ESS{math.NaN(), errors.Unwrap(err)}, nil
	}
	return ESS{Value: value}, err
}
