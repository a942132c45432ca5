package datafile

import (
	"errors"
	"fmt"
	"slices"
)

// A proposal is a meaning for one column, and how sure it is.
type proposal struct {
	meaning
	certainty certainty
	rank      int // where only one column can have a role, the lowest gets it, and then the leftmost
}

// The ranks of those that come before the rules, whose ranks are their places in the table.
const (
	rankOfFlags  = -2
	rankOfWriter = -1
)

// resolve decides how a table's rows are read, or returns the question that a flag must answer first.
func resolve(h *head) (plan, error) {
	chain, err := findChainColumn(h)
	if err != nil {
		return plan{}, err
	}
	if chain != absent && chain == h.flaggedWeights {
		return plan{}, fmt.Errorf("--weights: %s labels the chains; give another", label(h.cols, chain))
	}
	h = h.along(chain)
	r := resolver{head: h, profile: profileOf(h), proposals: make([]proposal, len(h.cols))}
	for _, col := range h.chosen {
		r.proposals[col] = proposal{coordinate, certain, rankOfFlags}
	}
	for _, col := range h.spareColumns() {
		r.proposals[col] = r.propose(col)
	}
	r.hasWeights = slices.ContainsFunc(r.proposals, func(p proposal) bool { return p.role == Weight && p.certainty == certain })
	for _, col := range r.doubts() { // those about weights may now have their answer
		r.proposals[col] = r.propose(col)
	}
	r.applyDim()
	if err := r.ask(); err != nil {
		return plan{}, err
	}
	return r.plan()
}

type resolver struct {
	*head
	profile    []facts
	proposals  []proposal // by column; a blank one has no role
	hasWeights bool       // some column certainly holds them
}

// findChainColumn returns the one that tells chains apart, or absent.
func findChainColumn(h *head) (int, error) {
	if found := filter(h.spareColumns(), func(col int) bool { return h.cols[col].is(chainName) && !h.isFractional(col) }); len(found) > 1 {
		return absent, fmt.Errorf("both %s and %s could tell the chains apart; keep one of them",
			label(h.cols, found[0]), label(h.cols, found[1]))
	}
	for _, holds := range chainRules {
		if found := filter(h.spareColumns(), func(col int) bool { return holds(h, col) }); found != nil {
			return found[0], nil
		}
	}
	return absent, nil
}

// propose takes the first word on a column that --columns does not name: a flag's, a writer's, and then each rule's.
func (r *resolver) propose(col int) proposal {
	c := &r.profile[col]
	switch {
	case col == r.chain:
		return proposal{chainLabel, certain, rankOfFlags}
	case col == r.flaggedWeights:
		return proposal{weight, certain, rankOfFlags}
	case c.stated.role != "" && !r.isOverruled(c.stated):
		return c.stated
	}
	for rank, rule := range rules {
		if p := (proposal{rule.meaning, rule.certainty, rank}); rule.holds(c) && !r.isOverruled(p) {
			return p
		}
	}
	if r.chosen != nil {
		return proposal{meaning: because(NotSelected, "is not among --columns")}
	}
	return proposal{meaning: coordinate}
}

// isOverruled reports whether a doubt has its answer. --weights or a certain column of weights answers those about weights,
// and --columns all others.
func (r *resolver) isOverruled(p proposal) bool {
	if p.role == Weight {
		return p.certainty == doubtful && (r.flags.Weights != "" || r.hasWeights)
	}
	return p.certainty == doubtful && r.chosen != nil
}

// withRole returns the columns that have a role, best first.
func (r *resolver) withRole(role Role) []int {
	cols := r.where(func(col int) bool { return r.proposals[col].role == role })
	slices.SortStableFunc(cols, func(a, b int) int { return r.proposals[a].rank - r.proposals[b].rank })
	return cols
}

func (r *resolver) doubts() []int {
	return r.where(func(col int) bool { return r.proposals[col].certainty == doubtful })
}

// guesses returns the columns that are left out on a likely rule, and could as well be coordinates.
func (r *resolver) guesses() []int {
	return r.where(func(col int) bool {
		c := &r.profile[col]
		return r.proposals[col].certainty == likely && c.movesWithState() && c.asDensity != shown
	})
}

// applyDim settles the doubts and the guesses, if the dimension is met by keeping none of them, all the doubts, or all of both.
// To leave out a column does not settle whether it holds weights.
func (r *resolver) applyDim() {
	if r.chosen != nil {
		return
	}
	doubts, guesses, lacking := r.doubts(), r.guesses(), r.flags.Dim-len(r.withRole(Coordinate))
	var kept []int
	switch {
	case r.flags.Dim == 0:
		return
	case lacking == 0:
	case lacking == len(doubts):
		kept = doubts
	case lacking == len(doubts)+len(guesses):
		kept = slices.Concat(doubts, guesses)
	default:
		return
	}
	for _, col := range kept {
		r.proposals[col] = proposal{meaning: coordinate}
	}
	for _, col := range slices.Concat(doubts, guesses) {
		if r.proposals[col].role != Weight {
			r.proposals[col].certainty = certain
		}
	}
}

// ask returns the question about the first doubt. Those about weights come first, since they may be the cause of the others.
func (r *resolver) ask() error {
	doubts, sure := r.doubts(), r.withRole(Coordinate)
	if i := slices.IndexFunc(doubts, func(col int) bool { return r.proposals[col].role == Weight }); i >= 0 {
		col := doubts[i]
		return fmt.Errorf("%s %s; give --weights %s if it says how much each row counts, and --weights none if not",
			label(r.cols, col), r.proposals[col].reason, selectionOf(r.cols, col))
	}
	if sure == nil {
		return errors.New("no column looks like a coordinate; name the coordinates with --columns")
	}
	if doubts == nil {
		return nil
	}
	col, others := doubts[0], ""
	if len(doubts) > 1 {
		others = fmt.Sprintf(" (%d columns are in doubt)", len(doubts))
	}
	return fmt.Errorf("%s %s, so it may not be a coordinate%s; %sgive --columns %s to leave it out, or --dim %d to keep it",
		label(r.cols, col), r.proposals[col].reason, others, r.hint(col), selectionOf(r.cols, sure...), len(sure)+len(doubts))
}

// hint names what else a column in doubt may be.
func (r *resolver) hint(col int) (hint string) {
	switch c := &r.profile[col]; {
	case c.variety == constant:
		return "if it is one, the sampler never updates it; "
	case c.variety != whole:
		return ""
	case c.couldBeCounts && r.withRole(Weight) == nil && !r.cycles(col):
		hint = fmt.Sprintf("give --weights %s if it counts steps, or ", selectionOf(r.cols, col))
	}
	if r.chain == absent {
		hint = `name it "chain" if it tells chains apart, or ` + hint
	}
	return hint
}
