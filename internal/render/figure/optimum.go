package figure

import (
	"context"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/targets"
)

// Optima draws the optimal EAR against the dimension, with its limit, and beside it how much of the
// best ESJD the rule of 0.234 keeps. Where each law has only one dimension, it draws ESJD's curves.
func Optima(ctx context.Context, optima []app.Optimum) Figure {
	groups := groupBy(optima, func(o app.Optimum) *targets.Walk { return o.Walk }, false)
	if len(groups) == len(optima) && !slices.ContainsFunc(optima, func(o app.Optimum) bool { return o.Maxima == nil }) {
		return peaks(ctx, optima)
	}
	x := Axis{Label: dimension.label, Log: true}
	rates := Panel{Title: "The acceptance rate that maximises ESJD", X: x, Y: Axis{Label: "optimal acceptance rate (EAR)"}}
	kept := Panel{Title: "What tuning to 0.234 keeps", X: x, Y: Axis{Label: "% of the best ESJD", Covers: []float64{90, 100}}}
	title, names := describe(groups)
	var labelled []float64
	for i, g := range groups {
		slices.SortStableFunc(g.members, func(a, b app.Optimum) int { return a.Walk.Dim() - b.Walk.Dim() })
		rate, keeps := optimumSeries(g.members)
		if limit := app.LimitingEAR(g.members[0].Walk); !math.IsNaN(limit) {
			rate.Limit = []Point{{X: float64(g.members[0].Walk.Dim()), Y: limit}, {X: float64(g.members[len(g.members)-1].Walk.Dim()), Y: limit}}
			if !slices.ContainsFunc(labelled, func(other float64) bool { return math.Abs(other-limit) < 0.02 }) {
				rate.LimitLabel, labelled = show.Digits(limit, 3), append(labelled, limit)
			}
		}
		rate.Name, rate.Style, keeps.Style = names[i], i, i
		rates.Series, kept.Series = append(rates.Series, rate), append(kept.Series, keeps)
	}
	return Figure{Title: title, Columns: 2, Panels: []Panel{rates, kept}, LimitName: "limit as d → ∞"}
}

func optimumSeries(optima []app.Optimum) (rate, kept Series) {
	for _, o := range optima {
		d := float64(o.Walk.Dim())
		if best, found := o.Best(); found {
			rate.Exact, kept.Exact = append(rate.Exact, Point{X: d, Y: best.EAR}), append(kept.Exact, Point{X: d, Y: 100 * best.KeptAt234})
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
	f.Panels[2].levelPeaks()
	return f
}
