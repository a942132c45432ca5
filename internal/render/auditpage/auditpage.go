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
	Strongest                             *steptest.Picture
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
	const correct = "a correct sampler"
	var traces, states, jumps []figure.Panel
	e := r.Evidence
	for _, v := range e.Views {
		trace, state, jump := tracePanel(v), curvePanel(v.States, v.Name, "density"), curvePanel(v.Jumps, "jump in "+v.Name, "density")
		trace.Title, state.Title, jump.Title = v.Reason, v.Reason, v.Reason
		traces, states, jumps = append(traces, trace), append(states, state), append(jumps, jump)
	}
	target := "the target"
	if r.Settings.IsOwnModel() {
		target = "before its steps"
	}
	rate := curvePanel(e.Rate, "share of the steps made", "acceptance rate")
	v := view{
		AuditWords: render.NewAuditWords(r), Report: r, Strongest: e.Strongest, Traces: draw("draws", traces...), States: draw(target, states...),
		Jumps: draw(correct, jumps...), Steps: draw(correct, curvePanel(e.Lengths, "length of a move", "density"), rate),
	}
	if e.Strongest != nil {
		v.Picture = drawPicture(*e.Strongest)
	}
	if !math.IsNaN(r.Cell.Scale) {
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

// drawPicture sets what the test saw beside a level line, which is what a correct sampler keeps near or below.
func drawPicture(p steptest.Picture) []byte {
	level, observed := figure.Series{}, figure.Series{Name: "your sampler", Style: 1}
	for i, x := range p.X {
		level.Exact = append(level.Exact, figure.Point{X: x, Y: p.Threshold})
		if p.Quantity == "" {
			observed.Quoted = append(observed.Quoted, figure.Point{X: x, Y: p.Y[i]})
		} else {
			observed.Simulated = append(observed.Simulated, figure.Point{X: x, Y: p.Y[i], YSE: p.SE[i]})
		}
	}
	panel := figure.Panel{Series: []figure.Series{level, observed}}
	if p.Quantity == "" {
		panel.X, panel.Y = figure.Axis{Label: "steps tested", Log: true}, figure.Axis{Label: "size of z"}
		return figure.Figure{Columns: 1, Panels: []figure.Panel{panel}, ExactName: "rejected above this"}.SVG()
	}
	panel.X, panel.Y = figure.Axis{Label: p.Quantity, Signed: true}, figure.Axis{Label: "excess in 1,000 steps", Signed: true}
	return figure.Figure{Columns: 1, Panels: []figure.Panel{panel}, ExactName: "a correct sampler"}.SVG()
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
