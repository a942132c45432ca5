package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// row is a line from the top of a file, split into fields.
type row struct {
	line   int
	fields [][]byte
}

var errNoNumbers = errors.New("no rows of numbers were found; give CSV or .npy with one row a line")

// findColumns works out the columns from the top of a file: titles, then perhaps a header, then
// data. It returns the index of the first row of data. comments are those above the first line.
func (d dialect) findColumns(top []row, comments [][]byte) (columns []column, start int, err error) {
	width := d.usualWidth(top)
	start = slices.IndexFunc(top, func(r row) bool { return d.isData(r, width) })
	if start < 0 {
		return nil, 0, errNoNumbers
	}
	if len(top[start].fields) > MaxColumns {
		return nil, 0, fmt.Errorf("line %d has more than the limit of %d columns; write one row a line",
			top[start].line, MaxColumns)
	}
	named := start > 0 && isHeader(top[start-1], width)
	if !named && start+1 < len(top) && d.isNumberedHeader(top[start], top[start+1:]) {
		start++
	}
	data := top[start:]
	columns = make([]column, len(data[0].fields))
	var header [][]byte
	if start > 0 {
		header, err = d.fitHeader(top[start-1], data)
		if err != nil {
			return nil, 0, err
		}
		if header == nil && len(top[start-1].fields) == 1 { // perhaps a header with another separator
			comments = top[start-1].fields
		}
	}
	if header == nil {
		header = d.headerAmong(comments, data[0], start == 0)
	}
	for col := range columns {
		if header != nil {
			columns[col].name = name(header[col])
		}
		columns[col].kind = d.kindOf(data, col, columns[col].name != "")
	}
	// R leaves the name over its row names empty, and pandas the one over its index.
	startsWithGap := len(header) > 1 && columns[0].name == "" && columns[1].name != ""
	if startsWithGap && d.couldNameRows(data) {
		columns[0].kind = labels
	}
	return columns, start, nil
}

// isHeader tells a row of names from a title, which fills only one field.
func isHeader(r row, width int) bool { return len(r.fields) == width && filled(r) >= min(width, 2) }

// headerAmong returns the names in the first of some lines that has one for each column. Whoever writes
// a header by hand, as for numpy.savetxt, may separate it otherwise than the numbers.
func (d dialect) headerAmong(lines [][]byte, first row, isComment bool) [][]byte {
	width := len(first.fields)
	for width > 1 && bare(first.fields[width-1]) == "" { // trailing separators
		width--
	}
	for _, text := range lines {
		for _, separator := range []byte{',', ';', '\t', d.separator, ' '} {
			names := dialect{separator: separator}.split(nil, text)
			// A title is more likely than a header to be words with spaces between them.
			isUsualComment := isComment && (separator == d.separator || separator == ' ')
			isList := width > 1 && separator != ' ' && !isProse(row{fields: names})
			if len(names) == width && (isUsualComment || isList) {
				return append(names, make([][]byte, len(first.fields)-width)...)
			}
		}
	}
	return nil
}

// usualWidth returns the commonest count of fields among the rows that hold a number.
func (d dialect) usualWidth(top []row) int {
	seen, usual := map[int]int{}, 0
	for _, r := range top {
		if slices.ContainsFunc(r.fields, d.isNumber) {
			width := len(r.fields)
			seen[width]++
			if seen[width] >= seen[usual] {
				usual = width
			}
		}
	}
	return usual
}

// isData tells data from a title or a header. Damaged data counts, so that it is reported.
func (d dialect) isData(r row, width int) bool {
	values, words := 0, 0
	for _, field := range r.fields {
		switch _, err := d.parse(field); {
		case errors.Is(err, errNotNumber):
			words++
		case bare(field) != "":
			values++
		}
	}
	if d.separator == ' ' && words > 1 && words >= values {
		return false // a sentence
	}
	return values > 0 && (words == 0 || len(r.fields) == width || values > words+1)
}

// isNumberedHeader recognises the 0, 1, 2… that pandas gives to columns without names, and a
// 1, 2, 3… that is set apart by its quotes, by a gap above the row names, or by standing above
// rows with which it makes no square.
func (d dialect) isNumberedHeader(r row, below []row) bool {
	var counts []string
	for _, field := range r.fields {
		if d.isNumber(field) {
			counts = append(counts, bare(field))
		}
	}
	if len(counts) == len(r.fields) && len(counts) == len(below)+1 {
		return false // the first row of a square matrix
	}
	from, next := 0, below[0]
	hasGap := bare(r.fields[0]) == ""
	isOnlyOneQuoted := quoted(r.fields[len(r.fields)-1]) && !quoted(next.fields[len(next.fields)-1])
	headsManyRows := len(counts) > 1 && len(below) >= min(len(counts), minLines-1)
	isSetApart := hasGap || isOnlyOneQuoted || headsManyRows
	if isSetApart && len(counts) > 0 && counts[0] == "1" {
		from = 1
	}
	for i, count := range counts {
		if count != strconv.Itoa(from+i) {
			return false
		}
	}
	return len(counts) > 0
}

// fitHeader returns a name for each column, or nil if the row above the data is only a title.
func (d dialect) fitHeader(above row, data []row) ([][]byte, error) {
	names, width := above.fields, len(data[0].fields)
	for len(names) < width && bare(data[0].fields[len(names)]) == "" { // trailing separators
		names = append(names, nil)
	}
	for len(names) > width && bare(names[len(names)-1]) == "" {
		names = names[:len(names)-1]
	}
	switch {
	case len(names) == width && (filled(above) > 1 || width == 1 || bare(names[0]) == ""):
		return names, nil
	case len(names) == width-1 && d.lacksNameOverRowNames(names, data):
		return slices.Insert(slices.Clone(names), 0, nil), nil
	case filled(above) > 1 && d.separator != ' ' && !isProse(above):
		return nil, raggedError(data[0].line, width, len(names))
	}
	return nil, nil
}

// lacksNameOverRowNames recognises R's write.table. One bare word above a tiny table is more likely its title.
func (d dialect) lacksNameOverRowNames(names [][]byte, data []row) bool {
	const tinyRows = 2
	mayBeTitle := len(names) == 1 && !quoted(names[0]) && len(data) <= tinyRows
	return !mayBeTitle && d.couldNameRows(data) && startDistinctly(data)
}

// isProse reports whether a row has a field of several words, as a title with a comma does.
func isProse(r row) bool {
	return slices.ContainsFunc(r.fields, func(field []byte) bool {
		return !quoted(field) && slices.Contains([]byte(bare(field)), ' ')
	})
}

// couldNameRows reports whether the first column holds only text and whole numbers.
func (d dialect) couldNameRows(data []row) bool {
	return !slices.ContainsFunc(data, func(r row) bool {
		return d.isFraction(r.fields[0]) && !quoted(r.fields[0])
	})
}

// startDistinctly reports whether no two rows share their first field, as R demands of row names.
func startDistinctly(data []row) bool {
	seen := map[string]bool{}
	for _, r := range data {
		seen[string(r.fields[0])] = true
	}
	return len(seen) == len(data)
}

func (d dialect) kindOf(data []row, col int, named bool) kind {
	rows, values, blanks, words, rowNames := 0, 0, 0, 0, 0
	for _, r := range data {
		if col >= len(r.fields) {
			continue
		}
		rows++
		field := r.fields[col]
		isOnlyOneQuoted := quoted(field) && !quoted(r.fields[len(r.fields)-1])
		switch _, err := d.parse(field); {
		case col == 0 && !named && isOnlyOneQuoted:
			rowNames++
		case err == nil:
			values++
		case bare(field) == "":
			blanks++
		case errors.Is(err, errNotNumber) && !misspeltNumber.MatchString(bare(field)):
			words++
		}
	}
	switch {
	case blanks == rows && !named:
		return blank
	case rowNames == rows, words > 0 && values == 0:
		return labels
	}
	return numbers
}

func (d dialect) isNumber(field []byte) bool {
	_, err := d.parse(field)
	return err == nil
}

func (d dialect) isFraction(field []byte) bool {
	x, err := d.parse(field)
	return err == nil && x != math.Trunc(x)
}

func filled(r row) (n int) {
	for _, field := range r.fields {
		if bare(field) != "" {
			n++
		}
	}
	return n
}
