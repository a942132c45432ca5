package datafile

import (
	"fmt"
	"slices"
)

var (
	numberedChainName = anyOf(`(chain|walker)[_.: ]?\d+`)
	// These may name chains, or variables.
	numberedRunName = anyOf(`(c|ch|w|run|rep|seed|trace|sample)[_.: ]?\d+`)
)

// separateChains divides the coordinates among chains that stand side by side.
func (a *assignment) separateChains() error {
	cols, dim := a.coordinates, a.Dim
	a.states = [][]int{cols}
	if dim == 0 && !slices.ContainsFunc(cols, func(col int) bool { return !a.cols[col].is(numberedChainName) }) {
		dim = 1
	}
	all := a.motion(cols)
	if dim == 0 && all.apart() && (a.cols[cols[0]].mayBeChain || a.resemblesChainsSideBySide()) {
		return fmt.Errorf("its %d series move at different steps, so they may be chains or coordinates; give --dim 1 "+
			"if each is a chain, or else the dimension", len(cols))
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

// resemblesChainsSideBySide reports whether the columns' names do not say that they are variables, and the first and
// last move independently. The coordinates of one chain move together, even if rounding hides some moves, and those
// of a sampler that updates one coordinate in each step never do.
func (a *assignment) resemblesChainsSideBySide() bool {
	cols := a.coordinates
	first, last := cols[0], cols[len(cols)-1]
	if !a.expectsMetropolis() || a.chain != absent || !a.mayNameChain(first) || !a.mayNameChain(last) {
		return false
	}
	m := a.motion([]int{first, last})
	// If they are independent, the mixed steps are 2√(stays × moves), or more if their rates differ.
	return min(m.stays, m.moves) > 0 && m.mixed*m.mixed > m.stays*m.moves
}

func (h *head) mayNameChain(col int) bool {
	return automaticName.MatchString(h.cols[col].name) || h.cols[col].is(numberedRunName)
}
