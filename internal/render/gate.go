package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app/gate"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// A Gate is the result of the check command. Its JSON is a baseline, so it holds no times.
type Gate struct {
	Header
	Cells []gateCell `json:"cells"`
}

type gateCell struct {
	Name string `json:"name"`
	Cell
	Detectable *relativeErrors `json:"detectable,omitzero"`
	Repeat     string          `json:"repeat,omitzero"`

	elapsed time.Duration
}

type relativeErrors struct {
	EAR        Number `json:"ear"`
	ESJD       Number `json:"esjd"`
	ESS        Number `json:"ess_coordinate,omitzero"`
	DensityESS Number `json:"ess_density,omitzero"`
}

func (e *relativeErrors) of(m targets.Measure) *Number {
	if e == nil {
		return nil
	}
	return measure.Select(m, &e.EAR, &e.ESJD, &e.ESS, &e.DensityESS)
}

// NewGate gives the tests, and then the cells that have vanished.
func NewGate(r gate.Result) Gate {
	g := Gate{Header: NewHeader(r.Judgement)}
	for _, t := range r.Tests {
		detectable := &relativeErrors{}
		for m, size := range t.Detectable {
			*detectable.of(m) = Number(size)
		}
		g.Cells = append(g.Cells, gateCell{t.Name, OutcomeCell(t.Outcome), detectable, t.Repeat, t.Elapsed})
	}
	for _, old := range r.Vanished {
		g.Cells = append(g.Cells, gateCell{Name: old.Name, Repeat: r.Command, Cell: Cell{
			Target: old.Target, Proposal: old.Proposal, Noise: old.Noise, Dim: old.Dim, Axes: old.Axes, Scale: Ptr(old.Scale),
			Verdict: compare.Fail, Reason: "the cell is in the baseline, and has vanished from the suite",
		}})
	}
	return g
}

func (r Gate) comparison() Comparison {
	c := Comparison{Header: r.Header}
	for _, cell := range r.Cells {
		c.Cells = append(c.Cells, cell.Cell)
	}
	return c
}

// Table implements [Printable].
func (r Gate) Table(w io.Writer) {
	gateRows(w, r.Cells, measure.OfSteps())
	if withESS := slices.DeleteFunc(slices.Clone(r.Cells), func(c gateCell) bool { return c.ESS == nil }); len(withESS) > 0 {
		fmt.Fprintln(w)
		Wrap(w, "  ", withESS[0].ESS.Caption())
		gateRows(w, withESS, measure.OfRuns())
	}
	smallest, largest := math.Inf(1), 0.0
	for _, c := range r.Cells {
		for _, m := range c.Measures() {
			if size := c.Detectable.of(m); size != nil {
				smallest, largest = min(smallest, size.Float()), max(largest, size.Float())
			}
		}
	}
	for _, c := range r.Cells {
		if c.Verdict != compare.Pass {
			Wrap(w, "  * ", c.Name+": "+c.Reason+". To repeat:")
			fmt.Fprintln(w, "   ", c.Repeat)
		}
	}
	fmt.Fprintln(w)
	Wrap(w, "", fmt.Sprintf("The false-alarm rate is at most %g. The smallest error that would be caught 99 times in 100 "+
		"is %s in the most sensitive test and %s in the least.", r.Alpha, percent(smallest), percent(largest)))
	WriteVerdict(w, r.Verdict, r.comparison().Counts())
}

func gateRows(w io.Writer, cells []gateCell, measures []targets.Measure) {
	rows := [][]string{{"cell", "d"}}
	for _, m := range measures {
		rows[0] = append(rows[0], measure.Select(m, "exact EAR", "exact ESJD", Label(m), Label(m)), "z", "catches")
	}
	rows[0] = append(rows[0], "verdict")
	for _, c := range cells {
		row := []string{c.Name, Count(c.Dim)}
		for _, m := range measures {
			row = append(row, show.Digits(c.Of(m).Exact.Float(), 4), show.Z(c.Of(m).Z.Float()), percent(c.Detectable.of(m).Float()))
		}
		rows = append(rows, append(row, string(c.Verdict)))
	}
	Columns(w, "lrrrrrrrl", rows)
}

func percent(x float64) string {
	if !(x < math.Inf(1)) {
		return "-"
	}
	return show.Digits(100*x, 2) + "%"
}

// Records implements [Printable].
func (r Gate) Records() [][]string {
	records := r.comparison().records()
	records[0] = append(records[0], "name", "ear_detectable", "esjd_detectable", "repeat")
	for i, c := range r.Cells {
		ear, esjd := c.Detectable.of(targets.EAR), c.Detectable.of(targets.ESJD)
		records[i+1] = append(records[i+1], TextField(c.Name), ear.Field(), esjd.Field(), c.Repeat)
	}
	return appendESS(appendNoises(appendStates(records, r.Cells), r.Cells), r.Cells, true)
}
