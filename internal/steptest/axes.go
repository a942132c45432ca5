package steptest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// axes are directions along which both the states and the jumps are uncorrelated. The first is that in which the
// sampler moves least, against the spread of the states. An error along it hardly changes any one coordinate, so it
// shows only in scores that are taken along the axes.
type axes struct {
	weights [][][4]float64 // of each coordinate, in four axes at a time. Any axis to spare has zeros.
	chief   []int          // the coordinate that counts most in each, from 1
	scratch []float64
}

// maxAxesDim is the highest dimension in which axes are sought, since they add d² to the work of a step.
const maxAxesDim = 256

// findAxes takes a sample of states and one of jumps. It returns nil if the coordinates will serve as they are.
// A coordinate that never moves has no part in any axis.
func findAxes(states, jumps [][]float64) *axes {
	dim := len(states[0])
	if dim > maxAxesDim || len(jumps) <= dim {
		return nil
	}
	moving, centres, spreads := describeMoving(states, jumps)
	if len(moving) < 2 {
		return nil
	}
	ofStates := robustCovariance(states, moving, centres, spreads)
	ofJumps := robustCovariance(jumps, moving, make([]float64, len(moving)), spreads)
	if isUncorrelated(ofStates, len(states)) && isUncorrelated(ofJumps, len(jumps)) {
		return nil
	}
	directions := generalisedEigenvectors(ofJumps, ofStates)
	if directions == nil {
		return nil
	}
	a := &axes{weights: make([][][4]float64, (dim+3)/4), chief: make([]int, dim), scratch: make([]float64, dim+3)}
	for group := range a.weights {
		a.weights[group] = make([][4]float64, dim)
	}
	for axis, direction := range directions {
		for k, i := range moving {
			a.weights[axis/4][i][axis%4], direction[k] = direction[k]/spreads[k], math.Abs(direction[k])
		}
		a.chief[axis] = moving[floats.MaxIdx(direction)] + 1
	}
	return a
}

// turn replaces some coordinates by those along the axes. Four sums at once do not wait for each other.
func (a *axes) turn(x []float64) {
	for group, weights := range a.weights {
		var s0, s1, s2, s3 float64
		for i, value := range x[:len(weights)] {
			w := &weights[i]
			s0, s1, s2, s3 = s0+w[0]*value, s1+w[1]*value, s2+w[2]*value, s3+w[3]*value
		}
		*(*[4]float64)(a.scratch[4*group:]) = [4]float64{s0, s1, s2, s3}
	}
	copy(x, a.scratch)
}

// describeMoving lists the coordinates that move, with their medians and their typical distances from those.
func describeMoving(states, jumps [][]float64) (moving []int, centres, spreads []float64) {
	values := make([]float64, len(states))
	for i := range states[0] {
		if !slices.ContainsFunc(jumps, func(jump []float64) bool { return jump[i] != 0 }) {
			continue
		}
		for k, x := range states {
			values[k] = x[i]
		}
		slices.Sort(values)
		last := len(values) - 1
		spread := values[last*9/10] - values[last/10]
		if spread == 0 { // a discrete coordinate that seldom leaves one value
			spread = values[last] - values[0]
		}
		if 0 < spread && spread <= math.MaxFloat64 {
			moving, centres, spreads = append(moving, i), append(centres, values[last/2]), append(spreads, spread)
		}
	}
	return moving, centres, spreads
}

// robustCovariance shortens the longest vectors first. That tames heavy tails, and keeps a thin direction thin.
func robustCovariance(vectors [][]float64, coordinates []int, centres, spreads []float64) *mat.SymDense {
	const keptWhole = 90 // per cent
	rows, lengths := mat.NewDense(len(vectors), len(coordinates), nil), make([]float64, len(vectors))
	for r, x := range vectors {
		row := rows.RawRowView(r)
		for k, i := range coordinates {
			row[k] = (x[i] - centres[k]) / spreads[k]
		}
		lengths[r] = length(row)
	}
	longest := slice.TypicalSize(lengths, keptWhole)
	for r, l := range lengths {
		if !(l <= math.MaxFloat64) {
			clear(rows.RawRowView(r))
		} else if l > longest && longest > 0 {
			floats.Scale(longest/l, rows.RawRowView(r))
		}
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(len(vectors)), rows.T())
	return &covariance
}

// isUncorrelated reports whether no direction is much thinner than it would be in a sample of uncorrelated vectors.
func isUncorrelated(covariance *mat.SymDense, sampleSize int) bool {
	const tolerance = 0.85
	dim := covariance.SymmetricDim()
	byChance := math.Pow(1-math.Sqrt(float64(dim)/float64(sampleSize)), 2) // the edge of Marchenko and Pastur's law
	shrunk := mat.NewSymDense(dim, nil)
	shrunk.CopySym(covariance)
	for i := range dim {
		shrunk.SetSym(i, i, covariance.At(i, i)*(1-tolerance*byChance))
	}
	return new(mat.Cholesky).Factorize(shrunk)
}

// generalisedEigenvectors solves a v = λ b v, by rising λ. It leaves out the directions in which b is zero, as it is
// where one coordinate is a sum of others.
func generalisedEigenvectors(a, b *mat.SymDense) (vectors [][]float64) {
	const negligible = 1e-10 // as a share of the largest variance: what is left by rounding to six digits
	var eigen mat.EigenSym
	if !eigen.Factorize(b, true) {
		return nil
	}
	var rotation mat.Dense
	eigen.VectorsTo(&rotation)
	variances := eigen.Values(nil)
	var rows []float64
	for k, variance := range variances {
		if variance > negligible*slices.Max(variances) {
			row := mat.Col(nil, k, &rotation)
			floats.Scale(1/math.Sqrt(variance), row)
			rows = append(rows, row...)
		}
	}
	rank := len(rows) / len(variances)
	if rank == 0 {
		return nil
	}
	whitener := mat.NewDense(rank, len(variances), rows)
	var whitened, inner, all mat.Dense
	whitened.Product(whitener, a, whitener.T())
	if !eigen.Factorize(mat.NewSymDense(rank, whitened.RawMatrix().Data), true) {
		return nil
	}
	eigen.VectorsTo(&inner)
	all.Mul(inner.T(), whitener)
	for k := range rank {
		vectors = append(vectors, all.RawRowView(k))
	}
	return vectors
}
