package datafile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// This file finds the columns that are computed from others, as Stan's transformed parameters are. It fits a column's
// changes, since the states of a chain that is still coming in from its start can lie close to a line.
//
// A function is exact if the fit leaves no more than rounding would. To learn how much that is, each series of changes
// carries a series of simulated rounding errors through the same arithmetic. So a sum that was saved with five digits is
// found, while two parameters with a correlation of 0.999999 are told apart.

// A sample is some columns, and the pairs of rows between which their changes are taken.
type sample struct {
	values [][]float64 // by column and then row
	moves  []move
}

type move struct{ from, to int }

// movesToFit is how many moves are enough for so many columns.
func movesToFit(columns int) int { return max(256, 2*columns) }

// A function says how a column follows from others. The zero value says that it does not.
type function struct {
	of       []int // columns of the sample
	isLinear bool
	isExact  bool // if not, it is only very close
}

const (
	spareMoves    = 10   // beyond the terms of a fit, which show that it is no accident
	closeShare    = 0.01 // the most of a typical change that a fit may leave, however coarse the digits
	roundingSlack = 5    // how many times the simulated rounding error an exact fit may leave
)

// transforms are what may be summed. Squares and logs turn norms, products and ratios into sums.
var transforms = []func(float64) float64{
	func(x float64) float64 { return x },
	func(x float64) float64 { return x * x },
	func(x float64) float64 { return math.Log(math.Abs(x)) },
}

// findFunctions tries each column as a function of those before it: a linear one, a sum of transforms, or one that rises
// or falls with a single column. It takes the first that is exact, or else the first that is close.
func findFunctions(s sample) []function {
	found := make([]function, len(s.values))
	linear, curved := newFitter(s, transforms[:1]), newFitter(s.withoutZeros(), transforms)
	var orders []order
	for col := range min(len(s.values), len(s.moves)) {
		f := linear.fit(col)
		if !f.isExact {
			f = better(f, curved.fit(col))
		}
		for _, o := range orders {
			// Two parameters with a strong enough correlation rise together too.
			if f.of == nil && o.isFollowedBy(s.values[col]) {
				f = function{of: []int{o.col}, isExact: true}
			}
		}
		found[col] = f
		if !f.isExact {
			linear.add(col)
			curved.add(col)
			orders = append(orders, s.orderOf(col))
		}
	}
	return found
}

func better(first, second function) function {
	if first.of == nil || second.isExact && !first.isExact {
		return second
	}
	return first
}

// withoutZeros keeps the moves at which every column has a log.
func (s sample) withoutZeros() sample {
	s.moves = slices.DeleteFunc(slices.Clone(s.moves), func(m move) bool {
		return slices.ContainsFunc(s.values, func(values []float64) bool { return values[m.from] == 0 || values[m.to] == 0 })
	})
	return s
}

// A fitter regresses a column on a growing set of terms, which Gram and Schmidt's method keeps orthonormal.
type fitter struct {
	sample
	transforms []func(float64) float64
	basis      []term
	sources    []int // the column that each term of the basis came from
}

func newFitter(s sample, transforms []func(float64) float64) *fitter {
	return &fitter{sample: s, transforms: transforms}
}

// A term is the changes of a transformed column, or what a regression leaves of them.
type term struct {
	changes, errors []float64 // by move
	slopes          []float64 // how much it holds of each of the terms that were given to the basis
}

// fit tries each transform of a column.
func (f *fitter) fit(col int) (best function) {
	for _, t := range f.terms(col) {
		best = better(best, f.explain(t))
	}
	best.isLinear = best.of != nil && len(f.transforms) == 1
	return best
}

// add puts a column's transforms in the basis, as far as there are moves to spare for them.
func (f *fitter) add(col int) {
	if !f.hasRoom() {
		return
	}
	for _, t := range f.terms(col) {
		left := f.residual(t)
		if left.isRounding() {
			continue
		}
		left.slopes = append(left.slopes, 1)
		left.scale(1 / floats.Norm(left.changes, 2))
		f.basis, f.sources = append(f.basis, left), append(f.sources, col)
	}
}

func (f *fitter) hasRoom() bool {
	const mostCurvedTerms = 150 // which bounds the time
	isCurved := len(f.transforms) > 1
	if isCurved && len(f.basis) >= mostCurvedTerms {
		return false
	}
	return len(f.basis)+len(f.transforms)+spareMoves <= len(f.moves)
}

// terms returns the transforms of a column that are finite and not constant, each scaled to length 1.
func (f *fitter) terms(col int) (terms []term) {
	const digitsSample = 128
	values, seen := f.values[col], make([]float64, min(len(f.moves), digitsSample))
	for i := range seen {
		seen[i] = values[f.moves[i].to]
	}
	precision, rng := PrecisionOf(seen), random.New(0, "rounding errors", col)
	for _, transform := range f.transforms {
		t := term{changes: make([]float64, len(f.moves)), errors: make([]float64, len(f.moves))}
		for i, m := range f.moves {
			x := values[m.to]
			t.changes[i] = transform(x) - transform(values[m.from])
			t.errors[i] = (rng.Float64() - 0.5) * (transform(x+math.Copysign(precision.errorAt(x), x)) - transform(x))
		}
		if length := floats.Norm(t.changes, 2); length > 0 && !math.IsInf(length, 1) {
			t.scale(1 / length)
			terms = append(terms, t)
		}
	}
	return terms
}

func (t term) scale(factor float64) {
	floats.Scale(factor, t.changes)
	floats.Scale(factor, t.errors)
	floats.Scale(factor, t.slopes)
}

func (t term) isRounding() bool {
	return floats.Norm(t.changes, 2) <= min(roundingSlack*floats.Norm(t.errors, 2), closeShare)
}

// residual returns what is left of a term when its part in the span of the basis is taken away.
func (f *fitter) residual(t term) term {
	left := term{slices.Clone(t.changes), slices.Clone(t.errors), make([]float64, len(f.basis))}
	for _, unit := range f.basis {
		along := slice.Dot(left.changes, unit.changes)
		floats.AddScaled(left.changes, -along, unit.changes)
		floats.AddScaled(left.errors, -along, unit.errors)
		floats.AddScaled(left.slopes[:len(unit.slopes)], -along, unit.slopes)
	}
	return left
}

// explain says whether a term is a function of the basis.
func (f *fitter) explain(t term) (found function) {
	const standsOut = 10 // a slope so many times what is left over is no noise
	left := f.residual(t)
	share, moves := shareLeft(t, left)
	if !(share < closeShare) {
		return function{}
	}
	used, noise := 0, standsOut*max(floats.Norm(left.changes, 2), floats.Norm(left.errors, 2))
	for k, slope := range left.slopes {
		if math.Abs(slope) > noise {
			used, found.of = used+1, append(found.of, f.sources[k])
		}
	}
	if used == 0 || used+spareMoves > moves {
		return function{}
	}
	return function{of: slices.Compact(found.of), isExact: left.isRounding()}
}

// shareLeft compares a residual with its term, at the moves that changed the term, and counts those. It goes by medians,
// since a fit can match the few huge jumps of a heavy tail by accident.
func shareLeft(t, left term) (share float64, moves int) {
	var changes, residuals []float64
	for i, change := range t.changes {
		if change != 0 {
			changes, residuals = append(changes, change), append(residuals, left.changes[i])
		}
	}
	return slice.TypicalSize(residuals, 50) / slice.TypicalSize(changes, 50), len(changes)
}

// An order is the rows at which a column takes its distinct values, from the lowest up.
type order struct {
	col  int
	rows []int
}

func (s sample) orderOf(col int) order {
	o, values := order{col: col}, s.values[col]
	for _, m := range s.moves {
		o.rows = append(o.rows, m.to)
	}
	slices.SortFunc(o.rows, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	o.rows = slices.CompactFunc(o.rows, func(a, b int) bool { return values[a] == values[b] })
	if 2*len(o.rows) < len(s.moves) { // among so many ties, neighbours could not have been out of order
		o.rows = nil
	}
	return o
}

// isFollowedBy reports whether some values only rise, or only fall, in this order.
func (o order) isFollowedBy(values []float64) bool {
	const fewestChanges = 30
	rises, falls := 0, 0
	for i := 1; i < len(o.rows) && min(rises, falls) == 0; i++ {
		switch cmp.Compare(values[o.rows[i]], values[o.rows[i-1]]) {
		case 1:
			rises++
		case -1:
			falls++
		}
	}
	return min(rises, falls) == 0 && rises+falls >= fewestChanges
}
