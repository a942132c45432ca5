package datafile

import (
	"slices"
	"strconv"
)

// interleaved is a table whose rows take some chains in turn and do not say so, as those of emcee's
// get_chain(flat=True) do. It gains a last column named "walker".
type interleaved struct {
	table
	cols        []column
	chains, row int // the row counts from 1
}

func newInterleaved(t table, chains int) *interleaved {
	return &interleaved{table: t, cols: append(slices.Clone(t.columns()), column{name: "walker"}), chains: chains}
}

// interleavedChains returns k if rejections show as repeats of the row k above instead of the last, or else 1.
func (h *head) interleavedChains() int {
	cols := slices.DeleteFunc(possibleCoordinates(h), func(col int) bool { return !h.isFractional(col) || h.isConstant(col) })
	if len(cols) == 0 || slices.ContainsFunc(h.cols, func(c column) bool { return c.is(chainName) }) {
		return 1
	}
	repeatsAtLag, latest, best := map[int]int{}, map[float64]int{}, 1
	values := h.values[cols[0]]
	for row, x := range values {
		if above, found := latest[x]; found && x != values[0] { // chains may share their start
			lag := row - above
			repeatsAtLag[lag]++
			if repeatsAtLag[lag] > repeatsAtLag[best] {
				best = lag
			}
		}
		latest[x] = row
	}
	if repeatsAtLag[best] < max(enoughStays, h.rows/50, 10*repeatsAtLag[1]) || repeatsAtLag[best] > (h.rows-best)*199/200 {
		return 1 // the second is a sequence that is stuck in a cycle
	}
	return best
}

func (t *interleaved) columns() []column { return t.cols }

func (t *interleaved) notes() []string {
	chains := strconv.Itoa(t.chains)
	return append(t.table.notes(), "Rows repeat at a distance of "+chains+", so they are read as "+chains+" chains in turn.")
}

func (t *interleaved) rewind() {
	t.table.rewind()
	t.row = 0
}

func (t *interleaved) next() error {
	t.row++
	return t.table.next()
}

func (t *interleaved) number(col int) (float64, error) {
	if col == len(t.cols)-1 {
		return float64((t.row - 1) % t.chains), nil
	}
	return t.table.number(col)
}

func (t *interleaved) text(col int) []byte {
	if col == len(t.cols)-1 {
		return strconv.AppendInt(nil, int64((t.row-1)%t.chains), 10)
	}
	return t.table.text(col)
}
