package datafile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// checkCoordinates looks at the values of the columns that remain, for any that no random walk
// Metropolis would have written as a coordinate. It leaves out those that cannot be one. Those that
// a faulty sampler could have written are left to the user, since to drop them might hide the fault.
func (a *assignment) checkCoordinates() error {
	if a.chosen || len(a.coordinates) == a.Dim {
		return nil
	}
	doubts := a.doubtfulColumns()
	undoubted := func() []int {
		return slices.DeleteFunc(slices.Clone(a.coordinates), func(col int) bool { return doubts[col] != "" })
	}
	densities := a.findDensityColumns(undoubted())
	if moving := slices.DeleteFunc(undoubted(), a.isConstant); densities == nil && len(moving) < len(undoubted()) {
		densities = a.findDensityColumns(moving)
	}
	for _, col := range densities {
		a.coordinates = without(a.coordinates, col)
		a.note("The values in %s follow the target's density, so it is not a coordinate.", label(a.cols, col))
	}
	if cols := undoubted(); a.expectsMetropolis() && len(cols) != a.Dim && len(cols) > a.MatrixDim {
		a.doubtRedundant(doubts, cols, densities != nil || a.density != absent)
	}
	plausible := undoubted()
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
	hardlyChanges = "hardly changes when the others move"
	alwaysChanges = "changes even when the others repeat"
	neverChanges  = "never changes"
	isComputed    = "is a function of the columns before it"
)

// word matches a name such as "scale", but not the x, x1 or theta[1] of a series of coordinates.
var word = regexp.MustCompile(`^\pL[\pL_. ]+\pL$`)

// doubtfulColumns says what is odd about each column that does not behave as a coordinate.
func (a *assignment) doubtfulColumns() map[int]string {
	doubts := map[int]string{}
	if !a.expectsMetropolis() {
		return doubts
	}
	typical, found := a.typicalColumn()
	if !found {
		return doubts
	}
	usual := a.motion([]int{typical})
	for _, col := range a.coordinates {
		const largest = 1e4 // a larger number may be whole because it was printed to a few digits
		switch {
		case a.isWhole(col) && !a.isConstant(col) && a.all(col, func(x float64) bool { return math.Abs(x) < largest }):
			doubts[col] = onlyWhole
		case 10*a.motion([]int{col}).moves < usual.moves:
			// A coordinate that is stuck is a common fault, so only a likely setting is doubted.
			if word.MatchString(a.cols[col].name) || a.weight != absent {
				doubts[col] = hardlyChanges
			}
		case usual.stays >= enoughStays && a.motion([]int{typical, col}).stays <= usual.stays/50:
			doubts[col] = alwaysChanges
		}
	}
	return doubts
}

// doubtRedundant adds the columns among cols that say nothing more than the others do.
func (a *assignment) doubtRedundant(doubts map[int]string, cols []int, hasDensity bool) {
	moving := slices.DeleteFunc(slices.Clone(cols), a.isConstant)
	const fewestMoves = 20
	if m := a.motion(moving); len(moving) == 0 || m.moves+m.mixed < fewestMoves {
		return
	}
	isFlat := len(moving) < len(cols) && a.isFlatOn(moving)
	for _, col := range without(cols, moving...) {
		// A coordinate that is never updated stays at its start, which is zero or a random draw. Any other
		// constant is more likely a setting, a flat prior beside the density, or a flat density itself.
		value := a.values[col][0]
		if _, digits := lastDigit(strconv.FormatFloat(value, 'e', -1, 64)); isFlat || digits <= 3 && (value != 0 || hasDensity) {
			doubts[col] = neverChanges
		}
	}
	if last := len(moving) - 1; last > 1 && a.lagsBehind(moving[last], moving[:last]) {
		doubts[moving[last]], moving = alwaysChanges, moving[:last]
	}
	for _, col := range a.derivedColumns(moving) {
		doubts[col] = isComputed
	}
}

// lagsBehind reports whether a column changes just after the state does, as one that describes the
// state before each step does.
func (h *head) lagsBehind(col int, state []int) bool {
	for from, to := range h.steps {
		if before := h.previous[from]; before != absent && h.changed([]int{col}, from, to) > h.changed(state, before, from) {
			return false
		}
	}
	return h.motion(state).together() && 2*h.motion([]int{col}).moves > h.motion(state).moves
}

// typicalColumn returns one that shows at which steps the chain moved: of the fractional columns that
// move, and that also repeat if any do, the one that moves a median number of times.
func (a *assignment) typicalColumn() (col int, found bool) {
	var moving, repeating []int
	moves := map[int]int{}
	for _, col := range a.coordinates {
		if m := a.motion([]int{col}); a.isFractional(col) && m.moves >= enoughStays {
			moving, moves[col] = append(moving, col), m.moves
			if m.stays >= enoughStays {
				repeating = append(repeating, col)
			}
		}
	}
	if repeating != nil {
		moving = repeating
	}
	if moving == nil {
		return absent, false
	}
	slices.SortStableFunc(moving, func(a, b int) int { return moves[a] - moves[b] })
	return moving[len(moving)/2], true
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
	if doubt == isComputed {
		return fmt.Errorf("%s %s, so they may not all be coordinates; give --columns with those that the sampler moves, such as %s, "+
			"or --dim %d to keep them all", label(a.cols, col), doubt, selectionOf(a.cols, plausible...), len(a.coordinates))
	}
	advice := ""
	if doubt == neverChanges {
		advice = "if it is one, the sampler never updates it; "
	}
	if doubt != alwaysChanges && doubt != neverChanges && a.isWhole(col) && a.chain == absent {
		advice = `name it "chain" if it tells chains apart, or `
	}
	if doubt == onlyWhole && a.weight == absent && !a.hasRepeats(plausible) && !a.cycles(col) {
		advice += fmt.Sprintf("give --weights %s if it counts steps, or ", selectionOf(a.cols, col))
	}
	return fmt.Errorf("%s %s, so it may not be a coordinate; %sgive --columns %s to leave it out, or --dim %d to keep it",
		label(a.cols, col), doubt, advice, selectionOf(a.cols, plausible...), len(a.coordinates))
}

func (h *head) derivedColumns(cols []int) (derived []int) {
	s := sample{values: pick(h.values, cols)}
	for from, to := range h.steps {
		if len(s.moves) < movesToFit(len(cols)) && h.changed(cols, from, to) > 0 {
			s.moves = append(s.moves, move{from, to})
		}
	}
	inProportion := true
	for k, f := range findFunctions(s) {
		if f.of != nil {
			derived = append(derived, cols[k])
		}
		inProportion = inProportion && (k == 0 || f.isLinear && len(f.of) == 1)
	}
	if inProportion {
		return nil
	}
	return derived
}
