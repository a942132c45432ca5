// Package auditpage writes an audit's verdict and its evidence as one HTML page.
package auditpage

import (
	_ "embed"
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/figure"
	"github.com/rwmsim/rwmsim/internal/render/page"
)

//go:embed body.html
var body string

var layout = page.Must(body)

type view struct {
	render.Audit
	Setting                      string // what the heading leaves out
	Traces, States, Jumps, Steps []byte // SVG, or nil
	Tests                        []row
}

type row struct {
	audit.Test
	ZText, PText string
}

// Write writes the page of a report that has its evidence.
func Write(w io.Writer, r *audit.Report) error {
	const correct = "a correct sampler"
	var traces, states, jumps []figure.Panel
	e := r.Evidence
	for _, v := range e.Views {
		traces = append(traces, tracePanel(v))
		states = append(states, curvePanel(v.States, v.Name, "density"))
		jumps = append(jumps, curvePanel(v.Jumps, "jump in "+v.Name, "density"))
	}
	rate := curvePanel(e.Rate, "share of the steps made", "acceptance rate")
	v := view{
		Audit: render.NewAudit(r), Traces: draw("draws", traces...), States: draw("the target", states...),
		Jumps: draw(correct, jumps...), Steps: draw(correct, curvePanel(e.Lengths, "length of a move", "density"), rate),
	}
	if !r.Settings.AnySampler {
		v.Setting = fmt.Sprintf(", d = %d, scale %s", r.Cell.Walk.Dim(), show.Short(r.Cell.Scale, 4))
	}
	for _, t := range r.Tests {
		v.Tests = append(v.Tests, row{t, show.Z(t.Z), show.Short(t.P, 2)})
	}
	return layout.Write(w, "Audit of a sampler", v)
}

// draw leaves out the panels that have nothing to show.
func draw(lineName string, panels ...figure.Panel) []byte {
	panels = slices.DeleteFunc(panels, func(p figure.Panel) bool { return p.Series == nil })
	if len(panels) == 0 {
		return nil
	}
	return figure.Figure{Columns: max(len(panels), 2), Panels: panels, ExactName: lineName}.SVG()
}

func tracePanel(v audit.View) figure.Panel {
	p := figure.Panel{X: figure.Axis{Label: "draw"}, Y: figure.Axis{Label: v.Name, Signed: true}}
	for i, trace := range v.Traces {
		s := figure.Series{Name: fmt.Sprint("chain ", i+1), Style: i}
		for k, draw := range trace.Draws {
			s.Exact = append(s.Exact, figure.Point{X: draw, Y: trace.Values[k]})
		}
		p.Series, p.Y.Covers = append(p.Series, s), trace.Values[:1]
	}
	return p
}

func curvePanel(c audit.Curve, xLabel, yLabel string) figure.Panel {
	if c.X == nil {
		return figure.Panel{}
	}
	expected, observed := figure.Series{}, figure.Series{Name: "your sampler", Style: 1}
	for i, x := range c.X {
		expected.Exact = append(expected.Exact, figure.Point{X: x, Y: c.Expected[i]})
		observed.Simulated = append(observed.Simulated, figure.Point{X: x, Y: c.Observed[i], YSE: c.SE[i]})
	}
	return figure.Panel{X: figure.Axis{Label: xLabel, Signed: true, Covers: c.X[:1]}, Y: figure.Axis{Label: yLabel}, Series: []figure.Series{expected, observed}}
}
