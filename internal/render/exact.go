package render

import (
	"fmt"
	"io"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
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

// Table shows the digits that the theory's accuracy warrants.
func (e ExactValues) Table(w io.Writer) {
	sections(w, e.Cells, func(cells []Cell) {
		rows := [][]string{{"d", "scale"}}
		for _, c := range cells {
			rows = append(rows, []string{Count(c.Dim), show.Short(c.Scale.Float(), 8)})
		}
		for _, m := range cells[0].Measures() {
			rows[0] = append(rows[0], measure.Select(m, "EAR", "ESJD", "ESS: coordinate", "ESS: log density"))
			for i, c := range cells {
				rows[i+1] = append(rows[i+1], show.Digits(c.Of(m).Exact.Float(), measure.Select(m, 8, 8, 5, 5)))
			}
		}
		Columns(w, "rlllll"[:len(rows[0])], rows)
		if sizes := cells[0].ESS; sizes != nil {
			Wrap(w, "  ", sizes.Caption()+".")
			essReasons(w, cells)
		}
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
	records = appendNoises(appendFormulaFields(records, e.Cells), e.Cells)
	return appendESS(records, e.Cells, false)
}
