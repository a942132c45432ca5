package app

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/exact"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

// ExactValues holds outcomes that have no chains. They have verdicts only if a formula was tested.
type ExactValues struct {
	Verdict  compare.Verdict
	Outcomes []Outcome
}

// An ESSRequest says whether effective sample sizes are wanted, and for runs of how many steps. Zero is the long run.
type ESSRequest struct {
	Wanted bool
	Steps  int
}

// Exact computes the exact values of a grid's cells, and tests any formulas against them.
func Exact(ctx context.Context, g grid.Grid, criteria study.Criteria, ess ESSRequest, r Reporter) (result ExactValues, err error) {
	if ess.Steps != 0 && !ess.Wanted {
		return result, input.Errorf("steps", "only ESS depends on the length of a run; add --ess, or leave it out")
	}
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
	values, err := r.exactValues(ctx, cells)
	if err != nil {
		return result, err
	}
	outcomes := make([]compare.Outcome, len(cells))
	for i, cell := range cells {
		if math.IsNaN(values[i].EAR) {
			_, err := theory.Exact(cell) // it says what to do instead
			return result, err
		}
		outcomes[i] = exactOutcome(cell, values[i])
	}
	if ess.Wanted {
		_, stop := r.Progress("computing exact ESS")
		outcomes, err = withExactESS(ctx, outcomes, ess.Steps)
		stop()
		if err != nil {
			return result, err
		}
		if !slices.ContainsFunc(outcomes, hasSomeESS) {
			return result, input.Errorf("ess", "%v: %s", cells[0].Walk, outcomes[0].ESS.Reason)
		}
	}
	if criteria.EAR != "" || criteria.ESJD != "" {
		result.Verdict = compare.Pass
	}
	untested := result.Verdict
	for _, outcome := range outcomes {
		o := Outcome{Outcome: outcome}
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
	return compare.Outcome{Cell: cell, EAR: onlyExact(exact.EAR), ESJD: onlyExact(exact.ESJD)}
}

func hasSomeESS(o compare.Outcome) bool {
	return !math.IsNaN(o.ESS.Exact) || !math.IsNaN(o.DensityESS.Exact)
}

func onlyExact(exact float64) compare.Quantity {
	nan := math.NaN()
	return compare.Quantity{Estimate: experiment.Estimate{Value: nan, SE: nan}, Exact: exact, Z: nan, P: nan}
}

// withExactESS returns outcomes that have no chains, with each ESS or the reason why it has no positive value.
func withExactESS(ctx context.Context, outcomes []compare.Outcome, steps int) ([]compare.Outcome, error) {
	cells := make([]targets.Cell, len(outcomes))
	for i, o := range outcomes {
		cells[i] = o.Cell
	}
	return exact.Map(ctx, cells, func(i int, curve *theory.Curve) (compare.Outcome, error) {
		o := outcomes[i]
		o.HasESS, o.ESSSteps = true, steps
		for _, m := range measure.OfRuns() {
			ess, err := exact.ESSOf(curve, m, o.Scale, steps)
			if err != nil {
				return o, err
			}
			*o.Of(m) = onlyExact(ess.Value)
			if ess.Lack != nil {
				o.Of(m).Reason = ess.Lack.Error()
			}
		}
		return o, nil
	})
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
		if walk.Marginal() != nil || outcomes[0].HasESS { // such values share no work between scales
			points = 40
		}
		var between []targets.Cell
		for k := 1; k < points && low < high; k++ {
			between = append(between, targets.Cell{Walk: walk, Scale: math.Exp(low + (high-low)*float64(k)/float64(points))})
		}
		exact, _ := compare.Exact(ctx, between) // there are none after an error
		var curve []compare.Outcome
		for k, values := range exact {
			if !math.IsNaN(values.EAR) {
				curve = append(curve, exactOutcome(between[k], values))
			}
		}
		if first := outcomes[0]; first.HasESS {
			curve, _ = withExactESS(ctx, curve, first.ESSSteps)
		}
		outcomes = append(outcomes, curve...)
	}
	return outcomes
}
