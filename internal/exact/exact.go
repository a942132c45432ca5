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

// ZeroLongRun returns the reason why the long-run ESS is zero for a walk that has no exact one, or nil if that is not
// known. A pole or a heavy tail that stops chains on a sphere stops them on any ellipse, and one that stops a single
// coordinate stops a product. So it asks the theory about that simpler walk, at a scale that suits it.
func ZeroLongRun(walk *targets.Walk, m targets.Measure) error {
	if walk.Proposal().TailIndex() <= 2 && !math.IsInf(walk.Target().TailIndex(), 1) {
		return nil // jumps of infinite variance cross a heavy tail faster than Gaussian ones do
	}
	given := walk.Config()
	simpler := targets.Config{Target: given.Target, LogDensity: given.LogDensity, Dim: given.Dim}
	var scale float64
	switch marginal := walk.Marginal(); {
	case marginal != nil:
		simpler.Dim, scale = 1, marginal.Quantile(0.9)-marginal.Quantile(0.1)
	case walk.Elliptical():
		scale = 2 * walk.Target().Quantile(0.5) / float64(walk.Dim())
	default:
		return nil
	}
	// Where either fails, as for a parameter that is a formula in d with no value at 1, there is no curve and nothing is known.
	twin, _ := targets.NewWalk(simpler)
	curve, _ := theory.NewCurve(twin)
	if ess, _ := ESSOf(curve, m, scale, 0); errors.Is(ess.Lack, theory.ErrZeroESS) {
		return ess.Lack
	}
	return nil
}
