package gate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/render"
)

// A Result is the gate's output. Saved as JSON, it is a baseline.
type Result struct {
	render.Header
	Cells []Cell `json:"cells"`
}

// A Cell is one test of the suite.
type Cell struct {
	Name string `json:"name"`
	render.Cell
	// Detectable is the relative error that would have failed the cell 99 times in 100.
	Detectable *relativeErrors `json:"detectable,omitzero"`
	// Repeat is the command that runs a cell again, where it did not pass.
	Repeat string `json:"repeat,omitzero"`
}

type relativeErrors struct {
	EAR  render.Number `json:"ear"`
	ESJD render.Number `json:"esjd"`
}

// A Run is what the gate judges.
type Run struct {
	Names    []string
	Results  []experiment.Result
	Exact    []theory.Values
	Baseline []Cell // or nil
	Alpha    float64
	Seed     uint64
	Command  string // repeats the run, once it is told which cell
}

// Unguarded names the cells that the baseline lacks.
func (run Run) Unguarded() []string {
	return slices.DeleteFunc(slices.Clone(run.Names), func(name string) bool {
		return slices.ContainsFunc(run.Baseline, func(c Cell) bool { return c.Name == name })
	})
}

// Judge gives the verdicts. With a baseline, half of alpha goes to the tests against it.
func (run Run) Judge() (Result, error) {
	if err := input.CheckAlpha(run.Alpha); err != nil {
		return Result{}, err
	}
	alpha := run.Alpha
	if run.Baseline != nil {
		alpha /= 2
	}
	report, err := compare.Judge(run.Results, run.Exact, alpha)
	if err != nil {
		return Result{}, err
	}
	r := Result{Header: render.NewHeader(compare.Pass, run.Alpha, run.Seed)}
	level := alpha / float64(3*len(report.Outcomes)) // the strictest of Holm's steps
	for i, o := range report.Outcomes {
		r.Cells = append(r.Cells, Cell{
			Name: run.Names[i], Cell: render.OutcomeCell(o), Detectable: &relativeErrors{detectable(o.EAR, level), detectable(o.ESJD, level)},
		})
	}
	r.Cells = againstBaseline(r.Cells, report.Outcomes, run.Baseline, alpha)
	for i := range r.Cells {
		c := &r.Cells[i]
		r.Verdict = r.Verdict.Worse(c.Verdict)
		switch {
		case c.Verdict == compare.Pass:
		case i < len(report.Outcomes):
			c.Repeat = fmt.Sprintf("%s --cell %s", run.Command, c.Name)
		default: // it is only in the baseline
			c.Repeat = run.Command
		}
	}
	return r, nil
}

func detectable(q compare.Quantity, level float64) render.Number {
	const z99 = 2.3263 // the normal's 99% point
	if math.IsNaN(q.P) {
		return render.Number(math.Inf(1))
	}
	return render.Number((infer.Critical(level, q.DF, q.Skewness) + z99) * q.SE / q.Exact)
}
