package datafile

import "slices"

// axes says which of an array's three axes counts the steps, the chains and the coordinates. emcee
// saves them in that order, ArviZ and NumPyro put the chains first, and Turing puts them last.
type axes struct{ step, chain, dim int }

// findAxes judges from the first values. dim is the dimension, or 0 if it is unknown.
func (f *npyFile) findAxes(dim int) (axes, error) {
	// Enough to see a few steps along the slowest axis, within reason.
	const fewSteps, mostValues = 4, 8 * maxHeadValues
	if err := f.hold(min(max(maxHeadValues, fewSteps*slices.Max(f.stride[:])), mostValues)); err != nil {
		return axes{}, err
	}
	a := axes{step: f.stepAxis(dim)}
	others := without([]int{0, 1, 2}, a.step)
	a.chain, a.dim = others[0], others[1]
	// The coordinates are the last axis unless there is a sign that they are not.
	if f.rank < 3 || f.hasCoordinatesFirst(a, dim) {
		a.chain, a.dim = a.dim, a.chain
	}
	return a, nil
}

// hasCoordinatesFirst reports whether the axis that was taken for the chains holds the coordinates: its values move together
// or it has the dimension's length, and the same is not true of the other.
func (f *npyFile) hasCoordinatesFirst(a axes, dim int) bool {
	if f.folded != nil || f.motion(a.step, a.dim).together() {
		return false
	}
	return f.motion(a.step, a.chain).together() || f.shape[a.chain] == dim && f.shape[a.dim] != dim
}

// askIfWide refuses to take a few long rows for a few draws, unless a repeat or a flag says that they are.
func (f *npyFile) askIfWide(a axes, o Options) error {
	rows, columns := f.shape[0], f.shape[1]
	hasRowsAsDraws := f.rank == 2 && a.step == 0 && a.dim == 1
	if hasRowsAsDraws && isWide(rows, columns) && o.leaveShapeOpen() && f.motion(0, 1).stays == 0 {
		return wideError(rows, columns)
	}
	return nil
}

// stepAxis returns the axis along which values repeat, as they do at each rejection.
func (f *npyFile) stepAxis(dim int) int {
	var repeats [3]float64 // the share of values that equal their neighbour
	for axis := range f.rank {
		pairs := 0
		for i := range f.withNeighbours(axis, axis) {
			pairs++
			if f.at(i) == f.at(i+f.stride[axis]) {
				repeats[axis]++
			}
		}
		repeats[axis] /= float64(max(pairs, 1))
	}
	// Chains repeat each other too, if they share a start or a seed. So among the axes with many
	// repeats take the longest, and prefer one along which something changes.
	const (
		few       = 0.005 // rounded values repeat this often by chance
		leastPart = 0.25  // of the share along the axis that has the most
	)
	most := 0.0
	for _, share := range repeats {
		if share < 1 {
			most = max(most, share)
		}
	}
	for _, isCandidate := range []func(axis int) bool{
		func(axis int) bool {
			return max(few, leastPart*most) < repeats[axis] && repeats[axis] < 1 && f.couldBeSteps(axis)
		},
		func(axis int) bool { return repeats[axis] == 1 && f.couldBeSteps(axis) },
		func(axis int) bool {
			rowsAreSeries := dim == 1 || dim == f.shape[0] && dim != f.shape[1]
			return axis == 0 || axis == 1 && (f.rank == 3 || rowsAreSeries)
		},
	} {
		longest := absent
		for axis := range f.rank {
			if isCandidate(axis) && (longest == absent || f.shape[axis] > f.shape[longest]) {
				longest = axis
			}
		}
		if longest != absent {
			return longest
		}
	}
	return 0
}

// couldBeSteps keeps a few equal coordinates, such as two that are fixed at 0, from being taken for a chain.
func (f *npyFile) couldBeSteps(axis int) bool {
	return axis < f.rank-1 || f.shape[axis] == slices.Max(f.shape[:])
}

// motion compares the steps of values that are neighbours along another axis. It skips values that are
// equal, which are copies of one chain.
func (f *npyFile) motion(stepAxis, axis int) (m motion) {
	moved := func(i int) int {
		if f.at(i) != f.at(i+f.stride[stepAxis]) {
			return 1
		}
		return 0
	}
	for i := range f.withNeighbours(stepAxis, axis) {
		if beside := i + f.stride[axis]; f.at(i) != f.at(beside) {
			m.add(moved(i)+moved(beside), 2)
		}
	}
	return m
}

// withNeighbours yields the index of each value whose successors along two axes, which may be the same, are held.
func (f *npyFile) withNeighbours(a, b int) func(yield func(int) bool) {
	reach := f.stride[a]
	if b != a {
		reach += f.stride[b]
	}
	hasNext := func(i, axis int) bool { return i/f.stride[axis]%f.shape[axis]+1 < f.shape[axis] }
	return func(yield func(int) bool) {
		for i := range f.held() - reach {
			if hasNext(i, a) && hasNext(i, b) && !yield(i) {
				return
			}
		}
	}
}
