package datafile

import (
	"context"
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

func isInterleaved(s source) bool { return !s.labelsChains() && s.interleavedChains() > 1 }

func readInterleaved(_ context.Context, s source) (table, error) {
	cols := append(slices.Clone(s.table.columns()), addedChainColumn)
	return &interleaved{table: s.table, cols: cols, chains: s.interleavedChains()}, nil
}

// labelsChains reports whether a column already tells chains apart. A constant seed or run does not.
func (h *head) labelsChains() bool {
	col, err := findChainColumn(h)
	if err != nil {
		return true
	}
	return col != absent && (h.cols[col].is(chainName) || !h.isConstant(col))
}

// interleavedChains returns k if rejections show as repeats of the row k above instead of the last, or else 1.
func (h *head) interleavedChains() int {
	const (
		rowsPerRepeat = 50    // a sampler rejects more often than once in so many steps
		overNeighbour = 10    // how many times commoner the lag must be than a lag of 1
		cycleShare    = 0.995 // a sequence that repeats more often than this is stuck in a cycle
	)
	cols := filter(h.plainColumns(), func(col int) bool { return h.isFractional(col) && !h.isConstant(col) })
	if cols == nil {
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
	repeats, fewest := repeatsAtLag[best], max(enoughStays, h.rows/rowsPerRepeat, overNeighbour*repeatsAtLag[1])
	if repeats < fewest || float64(repeats) > cycleShare*float64(h.rows-best) {
		return 1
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
