// Package auditpage writes an audit's verdict and its evidence as one HTML page.
package auditpage

import (
	_ "embed"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/figure"
	"github.com/rwmsim/rwmsim/internal/render/page"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

//go:embed body.html
var body string

var layout = page.Must(body)

type view struct {
	render.AuditWords
	*audit.Report
	Setting                               string // what the heading leaves out
	Picture, Traces, States, Jumps, Steps []byte // SVG, or nil
	Tests                                 []row
}

type row struct {
	audit.Test
	ZText, PText string
}

// Write writes the page of a report that has its evidence.
func Write(w io.Writer, r *audit.Report) error {
	e, target := r.Evidence, "the target"
	if r.Settings.IsOwnModel() {
		target = "before its steps"
	}
	var traces, states, jumps []figure.Panel
	for _, v := range e.Views {
		traces = append(traces, tracePanel(v))
		states = append(states, curvePanel(v.States, target, v.Name, "density"))
		jumps = append(jumps, curvePanel(v.Jumps, correct, "jump in "+v.Name, "density"))
	}
	lengths := curvePanel(e.Lengths, correct, "length of a move", "density")
	rate := curvePanel(e.Rate, correct, "share of the steps made", "acceptance rate")
	v := view{
		AuditWords: render.NewAuditWords(r), Report: r,
		Traces: draw(traces...), States: draw(states...), Jumps: draw(jumps...), Steps: draw(lengths, rate),
	}
	if e.Strongest != nil {
		v.Picture = figure.Figure{Columns: 1, Panels: []figure.Panel{picturePanel(*e.Strongest)}, NamesOnly: true}.SVG()
	}
	if !math.IsNaN(r.Cell.Scale) {
		v.Setting = fmt.Sprintf(", d = %d, scale %s", r.Cell.Walk.Dim(), show.Short(r.Cell.Scale, 4))
	}
	for _, t := range r.Tests {
		v.Tests = append(v.Tests, row{t, show.Z(t.Z), show.Short(t.P, 2)})
	}
	return layout.Write(w, "Audit of a sampler", v)
}

// The names of the series.
const correct, yours = "a correct sampler", "your sampler ± 2 standard errors"

// draw leaves out the panels that have nothing to show.
func draw(panels ...figure.Panel) []byte {
	panels = slices.DeleteFunc(panels, func(p figure.Panel) bool { return p.Series == nil })
	if len(panels) == 0 {
		return nil
	}
	return figure.Figure{Columns: max(len(panels), 2), Panels: panels, NamesOnly: true}.SVG()
}

func picturePanel(p steptest.Picture) figure.Panel {
	if p.Quantity != "" {
		panel := curvePanel(audit.Curve{X: p.X, Observed: p.Y, SE: p.SE, Expected: make([]float64, len(p.X))}, correct, p.Quantity, "excess in 1,000 steps")
		panel.Y.Signed = true
		return panel
	}
	threshold, z := figure.Series{Name: "rejected above this"}, figure.Series{Name: "your sampler", Style: 1, Joined: true}
	for i, steps := range p.X {
		threshold.Exact = append(threshold.Exact, figure.Point{X: steps, Y: p.Threshold})
		z.Simulated = append(z.Simulated, figure.Point{X: steps, Y: p.Y[i]})
	}
	return figure.Panel{X: figure.Axis{Label: "steps tested", Log: true}, Y: figure.Axis{Label: "size of z"}, Series: []figure.Series{threshold, z}}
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

func curvePanel(c audit.Curve, lineName, xLabel, yLabel string) figure.Panel {
	if c.X == nil {
		return figure.Panel{}
	}
	expected, observed := figure.Series{Name: lineName}, figure.Series{Name: yours, Style: 1}
	for i, x := range c.X {
		expected.Exact = append(expected.Exact, figure.Point{X: x, Y: c.Expected[i]})
		observed.Simulated = append(observed.Simulated, figure.Point{X: x, Y: c.Observed[i], YSE: c.SE[i]})
	}
	return figure.Panel{X: figure.Axis{Label: xLabel, Signed: true, Covers: c.X[:1]}, Y: figure.Axis{Label: yLabel}, Series: []figure.Series{expected, observed}}
}
