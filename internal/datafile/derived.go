package datafile

import (
	"math"
	"slices"

	"github.com/montanaflynn/stats"
	"gonum.org/v1/gonum/floats"
)

// This file finds derived quantities: columns that are computed from those before them, as Stan's transformed
// parameters are. It looks at the changes from move to move, since the states of a chain that is still coming in from
// its start can lie close to a line.

// leastSpareMoves is how many more moves than fitted terms show that a fit is no accident.
const leastSpareMoves = 30

// derivedColumns returns those of cols that rise and fall with one earlier column, or that are a sum of
// earlier columns, their squares and their logs. It also tries each column's own square and log, so it
// finds norms, products and ratios.
func (h *head) derivedColumns(cols []int) (derived []int) {
	var moves [][2]int
	for from, to := range h.steps {
		isZero := func(col int) bool { return h.values[col][from] == 0 || h.values[col][to] == 0 } // which has no log
		if len(moves) < headMoves && h.changed(cols, from, to) == len(cols) && !slices.ContainsFunc(cols, isZero) {
			moves = append(moves, [2]int{from, to})
		}
	}
	if len(moves) < leastSpareMoves {
		return nil
	}
	var earlier [][]float64 // the changes of each column that is not derived
	var terms orthonormalBasis
	allInProportion := true
	for _, col := range cols[:min(len(cols), len(moves))] {
		var changes [3][]float64
		for _, move := range moves {
			from, to := h.values[col][move[0]], h.values[col][move[1]]
			for k, change := range []float64{to - from, to*to - from*from, math.Log(math.Abs(to / from))} {
				changes[k] = append(changes[k], change)
			}
		}
		if len(terms) > 0 {
			allInProportion = allInProportion && floats.Dot(changes[0], terms[0]) > 0 && terms[:1].spans(changes[0])
		}
		follows := func(other []float64) bool { return isMonotone(changes[0], other) }
		if slices.ContainsFunc(earlier, follows) || slices.ContainsFunc(changes[:], terms.spans) {
			derived = append(derived, col)
			continue
		}
		earlier = append(earlier, changes[0])
		if len(terms) == 0 || len(terms)+len(changes)+leastSpareMoves <= len(moves)*2/3 {
			terms = terms.with(changes[:]...)
		}
	}
	if allInProportion { // one draw moves every coordinate, a common fault that must be left for the tests to find
		return nil
	}
	return derived
}

// isMonotone reports whether two series of changes always have the same sign, or always opposite ones.
func isMonotone(a, b []float64) bool {
	for i := range a {
		if a[i]*b[i] > 0 != (a[0]*b[0] > 0) {
			return false
		}
	}
	return true
}

type orthonormalBasis [][]float64

// residual returns what is left of v when its part in the span is taken away.
func (b orthonormalBasis) residual(v []float64) []float64 {
	left := slices.Clone(v)
	for _, unit := range b {
		floats.AddScaled(left, -floats.Dot(left, unit), unit)
	}
	return left
}

// spans allows for numbers that were saved to four digits. It goes by medians, since a fit can match the few huge
// jumps of a heavy tail by accident.
func (b orthonormalBasis) spans(v []float64) bool {
	return medianSize(b.residual(v)) < 5e-3*medianSize(v)
}

func medianSize(v []float64) float64 {
	sizes := make([]float64, len(v))
	for i, x := range v {
		sizes[i] = math.Abs(x)
	}
	median, _ := stats.Median(sizes) // v is never empty
	return median
}

// with extends the basis by Gram and Schmidt's method.
func (b orthonormalBasis) with(vectors ...[]float64) orthonormalBasis {
	for _, v := range vectors {
		left := b.residual(v)
		if length := floats.Norm(left, 2); length > 1e-8*floats.Norm(v, 2) { // and so not NaN
			floats.Scale(1/length, left)
			b = append(b, left)
		}
	}
	return b
}
