package datafile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// This file tells a log density from a parameter when no target is known. A parameter may be correlated with the others,
// but what a straight line leaves of it is its own noise. A log density has no noise of its own, and what a straight line
// leaves of it is the curve of a peak. So a column's changes are fitted twice, to the changes of the state and then to
// those of curved terms too, and the errors of the two fits are compared.

const (
	movesPerTerm     = 4    // fewer would leave the fit too little to predict from
	fewestCurveMoves = 40   // below this, the median errors are too rough to compare
	mostQuarticDim   = 3    // up to here, there are few enough terms of degree 4, which fit a banana or a ring
	mostCurveMoves   = 1024 // which bounds the time
)

// A curveFit holds orthonormal bases, whose vectors have an entry for each move.
type curveFit struct {
	moves  []move
	scales []float64 // by move; they keep the huge jumps of a heavy tail from ruling the fit
	basis  [][]float64
	// How many vectors of the basis span the state's own changes, and how many its terms of the second degree too.
	straight, quadratic int
}

// newCurveFit returns nil if the state moves too seldom for its dimension.
func newCurveFit(h *head, state []int) *curveFit {
	const radialTerms = 4
	f := &curveFit{moves: h.moves(state, mostCurveMoves)}
	room := len(f.moves) / movesPerTerm
	if len(f.moves) < fewestCurveMoves || len(state)+radialTerms > room {
		return nil
	}
	points := f.standardise(pick(h.values, state))
	for _, x := range points {
		f.add(func(row int) float64 { return x[row] })
	}
	f.straight = len(f.basis)

	// A short chain's jumps may show the posterior's shape better than its states do.
	for _, sample := range []func(x []float64, m move) float64{
		func(x []float64, m move) float64 { return x[m.to] },
		func(x []float64, m move) float64 { return x[m.to] - x[m.from] },
	} {
		squaredRadii := f.squaredRadii(points, sample)
		f.add(func(row int) float64 { return squaredRadii[row] })
		f.add(func(row int) float64 { return math.Log1p(squaredRadii[row]) })
	}
	f.addWhileRoom(logsOfPositive(pick(h.values, state)), room)
	terms := products(points, points, room)
	f.addWhileRoom(terms, room)
	f.quadratic = len(f.basis)
	if len(points) <= mostQuarticDim {
		f.addWhileRoom(products(terms, slices.Concat(points, terms), math.MaxInt), room)
	}
	return f
}

func (f *curveFit) addWhileRoom(terms [][]float64, room int) {
	for _, term := range terms {
		if len(f.basis) < room {
			f.add(func(row int) float64 { return term[row] })
		}
	}
}

// logsOfPositive gives the terms that the densities of scales and rates have.
func logsOfPositive(columns [][]float64) (logs [][]float64) {
	for _, values := range filter(columns, func(values []float64) bool { return slices.Min(values) > 0 }) {
		logged := make([]float64, len(values))
		for row, x := range values {
			logged[row] = math.Log(x)
		}
		logs = append(logs, logged)
	}
	return logs
}

// products multiplies terms in pairs, up to a limit. If the lists are the same, squares come first.
func products(left, right [][]float64, most int) (terms [][]float64) {
	for gap := range right {
		for i := 0; i < len(left) && len(terms) < most; i++ {
			terms = append(terms, floats.MulTo(make([]float64, len(left[i])), left[i], right[(i+gap)%len(right)]))
		}
	}
	return terms
}

// standardise centres some columns and gives them jumps of about 1. It also sets the scales.
func (f *curveFit) standardise(columns [][]float64) (points [][]float64) {
	f.scales = make([]float64, len(f.moves))
	for _, values := range columns {
		var levels, changes []float64
		for _, m := range f.moves {
			if change := values[m.to] - values[m.from]; math.Abs(change) > 0 {
				levels, changes = append(levels, values[m.to]), append(changes, change)
			}
		}
		if changes == nil {
			continue
		}
		slices.Sort(levels)
		x := slices.Clone(values)
		floats.AddConst(-levels[len(levels)/2], x)
		floats.Scale(1/slice.TypicalSize(changes, 50), x)
		for i, m := range f.moves {
			f.scales[i] = math.Hypot(f.scales[i], x[m.to]-x[m.from])
		}
		points = append(points, x)
	}
	typical := slice.TypicalSize(f.scales, 50)
	for i, length := range f.scales {
		f.scales[i] = 1 / max(length, typical)
	}
	return points
}

// squaredRadii returns each row's squared Mahalanobis length, under the covariance of one sample from each move.
func (f *curveFit) squaredRadii(points [][]float64, sample func(x []float64, m move) float64) []float64 {
	const ridge = 1e-9 // lets a column that is a sum of others through
	dim, rows := len(points), len(points[0])
	samples, all := mat.NewDense(len(f.moves), dim, nil), mat.NewDense(dim, rows, nil)
	for j, x := range points {
		all.SetRow(j, x)
		for i, m := range f.moves {
			samples.Set(i, j, sample(x, m))
		}
	}
	var cov mat.SymDense
	stat.CovarianceMatrix(&cov, samples, f.scales)
	for j := range dim {
		cov.SetSym(j, j, cov.At(j, j)*(1+ridge))
	}
	var factor mat.Cholesky
	var solved mat.Dense
	squares := make([]float64, rows)
	if !factor.Factorize(&cov) || factor.SolveTo(&solved, all) != nil {
		return squares
	}
	for row := range squares {
		squares[row] = mat.Dot(all.ColView(row), solved.ColView(row))
	}
	return squares
}

func (f *curveFit) changes(term func(row int) float64) []float64 {
	changes := make([]float64, len(f.moves))
	for i, m := range f.moves {
		changes[i] = f.scales[i] * (term(m.to) - term(m.from))
	}
	return changes
}

// add puts a term in the basis, unless it is already in its span.
func (f *curveFit) add(term func(row int) float64) {
	const negligible = 1e-8
	changes := f.changes(term)
	before := floats.Norm(changes, 2)
	project(changes, f.basis)
	if after := floats.Norm(changes, 2); after > negligible*before {
		floats.Scale(1/after, changes)
		f.basis = append(f.basis, changes)
	}
}

// project takes from a vector its part in the span of an orthonormal basis.
func project(vector []float64, basis [][]float64) {
	for _, unit := range basis {
		floats.AddScaled(vector, -slice.Dot(vector, unit), unit)
	}
}

// shareLeft returns the error of the curved fit as a share of the straight one's. It is about 1 for a parameter, and near 0
// for a log density.
func (f *curveFit) shareLeft(column func(row int) float64) float64 {
	changes := f.changes(column)
	for i, change := range changes {
		if math.IsNaN(change) { // a log density may be infinite at the start
			changes[i] = 0
		}
	}
	straight := f.typicalError(changes, f.basis[:f.straight])
	if straight <= closeShare*f.typicalError(changes, nil) {
		return 0
	}
	return min(f.typicalError(changes, f.basis[:f.quadratic]), f.typicalError(changes, f.basis)) / straight
}

// typicalError is the median error when each change is predicted from the others, so that more terms gain nothing by chance.
// It passes over the moves that left the column as it was.
func (f *curveFit) typicalError(changes []float64, basis [][]float64) float64 {
	residuals := slices.Clone(changes)
	project(residuals, basis)
	var errors []float64
	for i, residual := range residuals {
		leverage := 0.0
		for _, unit := range basis {
			leverage += unit[i] * unit[i]
		}
		if changes[i] != 0 {
			errors = append(errors, residual/(1-leverage))
		}
	}
	return slice.TypicalSize(errors, 50)
}
