package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/montanaflynn/stats"
)

// noWeights is the value of --weights that says that each row is one step.
const noWeights = "none"

// weighting is what a column of weights means.
type weighting int

const (
	unweighted    weighting = iota
	counts                  // the steps for which the chain stayed at the row's state
	untilNextStep           // step numbers, in a file that has a row only for each move
	importance
	logImportance
)

// weightingOf tells the kind of some weights from their values.
func weightingOf(c *facts) weighting {
	switch {
	case c.is(logWeightName):
		return logImportance
	case c.countUnit > 0:
		return counts
	case c.isFractional:
		return importance
	case c.is(stepName) || c.countsRows || c.skipsSteps:
		return untilNextStep
	}
	return counts
}

func (p *plan) takeWeights(h *head, col int, c *facts) error {
	p.weight, p.weighting, p.countUnit = col, weightingOf(c), c.countUnit
	switch name := label(h.cols, col); {
	case p.weighting == untilNextStep:
		p.step, p.stepsMustRise = col, true
		p.note("Each row is repeated until the next step number in %s.", name)
	case p.weighting == counts && p.countUnit > 0:
		p.note("Each row is repeated as often as %s says, in units of %.6g.", name, p.countUnit)
	case p.weighting == counts:
		p.note("Each row is repeated as often as %s says.", name)
	case c.takesImportance:
		p.note("The draws are weighted by %s.", name)
	default:
		return fmt.Errorf("%s holds importance weights, not counts of steps, so the chain cannot be rebuilt; give the "+
			"chain from before it was reweighted, or --weights none if every step has its own row", name)
	}
	return nil
}

// selectWeights returns the column that --weights names, or absent.
func selectWeights(columns []column, selection string, chosen []int) (int, error) {
	if selection == "" || selection == noWeights {
		return absent, nil
	}
	cols, err := selectColumns(columns, "--weights", selection)
	switch {
	case err != nil:
		return absent, err
	case len(cols) > 1:
		return absent, errors.New("--weights: give one column")
	case slices.Contains(chosen, cols[0]) || columns[cols[0]].kind == blank:
		return absent, fmt.Errorf("--weights: %s is a coordinate or is empty; give another", label(columns, cols[0]))
	}
	return cols[0], nil
}

// couldBeStays reports whether a column could hold the lengths of the stays at some states, each of which is given once.
func (h *head) couldBeStays(col int, state []int) bool {
	return h.isShapedLikeStays(col) && !h.hasRepeats(state) && slices.ContainsFunc(state, h.isFractional)
}

// isShapedLikeStays tells stays from other counts and labels: a stay is a whole number of steps and at least one,
// and its length goes up and down.
func (h *head) isShapedLikeStays(col int) bool {
	values := h.values[col]
	return h.isWhole(col) && slices.Min(values) == 1 && !slices.IsSorted(values) && !h.cycles(col)
}

// hasLongTail tells stays from a discrete parameter. A stay is geometric given the state, so stays with a mean of m have
// a variance of at least m(m − 1). Categories and Poisson counts have far less.
func (h *head) hasLongTail(col int) bool {
	const (
		leastShare    = 0.5 // of that variance, which allows for chance
		leastLongStay = 3   // a rare second category has a geometric law's variance too
	)
	if h.rows < enoughMoves {
		return true
	}
	values := h.values[col]
	mean, _ := stats.Mean(values) // they fail only on no values
	variance, _ := stats.Variance(values)
	return variance >= leastShare*mean*(mean-1) && slices.Max(values) >= leastLongStay
}

// unitOfCounts returns the weight of one step, if a column holds counts that were divided by their sum.
// Otherwise it returns 0.
func (h *head) unitOfCounts(col int) float64 {
	unit := slices.Min(h.values[col])
	if !h.isFractional(col) || !(unit > 0) || h.rows < enoughMoves {
		return 0
	}
	isMultiple := func(x float64) bool {
		_, isCount := countOf(x, unit)
		return isCount
	}
	if !h.all(col, isMultiple) {
		return 0
	}
	return unit
}

// countOf returns a weight as a whole number of units, if it is one to the digits that programs print.
func countOf(weight, unit float64) (count float64, isCount bool) {
	const relativeError, largestError = 1e-4, 0.1
	count = math.Round(weight / unit)
	return count, count <= maxSteps && math.Abs(weight/unit-count) <= min(relativeError*count, largestError)
}
