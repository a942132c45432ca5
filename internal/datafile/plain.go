package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// A Table is a file taken as it stands: a row for each case, in which every column counts whatever its name.
type Table struct {
	Name   string    // of the file, for messages
	Names  []string  // of the columns; one without a name goes by its position, as "column 2"
	Values []float64 // row after row
}

// Rows returns the number of rows.
func (t *Table) Rows() int { return len(t.Values) / len(t.Names) }

// ReadTable reads a file with no rule and no guess. It leaves out only the row names that R and pandas write, and it
// reads TRUE and FALSE as 1 and 0. The path "-" is standard input.
func ReadTable(ctx context.Context, path string, stdin io.Reader) (*Table, error) {
	return unlessCancelled(ctx, func() (*Table, error) {
		in, done, err := openInput(path, stdin)
		if err != nil {
			return nil, err
		}
		defer done()
		t, err := readPlain(ctx, in, path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", inputName(path), err)
		}
		t.Name = inputName(path)
		return t, nil
	})
}

func readPlain(ctx context.Context, r io.Reader, path string) (*Table, error) {
	from, err := openPlain(r, path)
	if err != nil {
		return nil, err
	}
	var cols []int
	for col, c := range from.columns() {
		if c.kind != blank && !namesRows(from.columns(), col) {
			cols = append(cols, col)
		}
	}
	if cols == nil {
		return nil, errNoNumbers
	}
	t := &Table{Names: variables(from.columns(), cols)}
	return t, eachRow(ctx, from, func() error {
		if len(t.Values)+len(cols) > maxValues {
			return fmt.Errorf("the table has more than the limit of %d numbers; give a part of it", maxValues)
		}
		if len(t.Values)+len(cols) > cap(t.Values) { // append would copy a large table many more times, and touch all its room
			t.Values = append(make([]float64, 0, min(4*(len(t.Values)+len(cols)), maxValues)), t.Values...)
		}
		for _, col := range cols {
			x, err := numberOrTruth(from, col)
			if err != nil {
				return err
			}
			t.Values = append(t.Values, x)
		}
		return nil
	})
}

func numberOrTruth(t table, col int) (float64, error) {
	x, err := t.number(col)
	if !errors.Is(err, errNotNumber) {
		return x, err
	}
	switch text := bare(t.text(col)); {
	case strings.EqualFold(text, "true"):
		return 1, nil
	case strings.EqualFold(text, "false"):
		return 0, nil
	case t.columns()[col].kind == labels:
		return 0, fmt.Errorf("%s, %s: %.40q is text; write a number for each category, or remove the column", t.where(), label(t.columns(), col), text)
	}
	return 0, err
}

// openPlain takes an array's first axis for the rows, and sets the arrays of an archive side by side.
func openPlain(r io.Reader, path string) (table, error) {
	c, err := openContents(r, path)
	switch {
	case err != nil:
		return nil, err
	case c.text != nil:
		return newDelimited(c.text)
	case c.array != nil:
		return rowsOfArray(c.array)
	}
	j := &joined{}
	for _, f := range c.archive {
		if first := c.archive[0]; f.shape[0] != first.shape[0] {
			return nil, fmt.Errorf("the arrays %.40q and %.40q have %d and %d rows; save only arrays with a row for each case",
				first.name, f.name, first.shape[0], f.shape[0])
		}
		a, err := rowsOfArray(f)
		if err != nil {
			return nil, err
		}
		if err := j.add(a, true); err != nil {
			return nil, err
		}
	}
	return j, nil
}

func rowsOfArray(f *npyFile) (*array, error) {
	if f.rank > 2 {
		return nil, errors.New("the array has more than two axes; save it as rows × columns")
	}
	return newArray(f, axes{step: 0, dim: 1, chain: 2}, false)
}
