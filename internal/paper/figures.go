package paper

import (
	"fmt"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/figure"
	"github.com/rwmsim/rwmsim/targets"
)

// A chart is a figure with its words.
type chart struct {
	Name, Heading, Caption string // Name is that of its files
	figure.Figure
}

var chartNames = []string{"overview", "figure1", "figure2", "figure3", "figure4", "target5", "ellipses"}

const asDimensionGrows = "limit as d → ∞"

func (e *evidence) charts() []chart {
	var one []figure.Panel
	left, right := e.sweepPanels(gaussianSweep), e.sweepPanels(mixtureSweep)
	left[0].Title, right[0].Title = "Gaussian, d = 10", balancedMixture.title+", d = 10"
	right[1].Y.Log, right[2].X.Log = true, true // or the second peak would lie on the axis
	for i := range left {
		one = append(one, left[i], right[i])
	}
	spherical := []family{target1, target2, target3, target4}
	return []chart{
		{"overview", "Overview",
			"Left: chains follow Theorem 1 over both peaks of a mixture. Right: the optimal acceptance rate, found from chains alone, " +
				"tends to 0.234 only where the target's radius concentrates.",
			e.overview()},
		{"figure1", "Figure 1: one peak or two",
			"A Gaussian target (left) and a mixture of two scales (right), with Gaussian proposals. The mixture's rare wide component " +
				"adds a second peak at ten times the scale and a hundredth of the acceptance rate, which is therefore on a log axis. " +
				"Most error bars are smaller than their markers.",
			figure.Figure{Columns: 2, Panels: one}},
		{"figure2", "Figure 2: targets 1–4",
			"The acceptance rate at the scale that maximises ESJD. The radius of targets 1 and 2 concentrates, and they tend to 0.234. " +
				"That of targets 3 and 4 does not, and they stay below it (Theorem 4).",
			figure.Figure{Columns: 2, Panels: each(spherical, e.earPanel), LimitName: asDimensionGrows}},
		{"figure3", "Figure 3: mixtures",
			"The three regimes of section 3.2. The wide component sets the optimum of targets 6 and 7, and the narrow one that of target 8.",
			figure.Figure{Columns: 3, Panels: each([]family{target6, target7, target8}, e.earPanel), LimitName: asDimensionGrows}},
		{"figure4", "Figure 4: the optimal scale",
			"Both axes are logarithmic. Only for target 1 does the scale fall as 1/√d.",
			figure.Figure{Columns: 2, Panels: each(spherical, e.scalePanel), LimitName: "asymptotic scale (Corollary 4)"}},
		{"target5", "Target 5, which the paper does not draw",
			"Left: the optimal acceptance rate lies above the printed values, and levels off. " +
				"Right: ESJD, rescaled as in equation (16), has a peak, and so has its limit, which it all but hides.",
			e.lognormal()},
		{"ellipses", "Theorem 5, which the paper does not draw",
			"Gaussian ellipses with spherical proposals. The optimal acceptance rate tends to 0.234 where no one axis dominates " +
				"the jump (left), and need not where the shortest does (right). That is the theorem's condition (23).",
			figure.Figure{Columns: 2, Panels: each([]family{mildEllipse, severeEllipse}, e.earPanel), LimitName: asDimensionGrows}},
	}
}

func each[In, Out any](items []In, convert func(In) Out) (converted []Out) {
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

// sweepPanels returns ESJD against scale, EAR against scale and ESJD against EAR.
func (e *evidence) sweepPanels(s sweep) []figure.Panel {
	return figure.Sweep(e.curves[s]).Panels
}

// optimumPanel draws a quantity of the optimum against the dimension.
func (e *evidence) optimumPanel(f family, y figure.Axis, read func(setup) measurement, limit func(dim int) float64) figure.Panel {
	var s figure.Series
	for _, dim := range e.dimsOf(f) {
		m, x := setup{f, dim}, float64(dim)
		r := read(m)
		s.Exact, s.Limit = append(s.Exact, figure.Point{X: x, Y: r.Exact}), append(s.Limit, figure.Point{X: x, Y: limit(dim)})
		s.Simulated = append(s.Simulated, figure.SimulatedOptimum(e.optima[m], r.Quantity))
	}
	return figure.Panel{Title: f.title, X: figure.Axis{Label: "dimension d", Log: true}, Y: y, Series: []figure.Series{s}}
}

func (e *evidence) earPanel(f family) figure.Panel {
	limit := e.limits[f].EAR
	y := figure.Axis{Label: "optimal acceptance rate"}
	const farFromZero = 0.2 // an axis from zero would hide how the optimum nears such a limit
	if limit > farFromZero {
		y.Covers = []float64{0.22, 0.38}
	}
	panel := e.optimumPanel(f, y, func(m setup) measurement { return e.best(m).ear }, func(int) float64 { return limit })
	panel.Series[0].LimitLabel = show.Digits(limit, 3)
	return panel
}

func (e *evidence) scalePanel(f family) figure.Panel {
	return e.optimumPanel(f, figure.Axis{Label: "optimal scale λ", Log: true},
		func(m setup) measurement { return e.best(m).scale }, func(dim int) float64 { return e.limits[f].scales[dim] })
}

func (e *evidence) overview() figure.Figure {
	curve, optima := e.sweepPanels(mixtureSweep)[0], e.earPanel(target1)
	const blackRing = 20
	curve.Title, curve.Series[0].Style = balancedMixture.title+", d = 10", blackRing
	optima.Title, optima.Y.Covers, optima.Series = "The optimum, found from chains alone", nil, nil
	for i, f := range []family{target1, target2, target3, target4, target5} {
		s := e.earPanel(f).Series[0]
		s.Name, s.Style, s.LimitLabel = f.target, i, ""
		optima.Series = append(optima.Series, s)
	}
	return figure.Figure{Columns: 2, Panels: []figure.Panel{curve, optima}, LimitName: asDimensionGrows + ", at most 0.234"}
}

func (e *evidence) lognormal() figure.Figure {
	optimum, printed := e.earPanel(target5), figure.Series{Name: "printed in the paper", Style: 1}
	for i, text := range printedLognormalEARs {
		printed.Quoted = append(printed.Quoted, figure.Point{X: float64(i + 1), Y: parsePrinted(text).value})
	}
	optimum.Y.Log, optimum.Series = true, append(optimum.Series, printed)

	// Equations (12) and (16), with k_x = 1 and k_y = √d.
	curve, d := e.sweepPanels(lognormalSweep)[0], float64(lognormalSweep.dim)
	rescale := func(p figure.Point) figure.Point {
		p.X, p.Y, p.YSE = p.X*d/2, p.Y*d/4, p.YSE*d/4
		return p
	}
	s := &curve.Series[0]
	s.Exact, s.Simulated = each(s.Exact, rescale), each(s.Simulated, rescale)
	for _, p := range s.Exact {
		if limit, err := e.limits[target5].At(p.X); err == nil { // else the line has one point fewer
			s.Limit = append(s.Limit, figure.Point{X: p.X, Y: limit.ESJD})
		}
	}
	curve.Title, curve.X.Label, curve.Y.Label = fmt.Sprint("Target 5 at d = ", d), "transformed scale μ", "rescaled ESJD, d·ESJD/4"
	return figure.Figure{Columns: 2, Panels: []figure.Panel{optimum, curve}, LimitName: asDimensionGrows}
}

// records gives every number that the chart shows, a row for each point.
func (p chart) records() [][]string {
	records := [][]string{{"panel", "title", "series", "kind", "x_label", "y_label", "x", "x_se", "y", "y_se", "state"}}
	se := func(x float64) string {
		if !(x > 0) {
			return ""
		}
		return render.Ptr(x).Field()
	}
	for i, panel := range p.Panels {
		for _, s := range panel.Series {
			for k, points := range [][]figure.Point{s.Simulated, s.Exact, s.Limit, s.Quoted} {
				for _, q := range points {
					var state targets.State
					if q.RadiusOnly {
						state = targets.RadiusState
					} else if k == 0 {
						state = targets.FullState
					}
					records = append(records, []string{
						fmt.Sprint(i + 1), panel.Title, s.Name, []string{"simulated", "exact", "limit", "printed"}[k], panel.X.Label, panel.Y.Label,
						render.Ptr(q.X).Field(), se(q.XSE), render.Ptr(q.Y).Field(), se(q.YSE), string(state),
					})
				}
			}
		}
	}
	return records
}
