package datafile

import (
	"errors"
	"fmt"
	"io"
	"math"
)

// Matrix is a square, exactly symmetric matrix, by rows.
type Matrix = [][]float64

// ReadMatrix reads a symmetric matrix, without its header and row names. Entries that mirror each
// other may differ by rounding in their last printed digit, and are then averaged.
func ReadMatrix(path string) (Matrix, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	m, err := readMatrix(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// entry is a number and how finely it was printed.
type entry struct {
	value  float64
	unit   float64
	digits int
}

func readMatrix(r io.Reader) (Matrix, error) {
	t, err := newTable(r)
	if err != nil {
		return nil, err
	}
	if a, ok := t.(*array); ok && a.ensemble {
		return nil, errors.New("the array has 3 axes; a matrix has 2")
	}
	rows, err := readEntries(t)
	if err != nil {
		return nil, err
	}
	if len(rows[0]) == len(rows)+1 && numbersItsRows(rows) {
		for i := range rows {
			rows[i] = rows[i][1:]
		}
	}
	if len(rows[0]) != len(rows) {
		return nil, fmt.Errorf("the matrix is not square: it has %d rows and %d columns of numbers; "+
			"give one row and one column for each dimension", len(rows), len(rows[0]))
	}
	return symmetrise(rows)
}

var errMatrixSize = fmt.Errorf("the matrix is larger than the limit of %d rows and columns; "+
	"for a diagonal one give its axes", MaxMatrixRows)

func readEntries(t table) ([][]entry, error) {
	var cols []int
	for col, c := range t.columns() {
		if c.kind != unused && c.kind != labels {
			cols = append(cols, col)
		}
	}
	if len(cols) == 0 {
		return nil, errNoNumbers
	}
	if len(cols) > MaxMatrixRows+1 { // one may yet prove to be row numbers
		return nil, errMatrixSize
	}
	var rows [][]entry
	for {
		switch err := t.next(); {
		case errors.Is(err, io.EOF):
			return rows, nil
		case err != nil:
			return nil, err
		case len(rows) == MaxMatrixRows:
			return nil, errMatrixSize
		}
		row := make([]entry, len(cols))
		for j, col := range cols {
			x, err := t.number(col)
			if err != nil {
				return nil, err
			}
			unit, digits := LastDigit(bare(t.text(col)))
			row[j] = entry{x, unit, digits}
		}
		rows = append(rows, row)
	}
}

// numbersItsRows reports whether the first column counts the rows, from 0 or from 1.
func numbersItsRows(rows [][]entry) bool {
	from := rows[0][0].value
	for i, row := range rows {
		if row[0].value != from+float64(i) {
			return false
		}
	}
	return len(rows) > 1 && (from == 0 || from == 1)
}

func symmetrise(rows [][]entry) (Matrix, error) {
	m := make(Matrix, len(rows))
	for i, row := range rows {
		m[i] = make([]float64, len(rows))
		for j, below := range row[:i+1] {
			above := rows[j][i]
			size := math.Sqrt(math.Abs(row[i].value)) * math.Sqrt(math.Abs(rows[j][j].value))
			gap := above.value - below.value
			if math.Abs(gap) > roundingGap(above, below, size) {
				return nil, fmt.Errorf("the matrix is not symmetric: row %d, column %d is %v, but row %d, "+
					"column %d is %v; give the whole covariance matrix, not a triangle or a Cholesky factor",
					j+1, i+1, above.value, i+1, j+1, below.value)
			}
			m[i][j] = below.value + gap/2
			m[j][i] = m[i][j]
		}
	}
	return m, nil
}

// roundingGap returns how far apart two printings of one number can be. size is the geometric mean
// of their diagonal entries.
func roundingGap(a, b entry, size float64) float64 {
	const (
		arithmetic = 1e-10 // inverting a matrix leaves more than the last of 17 digits in doubt
		coarsest   = 0.01  // 0.4 against 0.5 is a mistake, though they differ in the last digit
		slack      = 1.001 // 0.34 − 0.33 exceeds 0.01 in binary
	)
	gap := (a.unit + b.unit) / 2
	if min(a.digits, b.digits) < 3 { // "0.5" beside "0.503" has only lost its zeros
		gap = min(a.unit, b.unit)
	}
	return slack * min(max(gap, arithmetic*size), coarsest*size)
}
