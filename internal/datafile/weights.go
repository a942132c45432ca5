package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// weighting is what a column of weights means.
type weighting int

const (
	unweighted    weighting = iota
	counts                  // the steps for which the chain stayed at the row's state
	untilNextStep           // step numbers, in a file that has a row only for each move
	importance
	logImportance
)

// findWeights settles the column of weights and its meaning.
func (a *assignment) findWeights() (err error) {
	switch a.Weights {
	case "":
		a.weight, err = a.guessWeights()
	case "none":
		if col, _ := a.guessWeights(); col != absent && !a.chosen {
			a.leaveOutWeights(col)
		}
		return nil
	default:
		a.weight, err = a.chosenWeights()
	}
	if err != nil {
		return err
	}
	if a.weight == absent {
		return a.checkGaps()
	}
	if !a.chosen {
		a.leaveOutWeights(a.weight)
	}
	name := label(a.cols, a.weight)
	switch rises, _ := a.rises(a.weight); {
	case a.cols[a.weight].is(logWeightName):
		a.weighting = logImportance
	case a.unitOfCounts(a.weight) > 0:
		a.weighting, a.countUnit = counts, a.unitOfCounts(a.weight)
		a.note("Each row is repeated as often as %s says, in units of %.6g.", name, a.countUnit)
		return nil
	case a.isFractional(a.weight):
		a.weighting = importance
	case a.Weights != "" && (a.weight == a.step || rises):
		a.weighting, a.step, a.stepIsNamed = untilNextStep, a.weight, true
		a.note("Each row is repeated until the next step number in %s.", name)
		return nil
	default:
		a.weighting = counts
		a.note("Each row is repeated as often as %s says.", name)
		return nil
	}
	if !a.AnyDraws {
		return fmt.Errorf("%s holds importance weights, not counts of steps, so the chain cannot be rebuilt; give the "+
			"chain from before it was reweighted, or --weights none if every step has its own row", name)
	}
	a.note("The draws are weighted by %s.", name)
	return nil
}

func (a *assignment) chosenWeights() (int, error) {
	cols, err := selectColumns(a.cols, "--weights", a.Weights)
	switch {
	case err != nil:
		return absent, err
	case len(cols) > 1:
		return absent, errors.New("--weights: give one column")
	case !slices.Contains(a.spare, cols[0]) || cols[0] == a.chain:
		return absent, fmt.Errorf("--weights: %s is a coordinate or labels the chains; give another", label(a.cols, cols[0]))
	}
	return cols[0], nil
}

// guessWeights returns the column that its name or its place shows to hold weights, if any.
func (a *assignment) guessWeights() (int, error) {
	for _, col := range without(a.spare, a.chain, a.step) {
		c, isPositive := a.cols[col], a.all(col, func(x float64) bool { return !(x < 0) })
		switch {
		case c.kind != numbers:
		case c.is(logWeightName) && a.AnyDraws:
			return col, nil
		case !isPositive:
		case c.is(weightName) && (col+1 == a.density && a.densitySign < 0 || a.couldCount(col) || a.unitOfCounts(col) > 0),
			c.is(countName) && a.couldCount(col) && !a.isConstant(col) && a.isShapedLikeStays(col),
			a.standsFirst(col) && a.looksLikeGetDist(col):
			return col, nil
		case c.is(weightName) && a.isFractional(col) && (a.chosen || a.Dim != len(a.coordinates)):
			return absent, fmt.Errorf("%s may hold importance weights or be a parameter; give --weights %s if it "+
				"holds weights, and --weights none if not", label(a.cols, col), selectionOf(a.cols, col))
		}
	}
	return absent, nil
}

// couldCount reports whether a column could hold the lengths of a chain's stays: it has whole
// numbers, and the rows do not also repeat.
func (a *assignment) couldCount(col int) bool {
	return !a.isFractional(col) && (a.all(col, func(x float64) bool { return x == 1 }) ||
		!a.hasRepeats(without(a.coordinates, col)))
}

// unitOfCounts returns the weight of one step, if a column holds counts that were divided by their sum.
// Otherwise it returns 0.
func (a *assignment) unitOfCounts(col int) float64 {
	unit := slices.Min(a.values[col])
	if !a.isFractional(col) || !(unit > 0) || a.rows < enoughMoves || a.hasRepeats(without(a.coordinates, col)) ||
		!a.all(col, func(x float64) bool { _, isCount := countOf(x, unit); return isCount }) {
		return 0
	}
	return unit
}

// countOf returns a weight as a whole number of units, if it is one to about four digits.
func countOf(weight, unit float64) (count float64, isCount bool) {
	count = math.Round(weight / unit)
	return count, math.Abs(weight/unit-count) <= min(1e-4*count, 0.1)
}

// isShapedLikeStays tells stays from other counts and labels by their shape. In a Metropolis chain a stay
// is at least one step long, its length goes up and down, and one step is the likeliest.
func (a *assignment) isShapedLikeStays(col int) bool {
	values := a.values[col]
	return slices.Min(values) == 1 && !slices.IsSorted(values) && !a.cycles(col)
}

// standsFirst reports whether a column is the first of several in a file that has no real names.
func (a *assignment) standsFirst(col int) bool {
	return col+1 < len(a.cols) && automaticName.MatchString(a.cols[col].name) &&
		automaticName.MatchString(a.cols[col+1].name) && (col == 0 || col == 1 && a.cols[0].kind == labels)
}

// looksLikeGetDist recognises the form that GetDist, CosmoMC and MontePython share. It has no header,
// and each row is a weight, minus the log density, and the state.
func (a *assignment) looksLikeGetDist(col int) bool {
	if state := without(a.coordinates, col); a.couldCount(col) && a.isShapedLikeStays(col) {
		return slices.ContainsFunc(state, a.isFractional)
	}
	return !a.cycles(col) && a.followsDensity(col+1, without(a.coordinates, col, col+1), closely)
}

// leaveOutWeights takes the weights from the coordinates, with the log density that follows them in
// GetDist's form. A file of counts and states alone looks much the same, so there must be no sign
// that the second column is a coordinate.
func (a *assignment) leaveOutWeights(col int) {
	a.coordinates = without(a.coordinates, col)
	second, state := col+1, without(a.coordinates, col+1)
	switch {
	case !a.standsFirst(col) || len(state) == 0 || len(state) == len(a.coordinates) || a.Dim == len(a.coordinates):
		return
	case a.Dim == 0 && a.LogDensity != nil && !a.isConstant(second) && a.rows >= enoughMoves &&
		!a.followsDensity(second, state, roughly) && a.LogDensity(variables(a.cols, a.coordinates)) != nil:
		return
	}
	a.note("As in GetDist's files, %s is taken to be minus the log density. If it is a coordinate, give --columns %s.",
		label(a.cols, second), selectionOf(a.cols, a.coordinates...))
	a.coordinates, a.density, a.densitySign = state, second, -1
}

// checkGaps refuses a file that has a row only for each move, beside the step at which it came.
// Either the writer saved space, or the sampler forgot its rejections.
func (a *assignment) checkGaps() error {
	if !a.stepIsNamed || !a.expectsMetropolis() || a.rows < enoughMoves || a.hasRepeats(a.coordinates) {
		return nil
	}
	uneven := 0
	values := a.values[a.step]
	for from, to := range a.steps {
		if before := a.previous[from]; before != absent && values[to]-values[from] != values[from]-values[before] {
			uneven++
		}
	}
	if rises, _ := a.rises(a.step); !rises || uneven < 10 {
		return nil
	}
	return fmt.Errorf("%s skips steps and no row repeats; give --weights %s if the chain stayed put at the missing steps, "+
		"and --weights none if the rows are the whole chain", label(a.cols, a.step), selectionOf(a.cols, a.step))
}
