package datafile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
)

// checkCoordinates looks at the values of the columns that remain, for any that no random walk
// Metropolis would have written as a coordinate. It leaves out those that cannot be one. Those that
// a faulty sampler could have written are left to the user, since to drop them might hide the fault.
func (a *assignment) checkCoordinates() error {
	if err := a.checkText(); err != nil || a.chosen || len(a.coordinates) == a.Dim {
		return err
	}
	doubts := a.doubtfulColumns()
	plausible := slices.DeleteFunc(slices.Clone(a.coordinates), func(col int) bool { return doubts[col] != "" })
	for _, col := range a.findDensityColumns(plausible) {
		a.coordinates, plausible = without(a.coordinates, col), without(plausible, col)
		a.note("The values in %s follow the target's density, so it is not a coordinate.", label(a.cols, col))
	}
	for _, col := range without(a.coordinates, plausible...) {
		if len(plausible) != a.Dim && !a.isFlag(col, plausible) {
			return a.doubtError(col, doubts[col], plausible)
		}
	}
	a.coordinates = plausible
	return nil
}

const (
	onlyWhole     = "holds only whole numbers"
	neverChanges  = "does not change when the others move"
	alwaysChanges = "changes even when the others repeat"
)

// word matches a name such as "scale", but not the x, x1 or theta[1] of a series of coordinates.
var word = regexp.MustCompile(`^\pL[\pL_. ]+\pL$`)

// doubtfulColumns says what is odd about each column that does not behave as a coordinate.
func (a *assignment) doubtfulColumns() map[int]string {
	doubts := map[int]string{}
	if !a.expectsMetropolis() {
		return doubts
	}
	// The fractional column that changes least shows at which steps the chain stayed put.
	steady, steadyMotion := absent, motion{}
	for _, col := range a.coordinates {
		if m := a.motion([]int{col}); a.isFractional(col) && m.moves >= enoughStays && (steady == absent || m.stays > steadyMotion.stays) {
			steady, steadyMotion = col, m
		}
	}
	if steady == absent {
		return doubts
	}
	for _, col := range a.coordinates {
		const largest = 1e4 // a larger number may be whole because it was printed to a few digits
		switch {
		case a.isConstant(col):
			if word.MatchString(a.cols[col].name) {
				doubts[col] = neverChanges
			}
		case a.isWhole(col) && a.all(col, func(x float64) bool { return math.Abs(x) < largest }):
			doubts[col] = onlyWhole
		case steadyMotion.stays >= enoughStays && a.motion([]int{steady, col}).stays <= steadyMotion.stays/50:
			doubts[col] = alwaysChanges
		}
	}
	return doubts
}

// isFlag reports whether a column is 1 at each move and 0 at each repeat, or the other way round.
func (a *assignment) isFlag(col int, state []int) bool {
	var seen [2][2]bool // by the flag, and by whether the state moved
	for from, to := range a.steps {
		flag := a.values[col][to]
		if flag != 0 && flag != 1 {
			return false
		}
		seen[int(flag)][min(1, a.changed(state, from, to))] = true
	}
	return seen == [2][2]bool{{true, false}, {false, true}} || seen == [2][2]bool{{false, true}, {true, false}}
}

func (a *assignment) doubtError(col int, doubt string, plausible []int) error {
	advice := ""
	if doubt != alwaysChanges && a.isWhole(col) && a.chain == absent {
		advice = `name it "chain" if it tells chains apart, or `
	}
	if doubt == onlyWhole && a.weight == absent && !a.hasRepeats(plausible) && !a.cycles(col) {
		advice += fmt.Sprintf("give --weights %s if it counts steps, or ", selectionOf(a.cols, col))
	}
	return fmt.Errorf("%s %s, so it may not be a coordinate; %sgive --columns %s to leave it out, or --dim %d to keep it",
		label(a.cols, col), doubt, advice, selectionOf(a.cols, plausible...), len(a.coordinates))
}

// checkText refuses to ignore words that show the rows to be interleaved.
func (a *assignment) checkText() error {
	for _, col := range a.spare {
		if a.chain == absent && a.isText(col) && a.cycles(col) && a.motion(a.coordinates).stays == 0 {
			return fmt.Errorf("%s repeats the same few words in turn; name it \"chain\" if it tells chains apart, "+
				"or \"variable\" if it tells variables apart", label(a.cols, col))
		}
	}
	return nil
}

var numberedChainName = anyOf(`(chain|walker)[_.: ]?\d+`)

// separateChains divides the coordinates among chains that stand side by side.
func (a *assignment) separateChains() error {
	cols, dim := a.coordinates, a.Dim
	a.states = [][]int{cols}
	if dim == 0 && !slices.ContainsFunc(cols, func(col int) bool { return !a.cols[col].is(numberedChainName) }) {
		dim = 1
	}
	all := a.motion(cols)
	if dim == 0 && a.cols[cols[0]].mayBeChain && all.apart() {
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
