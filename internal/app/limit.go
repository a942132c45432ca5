package app

import (
	"context"
	"errors"
	"math"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// A Limit is the optimum of one family of walks as d → ∞.
type Limit struct {
	grid.Family
	*theory.Limit           // or nil
	Reason        string    // why there is none
	Scales        []float64 // the asymptotically optimal one for each of the family's walks
}

// Limits finds the limit of each target and proposal in a grid.
func Limits(ctx context.Context, g grid.Grid, r Reporter) ([]Limit, error) {
	_, stop := r.Progress("finding limits")
	defer stop()
	families, err := g.Families(ctx)
	if err != nil {
		return nil, err
	}
	return parallel.Map(ctx, families, FindLimit)
}

// FindLimit finds one family's limit.
func FindLimit(family grid.Family) (l Limit, err error) {
	l.Family = family
	l.Limit, err = theory.NewLimit(family.Config)
	if errors.Is(err, theory.ErrNoOptimum) || errors.Is(err, theory.ErrNoClassicalLimit) {
		l.Reason = errors.Unwrap(err).Error()
		return l, nil
	}
	l.Scales = make([]float64, len(family.Walks))
	for i := 0; i < len(family.Walks) && err == nil; i++ {
		l.Scales[i], err = l.Scale(family.Walks[i].Dim())
	}
	return l, err
}

// LimitingEAR returns the limit of the optimal EAR in a walk's family, or NaN if that cannot be had.
func LimitingEAR(walk *targets.Walk) float64 {
	limit, err := theory.NewLimit(walk.Config())
	if err != nil {
		return math.NaN()
	}
	return limit.EAR
}
