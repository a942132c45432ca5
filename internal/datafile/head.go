package datafile

import (
	"errors"
	"io"
	"math"
	"slices"
)

// head is the first rows of a table, from which its layout is judged.
type head struct {
	cols []column
	// values is by column and then row. A word in a column of text has a negative code of its own,
	// and any other field that is not a number is NaN.
	values [][]float64
	rows   int
	// previous is, for each row, the one before it in its chain, or absent.
	previous []int
	chains   int // how many have been seen, if a column labels them
}

// How much is read before the layout is judged. Reading stops early once there are minHeadRows,
// with enough steps that moved and that stayed.
const (
	minHeadRows, maxHeadRows = 200, 8192
	maxHeadValues            = 1 << 19
	enoughMoves, enoughStays = 64, 20
	headMoves                = 4 * enoughMoves // to find a column that is computed from dozens of others
)

// readHead leaves the table at its start.
func readHead(t table) (*head, error) {
	defer t.rewind()
	h := &head{cols: t.columns(), values: make([][]float64, len(t.columns()))}
	codes, moves, stays := map[string]float64{}, 0, 0
	for h.rows < maxHeadRows && h.rows*len(h.cols) < maxHeadValues && t.canPeek() &&
		(h.rows < minHeadRows || moves < headMoves || stays < enoughStays) {
		if err := t.next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		moved, stayed := 0, 0
		for col, above := range h.values {
			x := h.valueOrCode(t, col, codes)
			if h.rows > 0 && isFraction(x) && x != above[0] { // a setting, or a start that chains share
				if x == above[h.rows-1] {
					stayed = 1
				} else {
					moved = 1
				}
			}
			h.values[col] = append(above, x)
		}
		h.previous = append(h.previous, h.rows-1)
		h.rows, moves, stays = h.rows+1, moves+moved, stays+stayed
	}
	return h, nil
}

func (h *head) valueOrCode(t table, col int, codes map[string]float64) float64 {
	x, err := t.number(col)
	switch {
	case err == nil:
		return x
	case h.cols[col].kind != labels:
		return math.NaN()
	}
	word := bare(t.text(col))
	if codes[word] == 0 {
		codes[word] = -float64(len(codes) + 1)
	}
	return codes[word]
}

// followChains makes steps join the rows that have the same label in a column.
func (h *head) followChains(col int) {
	latest := map[float64]int{}
	for row, label := range h.values[col] {
		if above, found := latest[label]; found {
			h.previous[row] = above
		} else {
			h.previous[row] = absent
		}
		latest[label] = row
	}
	h.chains = len(latest)
}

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

// together reports whether the values plainly move at the same steps, as the coordinates of one
// Metropolis chain do. Rounding may hide a few moves.
func (m motion) together() bool { return 10*(m.mixed+1) <= min(m.stays, m.moves) }

// apart reports whether they plainly do not, as separate chains do not.
func (m motion) apart() bool { return m.mixed >= 10 && !m.together() }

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
	return 20*m.stays > m.moves+m.mixed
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
	if _, evenly := h.rises(col); evenly {
		return true
	}
	const shortestChain = 64
	var first stepNumbers // of the first chain, if others are stacked below it
	for _, x := range h.values[col] {
		// The labels of many chains that take turns also start again, but then no row repeats the one above.
		if x == first.first && first.count >= shortestChain && first.stride > 0 && h.hasRepeats(h.where(h.isFractional)) {
			break
		}
		first.add(x)
	}
	return first.count > 2 && first.stride > 0 && h.isWhole(col)
}

// changesOnlyAtRestarts reports whether a column keeps its value while a counter rises.
func (h *head) changesOnlyAtRestarts(col, counter int) bool {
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
	values := h.values[col]
	period := slices.Index(values[1:], values[0]) + 1
	return period > 1 && h.rows >= max(3*period, 12) && slices.Equal(values[period:], values[:h.rows-period])
}

// resembles reports whether two tables have the same columns, holding the same kinds of number.
func (h *head) resembles(other *head) bool {
	if !slices.Equal(h.cols, other.cols) {
		return false
	}
	for col := range h.cols {
		if !h.isConstant(col) && h.isFractional(col) != other.isFractional(col) {
			return false
		}
	}
	return true
}

// where returns the columns for which a condition holds.
func (h *head) where(holds func(col int) bool) (cols []int) {
	for col := range h.cols {
		if holds(col) {
			cols = append(cols, col)
		}
	}
	return cols
}

// without returns the columns that are not among the others.
func without(cols []int, others ...int) []int {
	sorted := slices.Sorted(slices.Values(others))
	return slices.DeleteFunc(slices.Clone(cols), func(col int) bool {
		_, found := slices.BinarySearch(sorted, col)
		return found
	})
}
