package datafile

import (
	"math"
	"slices"
)

// This file holds the simple measures of a head's values, of which facts and signatures are made.

// steps yields each pair of rows that are neighbours in a chain.
func (h *head) steps(yield func(from, to int) bool) {
	for to, from := range h.previous {
		if from != absent && !yield(from, to) {
			return
		}
	}
}

// changed counts the columns that differ between two rows.
func (h *head) changed(cols []int, from, to int) (n int) {
	for _, col := range cols {
		if math.Abs(h.values[col][to]-h.values[col][from]) > 0 { // a NaN is reported later, with its line
			n++
		}
	}
	return n
}

// motion counts the steps at which all of some values stayed, all moved, or only some moved.
type motion struct{ stays, moves, mixed int }

func (m *motion) add(changed, of int) {
	switch changed {
	case 0:
		m.stays++
	case of:
		m.moves++
	default:
		m.mixed++
	}
}

// Among so many moves, and as many stays, rounding may hide one move of some values.
const stepsPerHiddenMove = 10

// together reports whether the values plainly move at the same steps, as the coordinates of one
// Metropolis chain do.
func (m motion) together() bool { return stepsPerHiddenMove*(m.mixed+1) <= min(m.stays, m.moves) }

// apart reports whether they plainly do not, as separate chains do not.
func (m motion) apart() bool {
	const fewestMixed = 10
	return m.mixed >= fewestMixed && !m.together()
}

func (h *head) motion(cols []int) (m motion) {
	for from, to := range h.steps {
		m.add(h.changed(cols, from, to), len(cols))
	}
	return m
}

// hasRepeats reports whether rows repeat often enough to be a sampler's rejections. A file that
// stores each state once may still repeat a few, as when a run is resumed.
func (h *head) hasRepeats(cols []int) bool {
	m := h.motion(cols)
	return m.stays*movesPerChanceRepeat > m.moves+m.mixed
}

// With more moves than this for each repeat, the repeats are not taken for rejections.
const movesPerChanceRepeat = 20

// moves returns the first steps at which any of some columns changed, up to a limit.
func (h *head) moves(cols []int, most int) (moves []move) {
	for from, to := range h.steps {
		if len(moves) < most && h.changed(cols, from, to) > 0 {
			moves = append(moves, move{from, to})
		}
	}
	return moves
}

// isSorted reports whether a column of fractions nearly always goes one way. A chain's values fall as often as they rise.
func (h *head) isSorted(col int) bool {
	const leastShare = 0.8 // a nested sampler's last rows are its live points, in any order
	rises, falls := 0, 0
	for from, to := range h.steps {
		if change := h.values[col][to] - h.values[col][from]; change > 0 {
			rises++
		} else if change < 0 {
			falls++
		}
	}
	return h.isFractional(col) && rises+falls >= enoughMoves && float64(max(rises, falls)) >= leastShare*float64(rises+falls)
}

// alwaysRises reports whether a column rises at each of many steps. A chain that is still climbing has rejections.
func (h *head) alwaysRises(col int) bool {
	steps := 0
	for from, to := range h.steps {
		if !(h.values[col][to] > h.values[col][from]) {
			return false
		}
		steps++
	}
	return steps >= enoughMoves
}

func (h *head) hasNegative(col int) bool {
	return slices.ContainsFunc(h.values[col], func(x float64) bool { return x < 0 })
}

func (h *head) isNamedStep(col int) bool {
	return h.cols[col].is(stepName) && h.cols[col].kind == numbers && !h.isFractional(col)
}

func (h *head) isFractional(col int) bool { return slices.ContainsFunc(h.values[col], isFraction) }

func (h *head) all(col int, holds func(x float64) bool) bool {
	return !slices.ContainsFunc(h.values[col], func(x float64) bool { return !holds(x) })
}

func (h *head) isWhole(col int) bool {
	return h.all(col, func(x float64) bool { return x == math.Trunc(x) })
}

func (h *head) isConstant(col int) bool {
	return h.all(col, func(x float64) bool { return x == h.values[col][0] })
}

// rises reports whether a column holds whole numbers that rise within each chain, and whether they
// do so by equal amounts.
func (h *head) rises(col int) (always, evenly bool) {
	values, steps, least, most := h.values[col], 0, math.Inf(1), 0.0
	for from, to := range h.steps {
		steps, least, most = steps+1, min(least, values[to]-values[from]), max(most, values[to]-values[from])
	}
	always = steps > 1 && least > 0 && h.isWhole(col)
	return always, always && least == most
}

// isCounter reports whether a column numbers the rows, of the file or of each chain.
func (h *head) isCounter(col int) bool {
	_, evenly := h.rises(col)
	return evenly || h.isWhole(col) && h.countsFirstChain(col)
}

// countsFirstChain reports whether a column rises evenly down the file until it starts again, as it does where
// chains are stacked with no label.
func (h *head) countsFirstChain(col int) bool {
	const shortestChain = 64
	var first stepNumbers
	for _, x := range h.values[col] {
		// The labels of many chains that take turns also start again, but then no row repeats the one above.
		restarts := x == first.first && first.count >= shortestChain && first.stride > 0
		if restarts && h.hasRepeats(h.where(h.isFractional)) {
			break
		}
		first.add(x)
	}
	return first.count > 2 && first.stride > 0
}

// labelsCounter reports whether a column holds whole numbers that change only where a counter starts again.
func (h *head) labelsCounter(col, counter int) bool {
	if !h.isWhole(col) || !h.isCounter(counter) {
		return false
	}
	for row := 1; row < h.rows; row++ {
		if h.values[col][row] != h.values[col][row-1] && h.values[counter][row] > h.values[counter][row-1] {
			return false
		}
	}
	return true
}

// cycles reports whether a column repeats a sequence of different values, as the labels of
// interleaved chains do.
func (h *head) cycles(col int) bool {
	const fewestPeriods, fewestRows = 3, 12
	values := h.values[col]
	period := slices.Index(values[1:], values[0]) + 1
	return period > 1 && h.rows >= max(fewestPeriods*period, fewestRows) && slices.Equal(values[period:], values[:h.rows-period])
}

// isSteadyKey reports whether a column's values come in turn or in long blocks, as those of a key do
// and those of a count or a flag do not.
func (h *head) isSteadyKey(col int) bool {
	values := h.values[col]
	blocks := slices.Compact(slices.Clone(values))
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	hasLongBlocks := h.rows > enoughMoves*len(blocks)
	return h.cycles(col) || len(blocks) == len(distinct) || hasLongBlocks
}
