package figure

import (
	"fmt"

	"github.com/rwmsim/rwmsim/internal/tune"
)

// blackRings is the style in which the legend shows lines and markers that are not named by their colour.
const blackRings = 20

// Tuning draws ESJD and the acceptance rate against the scale, and marks the best scale and both rules
// of thumb. The report must have advice.
func Tuning(r *tune.Report) Figure {
	a := r.Advice
	marks := []struct {
		name  string
		point tune.Point
	}{
		{"best", a.Point},
		{fmt.Sprintf("scale 2.38/√d keeps %.0f%%", 100*a.UsualScale.Kept.Value), a.UsualScale.Point},
		{fmt.Sprintf("rate 0.234 keeps %.0f%%", 100*a.UsualRate.Kept.Value), a.UsualRate.Point},
	}
	panel := func(label string, quantity func(tune.Point) tune.Estimate) Panel {
		points := func(curve []tune.Point) (all []Point) {
			for _, p := range curve {
				all = append(all, Point{X: p.Scale, Y: quantity(p).Value, YSE: quantity(p).SE})
			}
			return all
		}
		p := Panel{X: Axis{Label: "scale", Log: true}, Y: Axis{Label: label}}
		p.Series = []Series{{Style: blackRings, Exact: points(r.EllipseTrace)}}
		if r.Basis == tune.Measured {
			p.Series = []Series{{Style: blackRings, Limit: points(r.EllipseTrace), Exact: points(r.MeasuredTrace), Simulated: points(r.Curve)}}
		}
		for i, mark := range marks {
			if foot := (Point{X: mark.point.Scale}); foot.X > 0 {
				top := Point{X: foot.X, Y: quantity(mark.point).Value}
				p.Series = append(p.Series, Series{Name: mark.name, Style: i + 1, Exact: []Point{foot, top}, Quoted: []Point{top}})
			}
		}
		return p
	}
	const ellipse = "if the posterior is an ellipse"
	solid := ellipse
	if r.Basis == tune.Measured {
		solid = "your posterior"
	}
	return Figure{Columns: 2, ExactName: solid, LimitName: ellipse, Panels: []Panel{
		panel("efficiency (ESJD)", func(p tune.Point) tune.Estimate { return p.ESJD }),
		panel("acceptance rate", func(p tune.Point) tune.Estimate { return p.EAR }),
	}}
}
