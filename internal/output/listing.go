package output

import (
	"io"
	"strconv"

	"github.com/rwmsim/rwmsim/targets"
)

// A Listing is the result of a dry run.
type Listing struct {
	Format int          `json:"format"`
	Cells  []ListedCell `json:"cells"`
}

// A ListedCell is a cell that a run would report.
type ListedCell struct {
	Cell
	Stored bool `json:"stored"` // so it would not be simulated
}

// NewListing lists cells, and whether each is stored.
func NewListing(cells []targets.Cell, stored func(i int) bool) Listing {
	l := Listing{Format: Version, Cells: make([]ListedCell, len(cells))}
	for i, cell := range cells {
		l.Cells[i] = ListedCell{WalkCell(cell.Walk), stored(i)}
		l.Cells[i].Scale = Ptr(cell.Scale)
	}
	return l
}

// Table implements [Printable].
func (l Listing) Table(w io.Writer) {
	cells := make([]Cell, len(l.Cells))
	for i, c := range l.Cells {
		cells[i] = c.Cell
	}
	Sections(w, cells, func(from, to int) {
		rows := [][]string{{"d", "scale", "state"}}
		for _, c := range l.Cells[from:to] {
			state := "to do"
			if c.Stored {
				state = "stored"
			}
			rows = append(rows, []string{Count(c.Dim), Short(c.Scale.Float(), 8), state})
		}
		Columns(w, "rll", rows)
	})
}

// Records implements [Printable].
func (l Listing) Records() [][]string {
	records := [][]string{append(CellHeader(), "stored")}
	for _, c := range l.Cells {
		records = append(records, append(c.CellFields(), strconv.FormatBool(c.Stored)))
	}
	return records
}

// Duration shows seconds to two digits, in the unit that suits them.
func Duration(seconds float64) string {
	const minute, hour, day = 60, 60 * 60, 24 * 60 * 60
	switch {
	case seconds < 100:
		return Short(seconds, 2) + " s"
	case seconds < 100*minute:
		return Short(seconds/minute, 2) + " minutes"
	case seconds < 2*day:
		return Short(seconds/hour, 2) + " hours"
	}
	return Short(seconds/day, 2) + " days"
}
