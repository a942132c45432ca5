package envelope

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// QuadraticForm returns xᵀf(S)x for a symmetric matrix S, which is given by its products with vectors. It is
// the Gauss rule of Lanczos's method, so it is exact if f is a polynomial of a degree below twice the nodes.
func QuadraticForm(x []float64, times func([]float64) []float64, f func(eigenvalue float64) float64, nodes int) float64 {
	var basis [][]float64
	var diagonal, lengths []float64
	next := slices.Clone(x)
	for len(basis) < min(nodes, len(x)) {
		length := math.Sqrt(slice.Dot(next, next))
		if !(0 < length && length < math.Inf(1)) {
			break
		}
		floats.Scale(1/length, next)
		basis, lengths = append(basis, next), append(lengths, length)
		product := times(slices.Clone(next))
		diagonal = append(diagonal, slice.Dot(product, next))
		for _, earlier := range slices.Concat(basis, basis) { // twice, since rounding leaves a little of each
			floats.AddScaled(product, -slice.Dot(product, earlier), earlier)
		}
		next = product
	}
	n := len(basis)
	vectors := make([]float64, n*n)
	if n == 0 || !(gonum.Implementation{}).Dsteqr(lapack.EVTridiag, n, diagonal, lengths[1:], vectors, n, make([]float64, 2*n)) {
		return math.NaN()
	}
	sum := 0.0
	for k, eigenvalue := range diagonal {
		sum += vectors[k] * vectors[k] * f(eigenvalue)
	}
	return lengths[0] * lengths[0] * sum
}
