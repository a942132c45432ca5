package render

import (
	"fmt"
	"io"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// ExactValues is the result of the exact command.
type ExactValues struct {
	Format  int             `json:"format"`
	Verdict compare.Verdict `json:"verdict,omitzero"` // on a formula
	Cells   []Cell          `json:"cells"`
}

// NewExactValues gives exact values, with the tests of any formulas.
func NewExactValues(e app.ExactValues) ExactValues {
	return ExactValues{Version, e.Verdict, outcomeCells(e.Outcomes, 0)}
}

// Table shows eight digits, which the theory's accuracy warrants.
func (e ExactValues) Table(w io.Writer) {
	sections(w, e.Cells, func(cells []Cell) {
		rows := [][]string{{"d", "scale", "EAR", "ESJD"}}
		for _, c := range cells {
			rows = append(rows, []string{
				Count(c.Dim), show.Short(c.Scale.Float(), 8), show.Digits(c.EAR.Exact.Float(), 8), show.Digits(c.ESJD.Exact.Float(), 8),
			})
		}
		Columns(w, "rlll", rows)
		noteUnits(w, cells[0])
		formulaRows(w, cells)
	})
	if e.Verdict != "" {
		fmt.Fprintln(w)
		WriteVerdict(w, e.Verdict, "the formula was tested on "+show.Plural(len(e.Cells), "cell"))
	}
}

// Records implements [Printable].
func (e ExactValues) Records() [][]string {
	records := [][]string{append(cellHeader(), "ear_exact", "esjd_exact")}
	for _, c := range e.Cells {
		records = append(records, append(c.cellFields(), c.EAR.Exact.Field(), c.ESJD.Exact.Field()))
	}
	return appendNoises(appendFormulaFields(records, e.Cells), e.Cells)
}
