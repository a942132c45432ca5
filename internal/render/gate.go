package render

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app/gate"
	"github.com/rwmsim/rwmsim/internal/base/show"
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
	EAR  Number `json:"ear"`
	ESJD Number `json:"esjd"`
}

// NewGate gives the tests, and then the cells that have vanished.
func NewGate(r gate.Result) Gate {
	g := Gate{Header: NewHeader(r.Judgement)}
	for _, t := range r.Tests {
		g.Cells = append(g.Cells, gateCell{t.Name, OutcomeCell(t.Outcome), &relativeErrors{Number(t.DetectableEAR), Number(t.DetectableESJD)}, t.Repeat, t.Elapsed})
	}
	for _, old := range r.Vanished {
		g.Cells = append(g.Cells, gateCell{Name: old.Name, Repeat: r.Command, Cell: Cell{
			Target: old.Target, Proposal: old.Proposal, Dim: old.Dim, Axes: old.Axes, Scale: Ptr(old.Scale),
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
	rows := [][]string{{"cell", "d", "exact EAR", "z", "catches", "exact ESJD", "z", "catches", "verdict"}}
	smallest, largest := math.Inf(1), 0.0
	for _, c := range r.Cells {
		ear, esjd := math.NaN(), math.NaN()
		if c.Detectable != nil {
			ear, esjd = float64(c.Detectable.EAR), float64(c.Detectable.ESJD)
			smallest, largest = min(smallest, ear, esjd), max(largest, ear, esjd)
		}
		rows = append(rows, []string{
			c.Name, Count(c.Dim), show.Digits(c.EAR.Exact.Float(), 4), show.Z(c.EAR.Z.Float()), percent(ear),
			show.Digits(c.ESJD.Exact.Float(), 4), show.Z(c.ESJD.Z.Float()), percent(esjd), string(c.Verdict),
		})
	}
	Columns(w, "lrrrrrrrl", rows)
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
		var ear, esjd *Number
		if c.Detectable != nil {
			ear, esjd = &c.Detectable.EAR, &c.Detectable.ESJD
		}
		records[i+1] = append(records[i+1], TextField(c.Name), ear.Field(), esjd.Field(), c.Repeat)
	}
	return appendNoises(appendStates(records, r.Cells), r.Cells)
}
