package datafile

import (
	"errors"
	"fmt"
	"slices"
)

// roles says what each column of a table is for. A role that no column has is absent.
type roles struct {
	// states holds the columns of the coordinates. It has several lists if chains stand side by side.
	states [][]int

	chain, step, weight, density int
	stepIsNamed                  bool // if not, the column merely counts, and need not be in order
	weighting                    weighting
	countUnit                    float64 // the weight of one step, if the counts were divided by their sum; else 0
	densitySign                  float64 // −1 if the column holds minus the log density
	hasText                      bool    // a column of words is left out
	notes                        []string
}

const absent = -1

// assignment is the work of giving roles to the columns of a head.
type assignment struct {
	roles
	*head
	Options
	chosen      bool  // --columns gave the coordinates, so none of them may be taken away
	coordinates []int // what is left when the other roles so far have been given out
	spare       []int // the columns that may be given another role
}

func assignRoles(h *head, o Options) (roles, error) {
	a := assignment{roles: roles{chain: absent, step: absent, weight: absent, density: absent}, head: h, Options: o}
	chosen, err := selectColumns(h.cols, "--columns", o.Columns)
	if err != nil {
		return a.roles, err
	}
	a.spare = without(h.where(func(col int) bool { return h.cols[col].kind != unused }), chosen...)
	a.chain, err = findChainColumn(h, a.spare)
	if err != nil {
		return a.roles, err
	}
	a.findStep()
	a.chosen, a.coordinates = chosen != nil, chosen
	if !a.chosen {
		a.coordinates = inSubscriptOrder(h.cols, without(possibleCoordinates(h), a.chain, a.step))
		if !slices.IsSorted(a.coordinates) {
			a.note("The elements of a vector were sorted as text, and are put in the order of their subscripts.")
		}
	}
	a.findNamedDensity()
	if err := a.findWeights(); err != nil {
		return a.roles, err
	}
	if len(a.coordinates) == 0 {
		return a.roles, errors.New("no column looks like a coordinate; name the coordinates with --columns")
	}
	if err := a.checkCoordinates(); err != nil {
		return a.roles, err
	}
	err = a.separateChains()
	return a.roles, err
}

func (a *assignment) note(format string, args ...any) {
	a.notes = append(a.notes, fmt.Sprintf(format, args...))
}

// findChainColumn returns the one among cols that tells chains apart, and has the head follow it.
func findChainColumn(h *head, cols []int) (int, error) {
	var found []int
	for _, col := range cols {
		if h.cols[col].is(chainName) && !h.isFractional(col) {
			found = append(found, col)
		}
	}
	if len(found) > 1 {
		return absent, fmt.Errorf("both %s and %s could tell the chains apart; keep one of them",
			label(h.cols, found[0]), label(h.cols, found[1]))
	}
	for _, col := range cols {
		// Without a header, the chain's number is known by standing before the step's.
		unnamed := col == 0 && len(h.cols) > 2 && h.cols[0].name == "" && h.isWhole(0) && h.isCounter(1) && h.changesOnlyAtRestarts(0, 1)
		if unnamed || h.cols[col].is(runName) && !h.isFractional(col) && !h.isCounter(col) {
			found = append(found, col)
		}
	}
	if found == nil {
		return absent, nil
	}
	h.followChains(found[0])
	return found[0], nil
}

// findStepColumn returns the one among cols that numbers the steps, by its name or else its values.
func findStepColumn(h *head, cols []int) (col int, named bool) {
	if i := slices.IndexFunc(cols, h.isNamedStep); i >= 0 {
		return cols[i], true
	}
	for _, kind := range []kind{numbers, labels} { // row names are the last resort
		if i := slices.IndexFunc(cols, func(col int) bool { return h.cols[col].kind == kind && h.isCounter(col) }); i >= 0 {
			return cols[i], false
		}
	}
	return absent, false
}

func (h *head) isNamedStep(col int) bool {
	return h.cols[col].is(stepName) && h.cols[col].kind == numbers && !h.isFractional(col)
}

func (a *assignment) findStep() {
	a.step, a.stepIsNamed = findStepColumn(a.head, without(a.spare, a.chain))
	a.hasText = slices.ContainsFunc(a.spare, func(col int) bool { return col != a.chain && a.isText(col) })
}

// isText reports whether a column holds words that could name variables or chains.
func (h *head) isText(col int) bool {
	c := h.cols[col]
	return c.kind == labels && (col > 0 || c.name != "") && !c.isDiagnostic()
}

// possibleCoordinates returns the columns of numbers that neither count rows nor have a diagnostic's name.
func possibleCoordinates(h *head) []int {
	return without(h.where(func(col int) bool {
		return h.cols[col].kind == numbers && !h.cols[col].isDerived && !h.isNamedStep(col) && !h.isCounter(col)
	}), diagnostics(h)...)
}

func (r roles) names(columns []column) []string { return variables(columns, r.states[0]) }

// variables returns the names of some columns' variables.
func variables(columns []column, cols []int) []string {
	names := make([]string, len(cols))
	for i, col := range cols {
		names[i] = variable(title(columns, col))
	}
	return names
}

// inOrderOf arranges a later file's coordinates as the first file's, which have these names.
func (r roles) inOrderOf(names []string, columns []column) (roles, error) {
	own := r.names(columns)
	if len(own) != len(names) {
		return r, fmt.Errorf("it has %d coordinates, and the first file has %d; choose the same ones with --columns",
			len(own), len(names))
	}
	switch positions, missing := matchNames(names, own); {
	case len(r.states) > 1 || slices.Equal(names, own):
	case missing != "":
		return r, fmt.Errorf("it lacks the first file's coordinate %.40q; choose the same ones with --columns", missing)
	case positions != nil:
		r.states = [][]int{pick(r.states[0], positions)}
	}
	return r, nil
}

func pick[T any](values []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, position := range positions {
		picked[i] = values[position]
	}
	return picked
}

func (r roles) layout(columns []column) Layout {
	l := Layout{Chain: title(columns, r.chain), Weights: title(columns, r.weight), LogDensity: title(columns, r.density)}
	for _, col := range r.states[0] {
		l.Coordinates = append(l.Coordinates, title(columns, col))
	}
	used := make([]bool, len(columns))
	for _, col := range slices.Concat(r.states...) {
		used[col] = true
	}
	for col, c := range columns {
		if !used[col] && col != r.chain && col != r.weight && c.kind != unused {
			l.Ignored = append(l.Ignored, title(columns, col))
		}
	}
	return l
}
