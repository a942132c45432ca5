package datafile

import (
	"fmt"
)

// Input past one of these limits is refused as soon as it is seen.
const (
	MaxLineBytes  = 8 << 20
	MaxColumns    = 100_000
	MaxChains     = 100_000 // in one file
	MaxMatrixRows = 2000
	maxValues     = 1 << 28 // in all the chains, where a repeated state counts once
	maxHeldBytes  = 1 << 30 // of a file that cannot be streamed
)

var errTooManyValues = fmt.Errorf("the chains' moves come to more than the limit of %d numbers; give a part of them", maxValues)

// kind is what a column holds, as judged from the top of the file.
type kind int

const (
	numbers kind = iota
	labels       // row names or other text
	blank        // no name and no values, as a trailing separator leaves
)

type column struct {
	name       string // "" without a header
	kind       kind
	stated     proposal // what the file or its writer says of it; it has no role if nothing is said
	isAdded    bool     // the file has no such column: it numbers the chains of an array, or of rows that take turns
	mayBeChain bool     // the table was rearranged, and the file did not say that this series is a variable
}

// table is a cursor over the rows of a file in any format.
type table interface {
	columns() []column
	// notes says, in sentences, how the file was rearranged.
	notes() []string
	// skipped lists what the file holds beside the table.
	skipped() []Unused
	// next moves to the next row. It returns io.EOF after the last.
	next() error
	// number returns a finite value of the current row.
	number(col int) (float64, error)
	// text returns a field as it was printed. It is valid until the next call.
	text(col int) []byte
	// where names the current row, as in "line 12".
	where() string
	// rewind goes back to before the first row, provided that canPeek held before each call of next.
	rewind()
	canPeek() bool
}

// description is the part of a table that does not change from row to row.
type description struct {
	cols      []column
	sentences []string
	others    []Unused
}

func (d *description) columns() []column { return d.cols }
func (d *description) notes() []string   { return d.sentences }
func (d *description) skipped() []Unused { return d.others }

func (d *description) skip(name, reason string) {
	d.others = append(d.others, Unused{name, NotSelected, reason})
}

func (d *description) note(format string, args ...any) {
	d.sentences = append(d.sentences, fmt.Sprintf(format, args...))
}

// namesRows reports whether a column is R's row names or pandas's index.
func namesRows(columns []column, col int) bool {
	return col == 0 && columns[0].kind == labels && columns[0].name == ""
}

// label names a column for a message.
func label(columns []column, col int) string {
	if name := columns[col].name; name != "" {
		return fmt.Sprintf("column %.40q", name)
	}
	return title(columns, col)
}

// title names a column for a list. It is "" for an absent one.
func title(columns []column, col int) string {
	switch {
	case col == absent:
		return ""
	case columns[col].name != "":
		return columns[col].name
	}
	return fmt.Sprintf("column %d", col+1)
}

// variables returns the names of some columns' variables.
func variables(columns []column, cols []int) []string {
	names := make([]string, len(cols))
	for i, col := range cols {
		names[i] = variable(title(columns, col))
	}
	return names
}

// addedChainColumn labels the chains of a file that has no column for them.
var addedChainColumn = column{name: "walker", isAdded: true}
