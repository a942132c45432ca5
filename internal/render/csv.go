package render

import (
	"slices"
	"strconv"
	"strings"
)

// cellHeader names the columns of [Cell.cellFields].
func cellHeader() []string { return []string{"target", "proposal", "dim", "axes", "scale"} }

// cellFields returns the CSV fields that identify the cell.
func (c Cell) cellFields() []string {
	return []string{TextField(c.Target), TextField(c.Proposal), Count(c.Dim), TextField(c.Axes), c.Scale.Field()}
}

// appendColumn adds a column after the others, since programs may find those by position.
func appendColumn[C interface{ common() Cell }](records [][]string, cells []C, name string, field func(Cell) string) [][]string {
	records[0] = append(records[0], name)
	for i, c := range cells {
		records[i+1] = append(records[i+1], field(c.common()))
	}
	return records
}

func appendStates[C interface{ common() Cell }](records [][]string, cells []C) [][]string {
	return appendColumn(records, cells, "state", func(c Cell) string { return string(c.State) })
}

// appendNoises adds a column only if some cell has noise.
func appendNoises[C interface{ common() Cell }](records [][]string, cells []C) [][]string {
	if !slices.ContainsFunc(cells, func(c C) bool { return c.common().Noise > 0 }) {
		return records
	}
	return appendColumn(records, cells, "noise", func(c Cell) string { return Ptr(c.Noise).Field() })
}

// quantityHeader names the columns of [Quantity.fields].
func quantityHeader(name string) []string {
	return []string{name + "_estimate", name + "_se", name + "_exact", name + "_z", name + "_p"}
}

// fields returns the quantity's CSV fields.
func (q Quantity) fields() []string {
	return []string{q.Estimate.Field(), q.SE.Field(), q.Exact.Field(), q.Z.Field(), q.P.Field()}
}

// Count returns a CSV field that is empty for zero.
func Count(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// TextField keeps a user's text from being run as a formula by a spreadsheet.
func TextField(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}
