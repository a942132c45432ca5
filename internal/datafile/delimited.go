package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// The dialect and the columns are judged from this much of the top of a file.
const (
	topLines = 200
	topBytes = 1 << 18
	minLines = 5
)

// delimited is a table of text.
type delimited struct {
	dialect
	lines   *lines
	cols    []column
	pending []row // read to judge the file, and not yet handed out
	current row
	last    []parsed // by column
}

// parsed is a field and its value. Most rows of a Metropolis chain repeat the one above, and
// comparing text is much faster than parsing it.
type parsed struct {
	text  []byte
	value float64
}

func newDelimited(r io.Reader) (table, error) {
	t := &delimited{lines: newLines(r)}
	top, err := readTop(t.lines)
	if err != nil {
		return nil, err
	}
	if t.dialect, err = findDialect(top); err != nil {
		return nil, err
	}
	rows := make([]row, len(top))
	for i, l := range top {
		rows[i] = row{l.number, t.split(nil, l.text)}
	}
	cols, start, err := t.findColumns(rows, t.lines.comment)
	if err != nil {
		return nil, err
	}
	t.cols, t.pending, t.last = cols, rows[start:], make([]parsed, len(cols))
	return t, nil
}

func readTop(lines *lines) ([]line, error) {
	var top []line
	for size := 0; len(top) < minLines || len(top) < topLines && size < topBytes; {
		l, err := lines.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		top = append(top, line{l.number, bytes.Clone(l.text)})
		size += len(l.text)
	}
	return top, nil
}

func (t *delimited) columns() []column   { return t.cols }
func (t *delimited) text(col int) []byte { return t.current.fields[col] }
func (t *delimited) where() string       { return fmt.Sprintf("line %d", t.current.line) }

func (t *delimited) next() error {
	if len(t.pending) > 0 {
		t.current, t.pending = t.pending[0], t.pending[1:]
	} else {
		l, err := t.lines.next()
		if err != nil {
			return err
		}
		t.current = row{l.number, t.split(t.current.fields[:0], l.text)}
	}
	if len(t.current.fields) != len(t.cols) {
		return t.mendWidth()
	}
	return nil
}

// mendWidth forgives a row whose width differs only by trailing separators.
func (t *delimited) mendWidth() error {
	r, width := &t.current, len(t.cols)
	if n := len(r.fields); n > width && filled(row{fields: r.fields[width:]}) == 0 {
		r.fields = r.fields[:width]
		return nil
	} else if n < width && !slices.ContainsFunc(t.cols[n:], func(c column) bool { return c.kind != unused }) {
		r.fields = append(r.fields, make([][]byte, width-n)...)
		return nil
	}
	return raggedError(r.line, len(r.fields), width)
}

func raggedError(line, got, want int) error {
	return fmt.Errorf("line %d has %d fields where the lines above have %d; mend or remove the row",
		line, got, want)
}

func (t *delimited) number(col int) (float64, error) {
	field, last := t.current.fields[col], &t.last[col]
	if len(field) > 0 && bytes.Equal(field, last.text) {
		return last.value, nil
	}
	x, err := t.parse(field)
	if err == nil {
		if len(field) < 64 { // so that odd files cannot fill memory
			last.text, last.value = append(last.text[:0], field...), x
		}
		return x, nil
	}
	text, mend := bare(field), "mend or remove the row"
	switch {
	case misspeltNumber.MatchString(text):
		mend = "write plain numbers, with no brackets, one kind of decimal mark and no thousands separator"
	case text != "" && name([]byte(text)) == t.cols[col].name:
		mend = "the header is repeated, so give the joined files one by one"
	}
	return 0, fmt.Errorf("%s, %s: %.40q is %w; %s", t.where(), label(t.cols, col), text, err, mend)
}
