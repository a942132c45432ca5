package figure

import (
	"context"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// Optima draws the optimal EAR against the dimension, with its limit. Beside it is how much of the best the rule
// of 0.234 keeps, or the best noise if that was chosen. Where each law has only one dimension, it draws the curves.
func Optima(ctx context.Context, optima []app.Optimum) Figure {
	goal := optima[0].Goal
	groups := groupBy(optima, lawOf, false)
	if len(groups) == len(optima) && !slices.ContainsFunc(optima, func(o app.Optimum) bool { return o.Maxima == nil }) {
		if goal.IsESS() {
			return essPeaks(ctx, optima)
		}
		return peaks(ctx, optima)
	}
	x := Axis{Label: dimension.label, Log: true}
	rates := Panel{Title: "The acceptance rate that maximises " + goalUnit(goal), X: x, Y: Axis{Label: "optimal acceptance rate (EAR)"}}
	second := Panel{Title: "What tuning to 0.234 keeps", X: x, Y: Axis{Label: "% of the best " + goalUnit(goal), Covers: []float64{90, 100}}}
	if goal.BestNoise {
		rates.Title = "The best acceptance rate at that noise"
		second = Panel{Title: "The noise that gives most " + goalUnit(goal) + " for its cost", X: x, Y: Axis{Label: "noise σ of the log density", Covers: []float64{1, 2}}}
	}
	title, names := describe(groups)
	if goal.IsESS() {
		title = phrase([]string{goalName(goal), title})
	}
	for i, g := range groups {
		slices.SortStableFunc(g.members, func(a, b app.Optimum) int { return a.Walk.Dim() - b.Walk.Dim() })
		rate, beside := optimumSeries(g.members)
		rate.Name, rate.Style, beside.Style = names[i], i, i
		limitEAR, limitNoise := g.members[0].InLimit()
		if !goal.BestNoise {
			limitNoise = math.NaN()
		}
		rates.addWithLimit(rate, limitEAR, g.members)
		second.addWithLimit(beside, limitNoise, g.members)
	}
	if goal.BestNoise {
		rates, second = second, rates
	}
	return Figure{Title: title, Columns: 2, Panels: []Panel{rates, second}, LimitName: "limit as d → ∞"}
}

// lawOf leaves out a noise that was chosen, since each dimension has its own.
func lawOf(o app.Optimum) *targets.Walk {
	if !o.BestNoise {
		return o.Walk
	}
	noiseless, _ := o.Walk.WithNoise(0) // which is always in range
	return noiseless
}

// goalName names an ESS with the length of its run, on which it may depend greatly.
func goalName(goal app.Goal) string { return measure.Name(goal.By) + " " + measure.Run(goal.Steps) }

func goalUnit(goal app.Goal) string {
	if goal.IsESS() {
		return "ESS"
	}
	return "ESJD"
}

// addWithLimit adds a series with a level line over its dimensions, unless the limit is NaN. The line is labelled
// if no other label is near.
func (p *Panel) addWithLimit(s Series, limit float64, optima []app.Optimum) {
	const labelHeight = 0.02
	if !math.IsNaN(limit) {
		s.Limit = []Point{{X: float64(optima[0].Walk.Dim()), Y: limit}, {X: float64(optima[len(optima)-1].Walk.Dim()), Y: limit}}
		isNear := func(other Series) bool {
			return other.LimitLabel != "" && math.Abs(other.Limit[0].Y-limit) < labelHeight
		}
		if !slices.ContainsFunc(p.Series, isNear) {
			s.LimitLabel = show.Digits(limit, 3)
		}
	}
	p.Series = append(p.Series, s)
}

// essPeaks draws an ESS against the scale and against EAR, with a marker on each maximum.
func essPeaks(ctx context.Context, optima []app.Optimum) Figure {
	goal := optima[0].Goal
	title, names := describe(groupBy(optima, func(o app.Optimum) *targets.Walk { return o.Walk }, true))
	byScale := Panel{X: Axis{Label: scale.label, Log: true}, Y: Axis{Label: "ESS a step"}}
	byRate := Panel{X: Axis{Label: ear.label}, Y: byScale.Y}
	for i, o := range optima {
		s, r := Series{Name: names[i], Style: i}, Series{Style: i}
		for _, p := range o.Curve(ctx) {
			s.Exact, r.Exact = append(s.Exact, Point{X: p.Scale, Y: p.Value}), append(r.Exact, Point{X: p.EAR, Y: p.Value})
		}
		if found := o.Simulated; found != nil {
			for _, p := range found.Peaks {
				marker := SimulatedOptimum(*found, p.ESS)
				marker.X, marker.XSE = p.Scale.Value, p.Scale.SE
				s.Simulated = append(s.Simulated, marker)
				marker.X, marker.XSE = p.EAR.Value, p.EAR.SE
				r.Simulated = append(r.Simulated, marker)
			}
		} else {
			for _, m := range o.Maxima {
				s.Quoted, r.Quoted = append(s.Quoted, Point{X: m.Scale, Y: m.Value}), append(r.Quoted, Point{X: m.EAR, Y: m.Value})
			}
		}
		byScale.Series, byRate.Series = append(byScale.Series, s), append(byRate.Series, r)
	}
	byRate.levelPeaks("ESS")
	title = phrase([]string{goalName(goal), title})
	return Figure{Title: title, Columns: 2, Panels: []Panel{byScale, byRate}, QuotedName: "a maximum of ESS"}
}

// optimumSeries gives the rates, and what 0.234 keeps or else the best noises.
func optimumSeries(optima []app.Optimum) (rate, kept Series) {
	for _, o := range optima {
		d := float64(o.Walk.Dim())
		if best, found := o.Best(); found {
			beside := 100 * best.KeptAt234
			if o.BestNoise {
				beside = o.Walk.Noise()
			}
			rate.Exact, kept.Exact = append(rate.Exact, Point{X: d, Y: best.EAR}), append(kept.Exact, Point{X: d, Y: beside})
		}
		if s := o.Simulated; s != nil && len(s.Peaks) > 0 {
			rate.Simulated = append(rate.Simulated, SimulatedOptimum(*s, s.Peaks[0].EAR))
		}
		if o.KeptAt234 != nil {
			kept.Simulated = append(kept.Simulated, Point{X: d, Y: 100 * o.KeptAt234.Value, YSE: 100 * o.KeptAt234.SE})
		}
	}
	rate.Joined, kept.Joined = rate.Exact == nil, kept.Exact == nil
	return rate, kept
}

// SimulatedOptimum is the marker for one quantity of a simulated optimum, against its dimension.
func SimulatedOptimum(o compare.OptimumOutcome, q compare.Quantity) Point {
	return Point{X: float64(o.Walk.Dim()), Y: q.Value, YSE: q.SE, Failed: o.Verdict == compare.Fail, RadiusOnly: o.Walk.State() == targets.RadiusState}
}

// peaks draws the exact curves round the maxima, with a marker on each maximum, or on each that chains found.
func peaks(ctx context.Context, optima []app.Optimum) Figure {
	curves := app.AroundOptima(ctx, optima)
	for _, o := range optima {
		if o.Simulated == nil {
			continue
		}
		for _, p := range o.Simulated.Peaks {
			p.EAR.Exact = math.NaN() // it belongs to the exact scale, not to this one
			curves = append(curves, compare.Outcome{
				Cell: targets.Cell{Walk: o.Walk, Scale: p.Scale.Value}, Chains: p.Chains, EAR: p.EAR, ESJD: p.ESJD, Verdict: o.Simulated.Verdict,
			})
		}
	}
	f := sweepPanels(curves)
	f.QuotedName = "a maximum of ESJD"
	for i, o := range optima[:min(len(optima), len(f.Panels[0].Series))] {
		for _, m := range o.Maxima {
			for k, point := range []Point{{X: m.Scale, Y: m.ESJD}, {X: m.Scale, Y: m.EAR}, {X: m.EAR, Y: m.ESJD}} {
				if s := &f.Panels[k].Series[i]; o.Simulated == nil {
					s.Quoted = append(s.Quoted, point)
				}
			}
		}
	}
	f.Panels[2].levelPeaks("ESJD")
	return f
}
