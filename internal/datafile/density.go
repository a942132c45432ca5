package datafile

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"
)

// evidence is how well a column's values bear out that it is a density, a part of one, or a function of one.
type evidence int

const (
	noEvidence evidence = iota // it varies freely of the state, as a parameter does; or it was not tried
	tooFewRows                 // to tell
	suggested                  // the state explains a fair part of it, or the chain waits where it is high
	shown                      // it follows the target's density, the state explains nearly all of it, or it is not continuous
)

// The most that curved terms may leave of what a straight line leaves. See curvature.go.
const (
	shownShare     = 0.3
	suggestedShare = 0.8
)

// densityEvidence returns a function that judges the sum of some columns, given the columns of the state.
func (h *head) densityEvidence(state []int) func(cols ...int) evidence {
	state = filter(state, func(col int) bool { return h.missing[col] < h.rows })
	isDamaged := slices.ContainsFunc(state, func(col int) bool { return slices.ContainsFunc(h.values[col], math.IsNaN) })
	moving := filter(state, func(col int) bool { return !h.isConstant(col) })
	fit := sync.OnceValue(func() *curveFit { return newCurveFit(h, moving) })
	return func(cols ...int) evidence {
		isContinuous := func(col int) bool {
			return h.isFractional(col) && varietyOf(slices.Values(h.values[col])) == continuous
		}
		switch {
		case !slices.ContainsFunc(cols, isContinuous), h.followsDensity(cols[0], state), h.lagsBehind(cols[0], moving):
			return shown
		case state == nil:
			return noEvidence
		case isDamaged || fit() == nil: // a damaged row is reported later, with its line
			return tooFewRows
		}
		share := fit().shareLeft(func(row int) (sum float64) {
			for _, col := range cols {
				sum += h.values[col][row]
			}
			return sum
		})
		switch {
		case share <= shownShare:
			return shown
		case share <= suggestedShare || len(cols) == 1 && h.lengthensWaits(cols[0]):
			return suggested
		}
		return noEvidence
	}
}

// lengthensWaits reports whether the chain stays longer where a column is higher. That shows a particle filter's estimate
// of the log density, whose noise can hide its curve: a chain keeps a lucky overestimate for long. A parameter has a
// say in the wait only through its own part of the density.
func (h *head) lengthensWaits(col int) bool {
	// A skewed parameter among four has a correlation of about 0.1, and a noise of 1.2 gives 0.4. Between them, we ask.
	const mostForAParameter = 0.17
	values, waited := h.values[col], make([]float64, h.rows)
	var levels, logWaits []float64
	for row, from := range h.previous[:h.rows] {
		switch {
		case from == absent:
		case values[row] == values[from]:
			waited[row] = waited[from] + 1
		default:
			levels, logWaits = append(levels, values[from]), append(logWaits, math.Log1p(waited[from]))
		}
	}
	chance := 2 / math.Sqrt(float64(len(levels)))
	return stat.Correlation(levels, logWaits, nil) > mostForAParameter+chance
}

// isEvidentDensity reports whether the values alone, with no name to go by, show that a column is a density.
func (h *head) isEvidentDensity(col int, state []int) bool {
	return len(state) > 0 && h.isFractional(col) && !h.isConstant(col) && h.densityEvidence(state)(col) == shown
}

// findDensityColumns returns those of cols that are functions of the target's density at the others,
// whatever their names.
//
// The test is that a column rises and falls with the log density from one step to the next. So it
// finds any linear function of it, such as the deviance, and the density itself, and it is not upset
// by rounding or by a few huge jumps. A coordinate agrees about half of the time.
func (h *head) findDensityColumns(cols []int) []int {
	const mostTries = 32 // each builds a target
	if h.flags.LogDensity == nil || len(cols) == h.flags.Dim {
		return nil
	}
	candidates := cols
	if len(cols) > mostTries { // samplers put the density first or last
		candidates = slices.Concat(cols[:2], cols[len(cols)-2:])
	}
	for _, candidate := range candidates {
		// A file may hold the density twice, as a log posterior and a deviance.
		alike := slices.DeleteFunc(slices.Clone(cols), func(col int) bool {
			return !h.follows(col, func(row int) float64 { return h.values[candidate][row] })
		})
		if len(alike) > 0 && h.followsDensity(candidate, without(cols, alike...)) {
			return alike
		}
	}
	return nil
}

// followsDensity reports whether a column follows the target's log density at the columns of state.
func (h *head) followsDensity(col int, state []int) bool {
	logDensity := h.logDensityOfRows(state)
	return logDensity != nil && h.follows(col, logDensity)
}

// isFlatOn reports whether the target's density, at the columns of state, is the same in every row.
func (h *head) isFlatOn(state []int) bool {
	logDensity := h.logDensityOfRows(state)
	for row := 1; logDensity != nil && row < h.rows; row++ {
		if logDensity(row) != logDensity(0) {
			return false
		}
	}
	return logDensity != nil
}

// logDensityOfRows returns the target's log density at the columns of state, or nil if there is no such target.
func (h *head) logDensityOfRows(state []int) func(row int) float64 {
	hasOtherDim := h.flags.Dim > 0 && h.flags.Dim != len(state)
	if h.flags.LogDensity == nil || len(state) == 0 || hasOtherDim {
		return nil
	}
	logDensity := h.flags.LogDensity(variables(h.cols, state))
	if logDensity == nil {
		return nil
	}
	x := make([]float64, len(state))
	return func(row int) float64 {
		for i, col := range state {
			x[i] = h.values[col][row]
		}
		return logDensity(x)
	}
}

// follows reports whether a column goes up and down with a function of the row, or always against it.
func (h *head) follows(col int, f func(row int) float64) bool {
	// A coin passes on the fewest changes twice in a million times, and less often on more. Fewer still,
	// as in a chain that seldom moves, will do only if they lie on a straight line.
	const fewest, most, fewestOnLine = 20, 256, 4
	const (
		tolerance   = 1.0 / 12 // the share of changes, after the fewest, that may go the wrong way
		slopeSpread = 0.01     // how much slopes may differ along a straight line
	)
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
		return changes >= fewestOnLine && mostSlope-leastSlope < slopeSpread*math.Abs(leastSlope)
	}
	return float64(changes-max(with, against)) <= tolerance*float64(changes-fewest)
}
