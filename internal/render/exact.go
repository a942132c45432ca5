package render

import (
	"io"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/targets"
)

// ExactValues is the result of the exact command.
type ExactValues struct {
	Format int    `json:"format"`
	Cells  []Cell `json:"cells"`
}

// NewExactValues pairs cells with their values.
func NewExactValues(cells []targets.Cell, exact []theory.Values) ExactValues {
	result := ExactValues{Format: Version, Cells: make([]Cell, len(cells))}
	for i, cell := range cells {
		result.Cells[i] = exactCell(cell, exact[i])
	}
	return result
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
	})
}

// Records implements [Printable].
func (e ExactValues) Records() [][]string {
	records := [][]string{append(cellHeader(), "ear_exact", "esjd_exact")}
	for _, c := range e.Cells {
		records = append(records, append(c.cellFields(), c.EAR.Exact.Field(), c.ESJD.Exact.Field()))
	}
	return records
}
