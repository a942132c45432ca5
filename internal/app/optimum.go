package app

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// An Optimum holds what is known of one walk's best scale.
type Optimum struct {
	Walk   *targets.Walk
	Maxima []theory.Optimum
	Reason string // why there are no exact maxima

	Simulated *compare.OptimumOutcome // or nil
	// KeptAt234 is from chains, where there are no exact values: the ESJD at an EAR of 0.234, over the highest.
	KeptAt234 *experiment.Estimate
}

// Best returns the highest exact maximum, if there is one.
func (o Optimum) Best() (best theory.Optimum, found bool) {
	for _, maximum := range o.Maxima {
		if maximum.Global {
			return maximum, true
		}
	}
	return best, false
}

// Optima finds every exact maximum of ESJD for a grid's walks.
func Optima(ctx context.Context, g grid.Grid, r Reporter) ([]Optimum, error) {
	return r.exactOptima(ctx, g, false)
}

func (r Reporter) exactOptima(ctx context.Context, g grid.Grid, willSimulate bool) ([]Optimum, error) {
	report, stop := r.Progress("finding optima")
	defer stop()
	walks, err := g.Walks(ctx)
	if err != nil {
		return nil, err
	}
	var done atomic.Int64
	return parallel.Map(ctx, walks, func(walk *targets.Walk) (Optimum, error) {
		o, err := exactOptimum(walk)
		if errors.Is(err, theory.ErrNoExactValues) && willSimulate {
			o.Reason, err = "the target has no exact values", nil
		}
		report(float64(done.Add(1)) / float64(len(walks)))
		return o, err
	})
}

func exactOptimum(walk *targets.Walk) (Optimum, error) {
	o := Optimum{Walk: walk}
	curve, err := theory.NewCurve(walk)
	if err != nil {
		return o, err
	}
	o.Maxima, err = curve.Optima()
	if errors.Is(err, theory.ErrNoOptimum) {
		o.Reason, err = errors.Unwrap(err).Error(), nil
	}
	return o, err
}

// AroundOptima returns exact curves that reach well to each side of the walks' maxima.
func AroundOptima(ctx context.Context, optima []Optimum) []compare.Outcome {
	var ends []targets.Cell
	for _, o := range optima {
		if last := len(o.Maxima) - 1; last >= 0 {
			ends = append(ends, targets.Cell{Walk: o.Walk, Scale: o.Maxima[0].Scale / 10}, targets.Cell{Walk: o.Walk, Scale: o.Maxima[last].Scale * 5})
		}
	}
	var outcomes []compare.Outcome
	exact, _ := compare.Exact(ctx, ends) // there are none after an error, and then nothing is drawn
	for i, values := range exact {
		outcomes = append(outcomes, exactOutcome(ends[i], values))
	}
	return WithCurves(ctx, outcomes)
}
