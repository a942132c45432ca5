package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// Matrix is a square, exactly symmetric matrix, by rows.
type Matrix = [][]float64

// namedMatrix is a matrix as a file holds it.
type namedMatrix struct {
	path  string
	names []string // nil if the file gives none
	rows  Matrix
}

// readMatrixFile returns no matrix for the path "".
func readMatrixFile(path string) (namedMatrix, error) {
	if path == "" {
		return namedMatrix{}, nil
	}
	f, err := Open(path)
	if err != nil {
		return namedMatrix{}, err
	}
	defer f.Close()
	m, err := readMatrix(f, path)
	if err != nil {
		return m, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// entry is a number and how finely it was printed.
type entry struct {
	value  float64
	unit   float64
	digits int
}

// readMatrix reads a symmetric matrix. Entries that mirror each other may differ by rounding in their
// last printed digit, and are then averaged.
func readMatrix(r io.Reader, path string) (m namedMatrix, err error) {
	t, err := openMatrixTable(r, path)
	if err != nil {
		return m, err
	}
	var cols []int
	for col, c := range t.columns() {
		if c.kind == numbers {
			cols = append(cols, col)
		}
	}
	rows, rowNames, err := readEntries(t, cols)
	if err != nil {
		return m, err
	}
	if len(cols) == len(rows)+1 && numbersItsRows(rows) {
		cols = cols[1:]
		for i := range rows {
			rows[i] = rows[i][1:]
		}
	}
	if len(cols) != len(rows) {
		return m, fmt.Errorf("the matrix is not square: it has %d rows and %d columns of numbers; "+
			"give one row and one column for each dimension", len(rows), len(cols))
	}
	m.path = path
	for _, col := range cols {
		m.names = append(m.names, t.columns()[col].name)
	}
	if positions, _ := matchNames(m.names, rowNames); positions != nil {
		rows = pick(rows, positions)
	} else if rowNames != nil && areAutomatic(m.names) {
		m.names = rowNames
	}
	if slices.Contains(m.names, "") {
		m.names = nil
	}
	m.rows, err = symmetrise(rows)
	return m, err
}

func openMatrixTable(r io.Reader, path string) (table, error) {
	c, err := openContents(r, path)
	switch {
	case err != nil:
		return nil, err
	case c.text != nil:
		return newDelimited(c.text)
	case len(c.archive) > 1:
		return nil, fmt.Errorf("the archive has %d arrays; save the matrix alone, with numpy.save", len(c.archive))
	case c.archive != nil:
		c.array = c.archive[0]
	}
	if c.array.rank == 3 {
		return nil, errors.New("the array has 3 axes; a matrix has 2")
	}
	if max(c.array.shape[0], c.array.shape[1]) > MaxMatrixRows+1 {
		return nil, errMatrixSize
	}
	return newArray(c.array, axes{step: 0, dim: 1, chain: 2}, false)
}

var errMatrixSize = fmt.Errorf("the matrix is larger than the limit of %d rows and columns; "+
	"for a diagonal one give its axes", MaxMatrixRows)

func readEntries(t table, cols []int) (rows [][]entry, rowNames []string, err error) {
	if len(cols) == 0 {
		return nil, nil, errNoNumbers
	}
	if len(cols) > MaxMatrixRows+1 { // one may yet prove to be row numbers
		return nil, nil, errMatrixSize
	}
	nameCol := slices.IndexFunc(t.columns(), func(c column) bool { return c.kind == labels })
	err = eachRow(context.Background(), t, func() error {
		if len(rows) == MaxMatrixRows {
			return errMatrixSize
		}
		if nameCol >= 0 {
			rowNames = append(rowNames, name(t.text(nameCol)))
		}
		row := make([]entry, len(cols))
		for j, col := range cols {
			x, err := t.number(col)
			if err != nil {
				return err
			}
			unit, digits := lastDigit(bare(t.text(col)))
			row[j] = entry{x, unit, digits}
		}
		rows = append(rows, row)
		return nil
	})
	return rows, rowNames, err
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
		fewDigits  = 3     // a number with fewer has probably lost its trailing zeros
		slack      = 1.001 // 0.34 − 0.33 exceeds 0.01 in binary
	)
	gap := (a.unit + b.unit) / 2
	if min(a.digits, b.digits) < fewDigits { // "0.5" beside "0.503" has only lost its zeros
		gap = min(a.unit, b.unit)
	}
	return slack * min(max(gap, arithmetic*size), coarsest*size)
}
