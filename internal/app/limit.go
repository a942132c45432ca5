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
	BestNoise     bool      // the family's noise was chosen for the cost of a step
	Reason        string    // why there is none
	Scales        []float64 // the asymptotically optimal one for each of the family's walks
}

// Limits finds the limit of each target and proposal in a grid.
func Limits(ctx context.Context, g grid.Grid, bestNoise bool, r Reporter) ([]Limit, error) {
	_, stop := r.Progress("finding limits")
	defer stop()
	families, err := g.Families(ctx)
	if err != nil {
		return nil, err
	}
	return parallel.Map(ctx, families, func(family grid.Family) (Limit, error) { return findLimit(family, bestNoise) })
}

func findLimit(family grid.Family, bestNoise bool) (l Limit, err error) {
	l.Family, l.BestNoise = family, bestNoise
	if bestNoise {
		l.Config.Noise, err = theory.BestNoiseInLimit(l.Config)
	}
	if err == nil {
		l.Limit, err = theory.NewLimit(l.Config)
	}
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

// InLimit returns the EAR and the noise that an optimum tends to as d → ∞, or NaN if those are not known. A
// coordinate's long-run ESS shares ESJD's limit only where the coordinate then diffuses at one speed everywhere.
func (o Optimum) InLimit() (ear, noise float64) {
	l, err := findLimit(grid.Family{Config: o.Walk.Config()}, o.BestNoise)
	if err != nil || l.Limit == nil {
		return math.NaN(), math.NaN()
	}
	diffuses := l.TargetShell && l.Regime == theory.NoMixture
	if o.IsESS() && (o.By != targets.ESS || o.Steps > 0 || !diffuses) {
		return math.NaN(), math.NaN()
	}
	return l.EAR, l.Config.Noise
}
