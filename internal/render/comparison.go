package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A Comparison is the result of the run command.
type Comparison struct {
	Header
	// Unfinished counts the cells of an incomplete study that are not among Cells.
	Unfinished int    `json:"unfinished,omitzero"`
	Cells      []Cell `json:"cells"`
}

// NewComparison gives a report's verdicts.
func NewComparison(report compare.Report, seed uint64) Comparison {
	c := Comparison{Header: NewHeader(report.Verdict, report.Alpha, seed)}
	c.Cells = make([]Cell, len(report.Outcomes))
	for i, o := range report.Outcomes {
		c.Cells[i] = OutcomeCell(o)
	}
	return c
}

// Table implements [Printable].
func (c Comparison) Table(w io.Writer) {
	sections(w, c.Cells, func(cells []Cell) {
		comparedRows(w, cells)
		formulaRows(w, cells)
	})
	if len(c.Cells) > 0 {
		fmt.Fprintln(w)
	}
	WriteVerdict(w, c.Verdict, c.Counts())
}

// comparedRows writes a row for each cell, and then the reasons for those that did not pass.
func comparedRows(w io.Writer, cells []Cell) {
	rows := [][]string{{"d", "scale", "EAR", "± se", "exact", "z", "ESJD", "± se", "exact", "z", "verdict"}}
	for _, c := range cells {
		rows = append(rows, slices.Concat(
			[]string{Count(c.Dim), show.Short(c.Scale.Float(), 4)}, c.EAR.columns(), c.ESJD.columns(), []string{string(c.Verdict)}))
	}
	Columns(w, "rlrlrrrlrrl", rows)
	for _, c := range cells {
		if c.Reason != "" {
			Wrap(w, "  * ", c.Place()+": "+c.Reason)
		}
	}
}

func (q Quantity) columns() []string {
	se := q.SE.Float()
	return []string{show.Within(q.Estimate.Float(), se), "± " + show.Digits(se, 2), show.Within(q.Exact.Float(), se), show.Z(q.Z.Float())}
}

// Counts says how many cells have each verdict, and under what settings.
func (c Comparison) Counts() string {
	counts, steps := map[compare.Verdict]int{}, 0.0
	for _, cell := range c.Cells {
		counts[cell.Verdict]++
		steps += float64(cell.Chains) * float64(cell.Steps)
	}
	var parts []string
	for _, verdict := range []compare.Verdict{compare.Fail, compare.Inconclusive, compare.Pass} {
		if counts[verdict] > 0 {
			parts = append(parts, show.Thousands(counts[verdict])+" "+string(verdict))
		}
	}
	if c.Unfinished > 0 {
		parts = append(parts, show.Thousands(c.Unfinished)+" unfinished")
	}
	return fmt.Sprintf("%s, %s (%s steps, %s)",
		show.Plural(len(c.Cells)+c.Unfinished, "cell"), strings.Join(parts, ", "), show.Short(steps, 2), c.Settings())
}

// Records implements [Printable].
func (c Comparison) Records() [][]string {
	records := [][]string{slices.Concat(cellHeader(), []string{"chains", "steps"}, quantityHeader("ear"), quantityHeader("esjd"),
		[]string{"final_states_p", "verdict", "reason", "seed", "stream"})}
	for _, cell := range c.Cells {
		finalStates := ""
		if cell.FinalStates != nil {
			finalStates = cell.FinalStates.P.Field()
		}
		records = append(records, slices.Concat(cell.cellFields(), []string{Count(cell.Chains), Count(cell.Steps)}, cell.EAR.fields(),
			cell.ESJD.fields(), []string{finalStates, string(cell.Verdict), TextField(cell.Reason), fmt.Sprint(c.Seed), Count(c.Stream)}))
	}
	return appendFormulaFields(records, c.Cells)
}
