package render

import (
	"io"
	"strconv"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A Listing is the result of a dry run.
type Listing struct {
	Format int          `json:"format"`
	Cells  []listedCell `json:"cells"`
}

// A listedCell is a cell that a run would report.
type listedCell struct {
	Cell
	Stored bool `json:"stored"` // so it would not be simulated
}

// NewListing lists a preview's cells.
func NewListing(p app.Preview) Listing {
	l := Listing{Format: Version, Cells: make([]listedCell, len(p.Cells))}
	for i, cell := range p.Cells {
		l.Cells[i] = listedCell{WalkCell(cell.Walk), p.Stored[i]}
		l.Cells[i].State = cell.Walk.State()
		l.Cells[i].Scale = Ptr(cell.Scale)
	}
	return l
}

// Table implements [Printable].
func (l Listing) Table(w io.Writer) {
	sections(w, l.Cells, func(cells []listedCell) {
		rows := [][]string{{"d", "scale", "work"}}
		for _, c := range cells {
			state := "to do"
			if c.Stored {
				state = "stored"
			}
			rows = append(rows, []string{Count(c.Dim), show.Short(c.Scale.Float(), 8), state})
		}
		Columns(w, "rll", rows)
	})
}

// Records implements [Printable].
func (l Listing) Records() [][]string {
	records := [][]string{append(cellHeader(), "stored")}
	for _, c := range l.Cells {
		records = append(records, append(c.cellFields(), strconv.FormatBool(c.Stored)))
	}
	return appendNoises(records, l.Cells)
}
