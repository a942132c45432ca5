package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var numberedChainName = anyOf(`(chain|walker)[_.: ]?\d+`)

// separateChains divides the coordinates among chains that stand side by side. It takes --dim, or names such as chain1, to
// say that they do. If they only seem to, it asks.
func (h *head) separateChains(cols []int) (states [][]int, err error) {
	dim, all, one := h.flags.Dim, h.motion(cols), [][]int{cols}
	if dim == 0 && !slices.ContainsFunc(cols, func(col int) bool { return !h.cols[col].is(numberedChainName) }) {
		dim = 1
	}
	if dim == 0 {
		if !all.apart() {
			return one, nil
		}
		if guess := h.resemblesChainsSideBySide(cols); guess > 0 || h.cols[cols[0]].mayBeChain {
			return nil, fmt.Errorf("its %d series move at different steps, so they may be several chains or one; give --dim %d "+
				"if they are chains side by side, or else the dimension", len(cols), max(guess, 1))
		}
		return one, nil
	}
	if dim == len(cols) || len(cols)%dim != 0 { // if the dimension is wrong, the caller says so
		return one, nil
	}
	if areCopies := slices.Equal(h.values[cols[0]], h.values[cols[dim]]); all.together() && !areCopies {
		return one, nil
	}
	// A row may hold one chain after another, or one coordinate after another.
	chains := len(cols) / dim
	byChain, byCoordinate := slices.Collect(slices.Chunk(cols, dim)), make([][]int, chains)
	for i, col := range cols {
		byCoordinate[i%chains] = append(byCoordinate[i%chains], col)
	}
	for _, states := range [][][]int{byChain, byCoordinate} {
		if dim == 1 || !slices.ContainsFunc(states, func(state []int) bool { return !h.motion(state).together() }) {
			return states, nil
		}
	}
	return one, nil
}

// resemblesChainsSideBySide returns the dimension of such chains, or 0. Their columns fall into equal groups that move
// independently. The coordinates of one chain move together, even if rounding hides some moves, and those of a sampler
// that updates one coordinate in each step never do. Single columns with names of their own are taken for variables.
func (h *head) resemblesChainsSideBySide(cols []int) (dim int) {
	first, last := cols[0], cols[len(cols)-1]
	isIndependent := func(col int) bool {
		m := h.motion([]int{first, col})
		// If the two are independent, the mixed steps number 2√(stays × moves), or more if their rates differ.
		return min(m.stays, m.moves) > 0 && m.mixed*m.mixed > m.stays*m.moves
	}
	if !h.flags.expectsMetropolis() || h.chain != absent || !isIndependent(last) {
		return 0
	}
	group := slices.DeleteFunc(slices.Clone(cols), isIndependent)
	isChain := h.motion(group).together()
	if len(group) == 1 {
		isChain = differOnlyInNumber(h.cols[first].name, h.cols[last].name)
	}
	if !isChain || len(cols)%len(group) != 0 {
		return 0
	}
	return len(group)
}

var numbering = regexp.MustCompile(`[_. ]?\d+`)

// differOnlyInNumber is true of V1 and V2, or run_1 and run_2, but not of the elements of a vector such as x[1] and x[2].
func differOnlyInNumber(a, b string) bool {
	return numbering.ReplaceAllString(a, "") == numbering.ReplaceAllString(b, "") && !strings.HasSuffix(a, "]")
}
