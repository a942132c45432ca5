package datafile

import (
	"math"
	"slices"
)

// findNamedDensity finds the column of the log density by its name.
func (a *assignment) findNamedDensity() {
	for _, col := range a.spare {
		switch c := a.cols[col]; {
		case a.density != absent || c.kind != numbers:
		case c.is(logDensityName):
			a.density, a.densitySign = col, 1
		case c.is(minusLogDensityName):
			a.density, a.densitySign = col, -1
		}
	}
}

// findDensityColumns returns those of cols that are functions of the target's density at the others,
// whatever their names.
//
// The test is that a column rises and falls with the log density from one step to the next. So it
// finds any linear function of it, such as the deviance, and the density itself, and it is not upset
// by rounding or by a few huge jumps. A coordinate agrees about half of the time.
func (a *assignment) findDensityColumns(cols []int) []int {
	if a.LogDensity == nil || len(cols) == a.Dim {
		return nil
	}
	candidates := cols
	if len(cols) > 32 { // each try builds a target, and samplers put the density first or last
		candidates = slices.Concat(cols[:2], cols[len(cols)-2:])
	}
	for _, candidate := range candidates {
		// A file may hold the density twice, as a log posterior and a deviance.
		alike := slices.DeleteFunc(slices.Clone(cols), func(col int) bool {
			return !a.follows(col, func(row int) float64 { return a.values[candidate][row] }, closely)
		})
		if len(alike) > 0 && a.followsDensity(candidate, without(cols, alike...), closely) {
			return alike
		}
	}
	return nil
}

// How well a column must follow: the share of changes, after the first few, that may go the wrong way.
const (
	closely = 1.0 / 12
	roughly = 1.0 / 4 // as the density of a slightly wrong target does
)

// followsDensity reports whether a column follows the target's log density at the columns of state.
func (a *assignment) followsDensity(col int, state []int, tolerance float64) bool {
	logDensity := a.logDensityOfRows(state)
	return logDensity != nil && a.follows(col, logDensity, tolerance)
}

// isFlatOn reports whether the target's density, at the columns of state, is the same in every row.
func (a *assignment) isFlatOn(state []int) bool {
	logDensity := a.logDensityOfRows(state)
	for row := 1; logDensity != nil && row < a.rows; row++ {
		if logDensity(row) != logDensity(0) {
			return false
		}
	}
	return logDensity != nil
}

// logDensityOfRows returns the target's log density at the columns of state, or nil if there is no such target.
func (a *assignment) logDensityOfRows(state []int) func(row int) float64 {
	if a.LogDensity == nil || len(state) == 0 || a.Dim > 0 && a.Dim != len(state) {
		return nil
	}
	logDensity := a.LogDensity(variables(a.cols, state))
	if logDensity == nil {
		return nil
	}
	x := make([]float64, len(state))
	return func(row int) float64 {
		for i, col := range state {
			x[i] = a.values[col][row]
		}
		return logDensity(x)
	}
}

// follows reports whether a column goes up and down with a function of the row, or always against it.
func (h *head) follows(col int, f func(row int) float64, tolerance float64) bool {
	// A coin passes on the fewest changes twice in a million times, and less often on more. Fewer still,
	// as in a chain that seldom moves, will do only if they lie on a straight line.
	const fewest, most, fewestOnLine = 20, 256, 4
	leastSlope, mostSlope := math.Inf(1), math.Inf(-1)
	values := h.values[col]
	changes, with, against := 0, 0, 0
	// Rows of different chains would give the same few differences over and over, unless the chains
	// are so many that the head has hardly any steps.
	acrossChains := h.chains > h.rows/2
	for row := 1; row < h.rows && changes < most; row++ {
		from := h.previous[row]
		if acrossChains {
			from = row - 1
		}
		if from == absent || !(math.Abs(values[row]-values[from]) > 0) {
			continue
		}
		changes++
		slope := (f(row) - f(from)) / (values[row] - values[from])
		leastSlope, mostSlope = min(leastSlope, slope), max(mostSlope, slope)
		if slope > 0 {
			with++
		} else if slope < 0 {
			against++
		}
		if float64(changes-max(with, against)) > tolerance*(most-fewest) {
			return false
		}
	}
	if changes < fewest {
		return changes >= fewestOnLine && mostSlope-leastSlope < 0.01*math.Abs(leastSlope)
	}
	return float64(changes-max(with, against)) <= tolerance*float64(changes-fewest)
}
