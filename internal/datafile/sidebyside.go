package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var numberedChainName = anyOf(`(chain|walker)[_.: ]?\d+`)

// separateChains divides the coordinates among chains that stand side by side.
func (a *assignment) separateChains() error {
	cols, dim := a.coordinates, a.Dim
	a.states = [][]int{cols}
	if dim == 0 && !slices.ContainsFunc(cols, func(col int) bool { return !a.cols[col].is(numberedChainName) }) {
		dim = 1
	}
	all := a.motion(cols)
	if dim == 0 && all.apart() {
		if guess := a.resemblesChainsSideBySide(); guess > 0 || a.cols[cols[0]].mayBeChain {
			return fmt.Errorf("its %d series move at different steps, so they may be several chains or one; give --dim %d "+
				"if they are chains side by side, or else the dimension", len(cols), max(guess, 1))
		}
	}
	if dim == 0 || dim == len(cols) || len(cols)%dim != 0 || all.together() && !slices.Equal(a.values[cols[0]], a.values[cols[dim]]) {
		return nil // if the dimension is wrong, the caller says so
	}
	// A row may hold one chain after another, or one coordinate after another.
	chains := len(cols) / dim
	byChain, byCoordinate := slices.Collect(slices.Chunk(cols, dim)), make([][]int, chains)
	for i, col := range cols {
		byCoordinate[i%chains] = append(byCoordinate[i%chains], col)
	}
	for _, states := range [][][]int{byChain, byCoordinate} {
		if dim == 1 || !slices.ContainsFunc(states, func(state []int) bool { return !a.motion(state).together() }) {
			a.states, a.density = states, absent
			a.note("Each row holds %d chains side by side.", chains)
			break
		}
	}
	return nil
}

// resemblesChainsSideBySide returns the dimension of such chains, or 0. Their columns fall into equal groups that move
// independently. The coordinates of one chain move together, even if rounding hides some moves, and those of a sampler
// that updates one coordinate in each step never do. Single columns with names of their own are taken for variables.
func (a *assignment) resemblesChainsSideBySide() (dim int) {
	cols := a.coordinates
	first, last := cols[0], cols[len(cols)-1]
	isIndependent := func(col int) bool {
		m := a.motion([]int{first, col})
		// If the two are independent, the mixed steps number 2√(stays × moves), or more if their rates differ.
		return min(m.stays, m.moves) > 0 && m.mixed*m.mixed > m.stays*m.moves
	}
	if !a.expectsMetropolis() || a.chain != absent || !isIndependent(last) {
		return 0
	}
	group := slices.DeleteFunc(slices.Clone(cols), isIndependent)
	dim = len(group)
	if len(cols)%dim != 0 || dim > 1 && !a.motion(group).together() || dim == 1 && !differOnlyInNumber(a.cols[first].name, a.cols[last].name) {
		return 0
	}
	return dim
}

var numbering = regexp.MustCompile(`[_. ]?\d+`)

// differOnlyInNumber is true of V1 and V2, or run_1 and run_2, but not of the elements of a vector such as x[1] and x[2].
func differOnlyInNumber(a, b string) bool {
	return numbering.ReplaceAllString(a, "") == numbering.ReplaceAllString(b, "") && !strings.HasSuffix(a, "]")
}
