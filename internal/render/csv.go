package render

import (
	"strconv"
	"strings"
)

// cellHeader names the columns of [Cell.cellFields].
func cellHeader() []string { return []string{"target", "proposal", "dim", "axes", "scale"} }

// cellFields returns the CSV fields that identify the cell.
func (c Cell) cellFields() []string {
	return []string{TextField(c.Target), TextField(c.Proposal), Count(c.Dim), TextField(c.Axes), c.Scale.Field()}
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
