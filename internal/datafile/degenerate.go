package datafile

import (
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// What is said of the columns that add no continuous dimension to the state.
const (
	constantReason  = "is constant"
	wholeReason     = "holds only whole numbers"
	fewValuesReason = "takes only a few values"
)

// leaveOutDegenerate removes the coordinates that are constant, discrete or derived. It looks at all the draws, since a
// rare value may come late. If the user chose the coordinates, it removes only those that allow no covariance.
func (d *Draws) leaveOutDegenerate(areChosen bool) {
	varieties := make([]variety, d.Dim())
	for i := range varieties {
		varieties[i] = d.variety(i)
	}
	if !slices.Contains(varieties, continuous) { // a stuck or coarsely rounded chain says nothing of any one column
		areChosen = true
		if !slices.ContainsFunc(varieties, variety.isDiscrete) {
			return
		}
	}
	found := make([]Unused, d.Dim())
	var varying []int
	for i, v := range varieties {
		switch {
		case v == constant:
			found[i] = Unused{d.Names[i], Constant, constantReason}
		case v == whole && !areChosen:
			found[i] = Unused{d.Names[i], Discrete, wholeReason}
		case v == fewValues && !areChosen:
			found[i] = Unused{d.Names[i], Discrete, fewValuesReason}
		default:
			varying = append(varying, i)
		}
	}
	for k, f := range findFunctions(d.spreadSample(varying)) {
		if i := varying[k]; f.isExact && (f.isLinear || !areChosen) {
			found[i] = Unused{d.Names[i], Derived, f.describe(pick(d.Names, varying))}
		}
	}
	d.leaveOut(found)
}

// leaveOut removes each coordinate that is given a role.
func (d *Draws) leaveOut(found []Unused) {
	d.Positions = slices.DeleteFunc(d.Positions, func(i int) bool { return found[i].Role != "" })
	d.degenerate = slices.DeleteFunc(found, func(u Unused) bool { return u.Role == "" })
	if len(d.degenerate) == 0 {
		return
	}
	d.Names, d.Unused = pick(d.Names, d.Positions), append(d.Unused, d.degenerate...)
	for _, c := range d.Chains {
		c.keepCoordinates(d.Positions)
	}
	for i := range d.Files {
		d.Files[i].Coordinates = pick(d.Files[i].Coordinates, d.Positions)
	}
}

// DiscreteCoordinate finds one that changes, yet holds only whole numbers. A flag can keep such a column, and it would
// fail any sampler.
func (d *Draws) DiscreteCoordinate() (coordinate int, found bool) {
	for i := range d.Dim() {
		if d.variety(i) == whole {
			return i, true
		}
	}
	return 0, false
}

func (d *Draws) variety(coordinate int) variety {
	return varietyOf(func(yield func(float64) bool) {
		for _, c := range d.Chains {
			for run := range c.starts {
				if !yield(c.State(run)[coordinate]) {
					return
				}
			}
		}
	})
}

// spreadSample takes some coordinates of states that are spread evenly over all the chains.
func (d *Draws) spreadSample(coordinates []int) sample {
	total := 0
	for _, c := range d.Chains {
		total += len(c.starts)
	}
	count := min(total, movesToFit(len(coordinates))+1)
	s := sample{values: make([][]float64, len(coordinates))}
	chain, passed := 0, 0
	for row := range count {
		run := int(int64(row) * int64(total) / int64(count))
		for run-passed > d.Chains[chain].Moves() {
			chain, passed = chain+1, passed+len(d.Chains[chain].starts)
		}
		for k, x := range pick(d.Chains[chain].State(run-passed), coordinates) {
			s.values[k] = append(s.values[k], x)
		}
		if row > 0 {
			s.moves = append(s.moves, move{row - 1, row})
		}
	}
	return s
}

// describe completes a sentence that begins with a column's name. names are those of the sample's columns.
func (f function) describe(names []string) string {
	if f.isLinear {
		return "is a linear function of " + input.List(pick(names, f.of))
	}
	return "is a function of " + input.List(pick(names, f.of))
}
