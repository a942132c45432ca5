package figure

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/tune"
)

// blackRings is the style in which the legend shows lines and markers that are not named by their colour.
const blackRings = 20

// Tuning draws the efficiency and the acceptance rate against the scale, and marks the advice and both rules
// of thumb. The report must have advice.
func Tuning(r *tune.Report) Figure {
	efficiency := tuningPanel(r, "efficiency (ESJD)", func(p tune.Point) tune.Estimate { return p.ESJD })
	if r.Advice.By == tune.ByESS {
		steps := tune.RunLength(len(r.Coordinates))
		efficiency = tuningPanel(r, "lowest ESS in "+show.Plural(steps, "step"), func(p tune.Point) tune.Estimate {
			return tune.Estimate{Value: float64(steps) * p.ESS.Value, SE: float64(steps) * p.ESS.SE}
		})
	}
	rate := tuningPanel(r, "acceptance rate", func(p tune.Point) tune.Estimate { return p.EAR })
	const ellipse = "if the posterior is an ellipse"
	solid := ellipse
	if r.Basis == tune.Measured {
		solid = "your posterior"
	}
	return Figure{Columns: 2, ExactName: solid, LimitName: ellipse, Panels: []Panel{efficiency, rate}}
}

func tuningPanel(r *tune.Report, label string, quantity func(tune.Point) tune.Estimate) Panel {
	points := func(curve []tune.Point) (all []Point) {
		for _, p := range curve {
			if y := quantity(p); !math.IsNaN(y.Value) { // an ellipse has no ESS
				all = append(all, Point{X: p.Scale, Y: y.Value, YSE: y.SE})
			}
		}
		return all
	}
	p := Panel{X: Axis{Label: "scale", Log: true}, Y: Axis{Label: label}}
	p.Series = []Series{{Style: blackRings, Exact: points(r.EllipseTrace)}}
	if r.Basis == tune.Measured {
		first, last := r.Curve[0].Scale, r.Curve[len(r.Curve)-1].Scale
		ellipse := slices.DeleteFunc(points(r.EllipseTrace), func(p Point) bool { return p.X < first || p.X > last })
		p.Series = []Series{{Style: blackRings, Limit: ellipse, Exact: points(r.MeasuredTrace), Simulated: points(r.Curve)}}
	}
	for i, mark := range tuningMarks(r.Advice) {
		if foot := (Point{X: mark.point.Scale}); foot.X > 0 {
			top := Point{X: foot.X, Y: quantity(mark.point).Value}
			p.Series = append(p.Series, Series{Name: mark.name, Style: i + 1, Exact: []Point{foot, top}, Quoted: []Point{top}})
		}
	}
	return p
}

type tuningMark struct {
	name  string
	point tune.Point
}

func tuningMarks(a *tune.Advice) []tuningMark {
	if a.IsCautious { // the curve is not trusted to say what a rule keeps
		return []tuningMark{{"safe choice", a.Point}}
	}
	return []tuningMark{
		{"best", a.Point},
		{fmt.Sprintf("scale 2.38/√d keeps %.0f%%", 100*a.UsualScale.Kept.Value), a.UsualScale.Point},
		{fmt.Sprintf("rate 0.234 keeps %.0f%%", 100*a.UsualRate.Kept.Value), a.UsualRate.Point},
	}
}
