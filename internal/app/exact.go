package app

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// ExactValues holds outcomes that have no chains. They have verdicts only if a formula was tested.
type ExactValues struct {
	Verdict  compare.Verdict
	Outcomes []Outcome
}

// Exact computes the exact values of a grid's cells, and tests any formulas against them.
func Exact(ctx context.Context, g grid.Grid, criteria study.Criteria, r Reporter) (result ExactValues, err error) {
	formulas, err := compileFormulas(criteria)
	if err != nil {
		return result, err
	}
	_, stop := r.Progress("preparing")
	cells, err := g.Cells(ctx)
	stop()
	if err != nil {
		return result, err
	}
	exact, err := r.exactValues(ctx, cells)
	if err != nil {
		return result, err
	}
	if criteria.EAR != "" || criteria.ESJD != "" {
		result.Verdict = compare.Pass
	}
	untested := result.Verdict
	for i, cell := range cells {
		if math.IsNaN(exact[i].EAR) {
			_, err := theory.Exact(cell) // it says what to do instead
			return result, err
		}
		o := Outcome{Outcome: exactOutcome(cell, exact[i])}
		o.Verdict = untested
		formulas.judge(&o, 0)
		result.Outcomes, result.Verdict = append(result.Outcomes, o), result.Verdict.Worse(o.Verdict)
	}
	return result, nil
}

// exactValues is [compare.Exact] with progress. It takes some walks at a time, and never splits one.
func (r Reporter) exactValues(ctx context.Context, cells []targets.Cell) (exact []theory.Values, err error) {
	report, stop := r.Progress("computing exact values")
	defer stop()
	for from := 0; from < len(cells); from = len(exact) {
		to := min(from+16*runtime.GOMAXPROCS(0), len(cells))
		for to < len(cells) && cells[to].Walk == cells[to-1].Walk {
			to++
		}
		some, err := compare.Exact(ctx, cells[from:to])
		if err != nil {
			return nil, err
		}
		exact = append(exact, some...)
		report(float64(to) / float64(len(cells)))
	}
	return exact, nil
}

func exactOutcome(cell targets.Cell, exact theory.Values) compare.Outcome {
	only := func(exact float64) compare.Quantity {
		nan := math.NaN()
		return compare.Quantity{Estimate: experiment.Estimate{Value: nan, SE: nan}, Exact: exact, Z: nan, P: nan}
	}
	return compare.Outcome{Cell: cell, EAR: only(exact.EAR), ESJD: only(exact.ESJD)}
}

// WithCurves adds exact values between the scales of each walk, from which a figure draws smooth curves.
// Without them it joins the outcomes by straight lines, so a walk whose curve cannot be had is left out.
func WithCurves(ctx context.Context, outcomes []compare.Outcome) []compare.Outcome {
	const mostWalks = 28 // a figure cannot tell more apart
	var walks []*targets.Walk
	ranges := map[string][2]float64{}
	for _, o := range outcomes {
		r, seen := ranges[o.Walk.ID()]
		if !seen {
			walks, r = append(walks, o.Walk), [2]float64{o.Scale, o.Scale}
		}
		ranges[o.Walk.ID()] = [2]float64{min(r[0], o.Scale), max(r[1], o.Scale)}
	}
	outcomes = slices.Clone(outcomes)
	for _, walk := range walks[:min(len(walks), mostWalks)] {
		low, high := math.Log(ranges[walk.ID()][0]), math.Log(ranges[walk.ID()][1])
		points := 120
		if walk.Marginal() != nil { // a product's values share no work between scales
			points = 40
		}
		var between []targets.Cell
		for k := 1; k < points && low < high; k++ {
			between = append(between, targets.Cell{Walk: walk, Scale: math.Exp(low + (high-low)*float64(k)/float64(points))})
		}
		exact, _ := compare.Exact(ctx, between) // there are none after an error
		for k, values := range exact {
			if !math.IsNaN(values.EAR) {
				outcomes = append(outcomes, exactOutcome(between[k], values))
			}
		}
	}
	return outcomes
}
