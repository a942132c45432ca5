package app

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/exact"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// A Goal says what an optimum is of. The zero Goal is the highest ESJD at a walk's own noise.
type Goal struct {
	By    targets.Measure // ESJD if it is empty
	Steps int             // of the runs that an ESS is for, or zero for the long run
	// BestNoise also chooses the noise σ, for a step that costs 1/σ².
	BestNoise bool
}

// Measure returns what is maximised.
func (g Goal) Measure() targets.Measure { return cmp.Or(g.By, targets.ESJD) }

// IsESS reports whether that is one of the effective sample sizes.
func (g Goal) IsESS() bool { return g.Measure() != targets.ESJD }

// An Optimum holds what is known of one walk's best scale.
type Optimum struct {
	Goal
	Walk   *targets.Walk // with the best noise, if that was asked for and found
	Maxima []theory.Optimum
	Sizes  []Sizes // at each maximum, if the goal is an ESS
	Reason string  // why there are no exact maxima

	Simulated *compare.OptimumOutcome // or nil
	// These are from chains, where there are no exact values. They are the shares of the highest value that are
	// kept at an EAR of 0.234, and at ESJD's optimum.
	KeptAt234, KeptByESJD *experiment.Estimate
}

// Sizes are both exact effective sample sizes at one scale.
type Sizes struct{ Coordinate, Density exact.ESS }

// Best returns the highest exact maximum, if there is one.
func (o Optimum) Best() (best theory.Optimum, found bool) {
	for _, maximum := range o.Maxima {
		if maximum.Global {
			return maximum, true
		}
	}
	return best, false
}

// Optima finds every exact maximum for a grid's walks.
func Optima(ctx context.Context, g grid.Grid, goal Goal, r Reporter) ([]Optimum, error) {
	return r.exactOptima(ctx, g, goal, false)
}

func (r Reporter) exactOptima(ctx context.Context, g grid.Grid, goal Goal, willSimulate bool) ([]Optimum, error) {
	report, stop := r.Progress("finding optima")
	defer stop()
	walks, err := g.Walks(ctx)
	if err != nil {
		return nil, err
	}
	var done atomic.Int64
	return parallel.Map(ctx, walks, func(walk *targets.Walk) (Optimum, error) {
		o := Optimum{Goal: goal, Walk: walk}
		err := o.findExactly()
		switch {
		case errors.Is(err, theory.ErrNoExactValues) && goal.BestNoise:
			err = input.Errorf("noise", "the best one needs exact values, which %v lacks; "+
				"find it for --target gaussian in the same dimension, and give that number", walk)
		case errors.Is(err, theory.ErrNoExactValues) && willSimulate:
			o.Reason, err = "the target has no exact values", nil
		case errors.Is(err, theory.ErrNoOptimum) || errors.Is(err, theory.ErrUndefinedESS):
			o.Reason, err = errors.Unwrap(err).Error(), nil
		case errors.Is(err, theory.ErrZeroESS):
			o.Reason, err = errors.Unwrap(err).Error()+"; give --steps for a run of finite length", nil
		}
		report(float64(done.Add(1)) / float64(len(walks)))
		return o, err
	})
}

func (o *Optimum) findExactly() error {
	if o.BestNoise {
		noise, err := theory.BestNoise(o.Walk, o.Measure())
		if err != nil {
			return err
		}
		const places = 1000 // it is known to no more
		o.Walk, err = o.Walk.WithNoise(math.Round(noise*places) / places)
		if err != nil {
			return err
		}
	}
	curve, err := theory.NewCurve(o.Walk)
	if err != nil {
		return err
	}
	o.Maxima, err = curve.OptimaBy(o.Measure(), o.Steps)
	if err != nil || !o.IsESS() {
		return err
	}
	for _, m := range o.Maxima {
		coordinate, coordinateErr := exact.ESSOf(curve, targets.ESS, m.Scale, o.Steps)
		density, densityErr := exact.ESSOf(curve, targets.DensityESS, m.Scale, o.Steps)
		o.Sizes, err = append(o.Sizes, Sizes{coordinate, density}), cmp.Or(err, coordinateErr, densityErr)
	}
	return err
}

// A CurvePoint is one scale on the way round an optimum.
type CurvePoint struct{ Scale, EAR, Value float64 }

// Curve returns the goal's measure at scales that reach to each side of the maxima, and of ESJD's. It leaves out
// those that have no value.
func (o Optimum) Curve(ctx context.Context) (points []CurvePoint) {
	const count = 60
	curve, err := theory.NewCurve(o.Walk)
	if err != nil || len(o.Maxima) == 0 {
		return nil
	}
	low, high := o.Maxima[0].Scale, o.Maxima[len(o.Maxima)-1].Scale
	if byESJD, err := curve.Optimum(); err == nil {
		low, high = min(low, byESJD.Scale), max(high, byESJD.Scale)
	}
	scales := floats.LogSpan(make([]float64, count), low/8, high*3)
	for _, m := range o.Maxima { // so that each line passes through its marker
		scales = append(scales, m.Scale)
	}
	slices.Sort(scales)
	points, _ = parallel.Map(ctx, scales, func(scale float64) (CurvePoint, error) { // there are none once ctx has ended
		values, _ := curve.At(scale)
		value, _ := curve.Value(o.Measure(), scale, o.Steps)
		return CurvePoint{scale, values.EAR, value}, nil
	})
	return slices.DeleteFunc(points, func(p CurvePoint) bool { return p.EAR == 0 || p.Value == 0 })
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
	atEnds, _ := compare.Exact(ctx, ends) // there are none after an error, and then nothing is drawn
	for i, values := range atEnds {
		outcomes = append(outcomes, exactOutcome(ends[i], values))
	}
	return WithCurves(ctx, outcomes)
}
