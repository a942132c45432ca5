package datafile

import (
	"math"
	"slices"
	"strconv"
)

// facts are all that a rule may know of a column. They come from the head, and never change.
type facts struct {
	column
	*tableFacts

	// Of its own values.
	variety       variety
	isMissing     bool // it has no finite number, and nothing that was meant as one
	isFractional  bool
	hasNegative   bool
	isProbability bool // all lie from 0 to 1
	countsRows    bool // whole numbers that rise evenly, in the file or in each chain
	skipsSteps    bool // whole numbers that rise unevenly in each chain
	alwaysRises   bool // at every step of each chain
	standsFirst   bool // in a table without a header

	// As weights. None of these holds if the rows repeat, but for weights that are all 1.
	couldBeCounts     bool    // whole numbers, none negative
	couldBeStays      bool    // those, and they go up and down from a least value of 1
	isSpreadLikeStays bool    // those, and they have a geometric law's long tail
	countUnit         float64 // the least weight, if all are multiples of it; else 0

	// Beside the state, as [profileOf] defines it.
	pace       pace
	marksMoves bool     // it is 1 at each move and 0 at each repeat, or the other way round
	asDensity  evidence // a column without a density's name is tried only against the target, if there is one
	isDerived  bool     // it is a function of earlier columns of the state
	isSetting  bool     // it is constant, and no sampler would have started a coordinate there
}

// tableFacts are the same for all columns.
type tableFacts struct {
	expectsMetropolis bool // as in audit, but for --any-sampler
	takesImportance   bool // as in tune
	rowsRepeat        bool // as often as rejections would make them
	rowsNeverRepeat   bool // they do not, and there are enough rows to be sure
}

// pace says when a column changes, beside a typical column of the state.
type pace int

const (
	unknownPace pace = iota // the state hardly moves in the head
	inStep                  // none of those below
	seldom                  // at under a tenth as many steps, or never
	restless                // at nearly every step at which the state repeats
	lagging                 // just after each move
)

// movesWithState reports whether a column's values could be a coordinate's.
func (c *facts) movesWithState() bool {
	return c.isFractional && c.variety == continuous && (c.pace == inStep || c.pace == unknownPace)
}

// profileOf records the facts of each column. It works with ever fewer columns as it goes:
//
//	plain  those that --columns names, or else the numbers that neither count rows nor have a reserved name
//	state  the plain ones that could be a target's coordinates: not empty, whole or restless
//	rest   the state without its densities, or a coordinate would seem a function of the density and the others
func profileOf(h *head) []facts {
	plain := h.plainColumns()
	if h.chosen != nil {
		plain = h.chosen
	}
	// Weights change and repeat of their own accord, so they say nothing of the chain's motion.
	telling := filter(plain, func(col int) bool { return h.isFractional(col) && !h.cols[col].is(weightName) })
	if telling == nil {
		telling = plain
	}
	shared := &tableFacts{expectsMetropolis: h.flags.expectsMetropolis(), takesImportance: h.flags.AnyDraws}
	shared.rowsRepeat = h.hasRepeats(telling)
	shared.rowsNeverRepeat = !shared.rowsRepeat && h.rows >= enoughMoves

	profile, typical := make([]facts, len(h.cols)), h.typicalColumn(telling)
	for col := range profile {
		profile[col] = h.ownFacts(col, shared)
		profile[col].pace = h.paceOf(col, typical)
	}
	state := filter(plain, func(col int) bool {
		c := profile[col]
		return c.variety != empty && c.variety != whole && c.pace != restless
	})
	h.trySuspectedDensities(profile, state, plain)
	if h.chosen != nil {
		return profile
	}
	isNoDensity := func(col int) bool { return profile[col].asDensity < suggested }
	h.tryAgainstTarget(profile, filter(state, isNoDensity))
	h.findRedundant(profile, filter(state, isNoDensity))
	return profile
}

func (h *head) ownFacts(col int, shared *tableFacts) facts {
	c := facts{
		column: h.cols[col], tableFacts: shared,
		variety:       varietyOf(slices.Values(h.values[col])),
		isMissing:     h.missing[col] == h.rows,
		isFractional:  h.isFractional(col),
		hasNegative:   h.hasNegative(col),
		isProbability: h.all(col, func(x float64) bool { return 0 <= x && x <= 1 }),
		countsRows:    h.isCounter(col),
		skipsSteps:    h.skipsSteps(col),
		alwaysRises:   h.alwaysRises(col),
		standsFirst:   atPosition(0)(h, col),
	}
	c.couldBeCounts = h.all(col, func(x float64) bool { return x == 1 })
	if !shared.rowsRepeat && !c.hasNegative {
		c.couldBeCounts = !c.isFractional
		c.couldBeStays = h.isShapedLikeStays(col)
		c.isSpreadLikeStays = c.couldBeStays && h.hasLongTail(col)
		c.countUnit = h.unitOfCounts(col)
	}
	return c
}

func (h *head) trySuspectedDensities(profile []facts, state, plain []int) {
	// A target takes only the state, but the density of a Gibbs sampler may depend on any plain column.
	isUnsuspected := func(col int) bool { return !h.cols[col].mayBeDensity() }
	givenState, givenPlain := h.densityEvidence(filter(state, isUnsuspected)), h.densityEvidence(filter(plain, isUnsuspected))
	for _, vector := range h.suspectedDensities() {
		evidence := givenState(vector...)
		if evidence != shown && len(plain) > len(state) {
			evidence = max(evidence, givenPlain(vector...))
		}
		for _, col := range vector {
			profile[col].asDensity = evidence
		}
	}
}

// tryAgainstTarget finds densities of any name. A column that does not move may be a stuck coordinate or not, so both are tried.
func (h *head) tryAgainstTarget(profile []facts, cols []int) {
	densities := h.findDensityColumns(cols)
	if moving := movingAmong(profile, cols); densities == nil && len(moving) < len(cols) {
		densities = h.findDensityColumns(moving)
	}
	for _, col := range densities {
		profile[col].asDensity = shown
	}
}

func movingAmong(profile []facts, cols []int) []int {
	return filter(cols, func(col int) bool { return profile[col].pace != seldom && profile[col].variety != constant })
}

// suspectedDensities returns the columns that a name or a place suggests are densities. The elements of a vector, such as
// a pointwise log likelihood, come together.
func (h *head) suspectedDensities() [][]int {
	suspects := h.where(func(col int) bool {
		c := h.cols[col]
		if slices.Contains(h.chosen, col) {
			return false
		}
		if c.stated.role != "" {
			return c.stated.role == Density && c.stated.certainty != certain
		}
		return c.kind == numbers && c.mayBeDensity()
	})
	return splitWhere(suspects, func(a, b int) bool { return h.cols[a].vectorName() != h.cols[b].vectorName() })
}

// findRedundant marks the columns that say nothing more than the rest do. Only audit's rules ask.
func (h *head) findRedundant(profile []facts, rest []int) {
	if !h.flags.expectsMetropolis() {
		return
	}
	moving := movingAmong(profile, rest)
	for col := range profile {
		profile[col].marksMoves = profile[col].variety == whole && h.marksMoves(col, moving)
	}
	if len(rest) == h.flags.Dim || len(rest) <= h.flags.MatrixDim { // so many are expected, however closely they follow each other
		return
	}
	const fewestMoves = 20
	if m := h.motion(moving); len(moving) == 0 || m.moves+m.mixed < fewestMoves {
		return
	}
	hasDensity := slices.ContainsFunc(profile, func(c facts) bool { return c.asDensity != noEvidence || c.stated.role == Density })
	constants := filter(rest, h.isConstant)
	isFlat := constants != nil && h.isFlatOn(moving)
	for _, col := range constants {
		// A coordinate that is never updated stays at its start, which is zero or a random draw. Any other
		// constant is more likely a setting, a flat prior beside the density, or a flat density itself.
		value := h.values[col][0]
		mayBeStart := !isShort(value) || value == 0 && !hasDensity
		profile[col].isSetting = isFlat || !mayBeStart
	}
	if last := len(moving) - 1; last > 1 && h.lagsBehind(moving[last], moving[:last]) {
		profile[moving[last]].pace, moving = lagging, moving[:last]
	}
	for _, col := range h.derivedColumns(moving) {
		profile[col].isDerived = true
	}
}

// isShort reports whether a number has as few digits as one that a person typed.
func isShort(x float64) bool {
	const mostDigits = 3
	_, digits := lastDigit(strconv.FormatFloat(x, 'e', -1, 64))
	return digits <= mostDigits
}

// typicalColumn returns one that shows at which steps the chain moved: of the fractional columns that
// move, and that also repeat if any do, the one that moves a median number of times. It may be absent.
func (h *head) typicalColumn(state []int) int {
	motions := map[int]motion{}
	moving := filter(state, func(col int) bool {
		motions[col] = h.motion([]int{col})
		return h.isFractional(col) && motions[col].moves >= enoughStays
	})
	if repeating := filter(moving, func(col int) bool { return motions[col].stays >= enoughStays }); repeating != nil {
		moving = repeating
	}
	if moving == nil {
		return absent
	}
	slices.SortStableFunc(moving, func(a, b int) int { return motions[a].moves - motions[b].moves })
	return moving[len(moving)/2]
}

func (h *head) paceOf(col, typical int) pace {
	const (
		seldomShare = 0.1  // of the state's moves; rounding and componentwise updates hide fewer
		restShare   = 0.02 // of the state's repeats, at which a clock or a rate may show no change in its digits
	)
	if typical == absent {
		return unknownPace
	}
	usual := h.motion([]int{typical})
	switch {
	case float64(h.motion([]int{col}).moves) < seldomShare*float64(usual.moves):
		return seldom
	case usual.stays >= enoughStays && float64(h.motion([]int{typical, col}).stays) <= restShare*float64(usual.stays):
		return restless
	}
	return inStep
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

func (h *head) marksMoves(col int, state []int) bool {
	var seen [2][2]bool // by the column's value, and by whether the state moved
	for from, to := range h.steps {
		flag := h.values[col][to]
		if flag != 0 && flag != 1 {
			return false
		}
		seen[int(flag)][min(1, h.changed(state, from, to))] = true
	}
	return seen == [2][2]bool{{true, false}, {false, true}} || seen == [2][2]bool{{false, true}, {true, false}}
}

func (h *head) skipsSteps(col int) bool {
	const fewestUneven = 10 // a run that was resumed has a few
	if rises, _ := h.rises(col); !rises || h.cols[col].kind != numbers {
		return false
	}
	uneven, values := 0, h.values[col]
	for from, to := range h.steps {
		if before := h.previous[from]; before != absent && math.Abs(values[to]-2*values[from]+values[before]) > 0 {
			uneven++
		}
	}
	return uneven >= fewestUneven
}

// derivedColumns returns none if all the columns are in proportion, since that is a sampler's fault.
func (h *head) derivedColumns(cols []int) (derived []int) {
	s := sample{values: pick(h.values, cols), moves: h.moves(cols, movesToFit(len(cols)))}
	inProportion := true
	for k, f := range findFunctions(s) {
		if f.of != nil {
			derived = append(derived, cols[k])
		}
		isMultiple := f.isLinear && len(f.of) == 1
		inProportion = inProportion && (k == 0 || isMultiple)
	}
	if inProportion {
		return nil
	}
	return derived
}
