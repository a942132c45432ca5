// Package envelope works with symmetric matrices whose entries lie near the diagonal, in a band of varying
// width. Every result is repeatable to the last bit, which those of gonum's band matrices are not.
package envelope

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// A Matrix is symmetric, and holds each row from the diagonal on. No row ends before an earlier one does.
type Matrix [][]float64

// New returns the zero matrix whose row i ends just before column ends[i].
func New(ends []int) Matrix {
	m := make(Matrix, len(ends))
	for i, end := range ends {
		m[i] = make([]float64, end-i)
	}
	return m
}

// Add adds a value to the quadratic form's coefficient of x[i]·x[j]. Off the diagonal, each of the two
// entries gets half.
func (m Matrix) Add(i, j int, value float64) {
	if i != j {
		value /= 2
	}
	m[min(i, j)][max(i-j, j-i)] += value
}

// AddScaled adds a multiple of another matrix, whose rows are no longer.
func (m Matrix) AddScaled(factor float64, other Matrix) {
	for i, row := range other {
		floats.AddScaled(m[i][:len(row)], factor, row)
	}
}

// Times returns the product with a vector.
func (m Matrix) Times(x []float64) []float64 {
	product := make([]float64, len(x))
	for i, row := range m {
		product[i] += slice.Dot(x[i:], row)
		floats.AddScaled(product[i+1:i+len(row)], x[i], row[1:])
	}
	return product
}

// A Factor is the upper triangular U of Cholesky's UᵀU.
type Factor [][]float64

// Cholesky factors a positive definite matrix in place. If it is not so, the factor holds NaN or Inf.
//
// The matrix may be all but singular along the vector that is 1 at the marked indices and 0 elsewhere, or
// along any part of that vector. The usual pivots would then cancel. So the caller also gives the matrix's
// product with that vector, from which each row's first marked entry follows with no cancelling, as in the method of Grassmann,
// Taksar and Heyman for Markov chains. The product is overwritten.
func (m Matrix) Cholesky(marked []bool, product []float64) Factor {
	for i, row := range m {
		if first := slices.Index(marked[i:i+len(row)], true); first >= 0 {
			row[first] = product[i]
			for j := first + 1; j < len(row); j++ {
				if marked[i+j] {
					row[first] -= row[j]
				}
			}
		}
		root := math.Sqrt(row[0])
		floats.Scale(1/root, row)
		floats.AddScaled(product[i+1:i+len(row)], -product[i]/root, row[1:])
		for j := 1; j < len(row); j++ {
			if row[j] != 0 {
				floats.AddScaled(m[i+j][:len(row)-j], -row[j], row[j:])
			}
		}
	}
	return Factor(m)
}

// Forward overwrites x with U⁻ᵀx, and returns it.
func (u Factor) Forward(x []float64) []float64 {
	for i, row := range u {
		x[i] /= row[0]
		floats.AddScaled(x[i+1:i+len(row)], -x[i], row[1:])
	}
	return x
}

// Back overwrites x with U⁻¹x, and returns it.
func (u Factor) Back(x []float64) []float64 {
	for i := len(u) - 1; i >= 0; i-- {
		x[i] = (x[i] - slice.Dot(x[i+1:], u[i][1:])) / u[i][0]
	}
	return x
}
