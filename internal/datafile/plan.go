package datafile

import (
	"fmt"
	"slices"
)

const absent = -1

// A plan says how to read the rows of a table. A role that no column has is absent.
type plan struct {
	// states holds the columns of the coordinates. It has several lists if chains stand side by side.
	states [][]int

	chain, step, weight, density int
	stepsMustRise                bool // if not, the column merely counts rows
	weighting                    weighting
	countUnit                    float64 // the weight of one step, if the counts were divided by their sum; else 0
	densitySign                  float64
	hasText                      bool // a column of words is left out, which might name variables or chains
	isHamiltonian                bool

	meanings []meaning // by column
	notes    []string
	question error // as in [Draws]
}

// plan acts on the proposals, none of which is in doubt by now.
func (r *resolver) plan() (plan, error) {
	p := plan{chain: r.chain, step: absent, weight: absent, density: absent}
	for col, proposed := range r.proposals {
		p.meanings = append(p.meanings, proposed.meaning)
		p.hasText = p.hasText || proposed.role == Text && !namesRows(r.cols, col)
		p.isHamiltonian = p.isHamiltonian || proposed.role == Diagnostic && r.cols[col].is(hamiltonianName)
	}
	if steps := r.withRole(StepNumber); steps != nil {
		p.step, p.stepsMustRise = steps[0], p.meanings[steps[0]].mustRise
	}
	if whole := filter(r.withRole(Density), func(col int) bool { return p.meanings[col].densitySign != 0 }); whole != nil {
		p.density, p.densitySign = whole[0], p.meanings[whole[0]].densitySign
	}
	if weights := r.withRole(Weight); weights != nil && r.flags.Weights != noWeights {
		if err := p.takeWeights(r.head, weights[0], &r.profile[weights[0]]); err != nil {
			return p, err
		}
	}

	coordinates := r.chosen
	if coordinates == nil {
		coordinates = inSubscriptOrder(r.cols, r.withRole(Coordinate))
		if !slices.IsSorted(coordinates) {
			p.note("The elements of a vector were sorted as text, and are put in the order of their subscripts.")
		}
		r.ownUpToGuesses(&p)
	}
	var err error
	p.states, err = r.separateChains(coordinates)
	if len(p.states) > 1 {
		p.density = absent
		p.note("Each row holds %d chains side by side.", len(p.states))
	}
	return p, err
}

// ownUpToGuesses notes what is only likely, and keeps the question that must be asked before a sampler is failed.
func (r *resolver) ownUpToGuesses(p *plan) {
	var likelyUnused []Unused
	for _, col := range r.where(func(col int) bool { return r.proposals[col].certainty == likely }) {
		likelyUnused = append(likelyUnused, p.unused(r.cols, col))
	}
	p.notes = append(p.notes, Describe(likelyUnused)...)
	if guesses, sure := r.guesses(), r.withRole(Coordinate); guesses != nil {
		p.question = fmt.Errorf("%s was left out, but may be a coordinate; give --columns %s if it is not, or --dim %d if it is",
			label(r.cols, guesses[0]), selectionOf(r.cols, sure...), len(sure)+len(guesses))
	}
}

func (p *plan) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

func (p *plan) unused(columns []column, col int) Unused {
	return Unused{title(columns, col), p.meanings[col].role, p.meanings[col].reason}
}

// allUnused lists the file's own columns that are not coordinates.
func (p *plan) allUnused(columns []column) (all []Unused) {
	for col, m := range p.meanings {
		if m.role != "" && m.role != Coordinate && !columns[col].isAdded {
			all = append(all, p.unused(columns, col))
		}
	}
	return all
}

func (p *plan) layout(columns []column) Layout {
	l := Layout{Chain: title(columns, p.chain), Weights: title(columns, p.weight), LogDensity: title(columns, p.density)}
	for _, col := range p.states[0] {
		l.Coordinates = append(l.Coordinates, title(columns, col))
	}
	for col, m := range p.meanings {
		if m.role != "" && m.role != Coordinate && col != p.chain && col != p.weight {
			l.Ignored = append(l.Ignored, title(columns, col))
		}
	}
	return l
}

func (p *plan) names(columns []column) []string { return variables(columns, p.states[0]) }

// putInOrder arranges a later file's coordinates as the first file's, which have these names.
func (p *plan) putInOrder(names []string, columns []column) error {
	own := p.names(columns)
	if len(own) != len(names) {
		return fmt.Errorf("it has %d coordinates, and the first file has %d; choose the same ones with --columns",
			len(own), len(names))
	}
	if len(p.states) > 1 || slices.Equal(names, own) {
		return nil
	}
	positions, missing := matchNames(names, own)
	if missing != "" {
		return fmt.Errorf("it lacks the first file's coordinate %.40q; choose the same ones with --columns", missing)
	}
	if positions != nil {
		p.states = [][]int{pick(p.states[0], positions)}
	}
	return nil
}
