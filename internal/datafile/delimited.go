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
	description
	dialect
	lines     *lines
	kept      []row // the first rows, which can be read again
	keptBytes int
	count     int // rows handed out
	current   row
	spare     [][]byte // room for the fields of a row that is not kept
	last      []parsed // by column
}

// parsed is a field and its value. Most rows of a Metropolis chain repeat the one above, and
// comparing text is much faster than parsing it.
type parsed struct {
	text  []byte
	value float64
}

// longestRemembered keeps odd files from filling memory with the fields of one row.
const longestRemembered = 64

func newDelimited(r io.Reader) (*delimited, error) {
	t := &delimited{lines: newLines(r)}
	top, err := readTop(t.lines)
	if err != nil {
		return nil, err
	}
	t.dialect, err = findDialect(top)
	if err != nil {
		return nil, err
	}
	rows := make([]row, len(top))
	for i, l := range top {
		rows[i] = row{l.number, t.split(nil, l.text)}
	}
	cols, start, err := t.findColumns(rows, t.lines.comments)
	if err != nil {
		return nil, err
	}
	t.cols, t.kept, t.last = cols, rows[start:], make([]parsed, len(cols))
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

func (t *delimited) rewind() { t.count = 0 }
func (t *delimited) canPeek() bool {
	const mostBytes = 1 << 23
	hasRoom := t.count < maxHeadRows && t.keptBytes < mostBytes
	return t.count < len(t.kept) || t.count == len(t.kept) && hasRoom
}

func (t *delimited) text(col int) []byte { return t.current.fields[col] }
func (t *delimited) where() string       { return fmt.Sprintf("line %d", t.current.line) }

func (t *delimited) next() error {
	if t.count < len(t.kept) {
		t.current = t.kept[t.count]
	} else if l, err := t.lines.next(); err != nil {
		return err
	} else if t.canPeek() {
		t.current = row{l.number, t.split(nil, bytes.Clone(l.text))}
		t.kept, t.keptBytes = append(t.kept, t.current), t.keptBytes+len(l.text)+len(t.current.fields)*8
	} else {
		t.spare = t.split(t.spare[:0], l.text)
		t.current = row{l.number, t.spare}
	}
	t.count++
	if len(t.current.fields) != len(t.cols) {
		return t.forgiveWidth()
	}
	return nil
}

// forgiveWidth forgives a row whose width differs only by trailing separators.
func (t *delimited) forgiveWidth() error {
	r, width := &t.current, len(t.cols)
	n := len(r.fields)
	if n > width && filled(row{fields: r.fields[width:]}) == 0 {
		r.fields = r.fields[:width]
		return nil
	}
	if n < width && !slices.ContainsFunc(t.cols[n:], func(c column) bool { return c.kind != blank }) {
		r.fields = append(r.fields, make([][]byte, width-n)...)
		return nil
	}
	return raggedError(r.line, len(r.fields), width)
}

func raggedError(line, got, want int) error {
	return fmt.Errorf("line %d has %d fields where the lines above have %d; correct or remove the row",
		line, got, want)
}

func (t *delimited) number(col int) (float64, error) {
	field, last := t.current.fields[col], &t.last[col]
	if len(field) > 0 && bytes.Equal(field, last.text) {
		return last.value, nil
	}
	x, err := t.parse(field)
	if err == nil {
		if len(field) < longestRemembered {
			last.text, last.value = append(last.text[:0], field...), x
		}
		return x, nil
	}
	text, advice := bare(field), "correct or remove the row"
	switch {
	case misspeltNumber.MatchString(text):
		advice = "write plain numbers, with no brackets, one kind of decimal mark and no thousands separator"
	case text != "" && name([]byte(text)) == t.cols[col].name:
		advice = "the header is repeated, so give the joined files one by one"
	}
	return 0, fmt.Errorf("%s, %s: %.40q is %w; %s", t.where(), label(t.cols, col), text, err, advice)
}
