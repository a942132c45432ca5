package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An ellipse has the mean and the covariance of some draws.
type ellipse struct {
	mean   []float64
	cov    *mat.SymDense
	factor *mat.TriDense // L, lower triangular, with LLᵀ = cov
}

// fitEllipse returns nil if the draws' covariance is singular.
func fitEllipse(draws *mat.Dense) *ellipse {
	mean, cov := meanAndCov(draws)
	factor := lowerCholesky(cov)
	if factor == nil {
		return nil
	}
	return &ellipse{mean, cov, factor}
}

// meanAndCov does not use gonum's stat, whose sums depend on where a slice lies in memory.
func meanAndCov(draws *mat.Dense) ([]float64, *mat.SymDense) {
	rows, dim := draws.Dims()
	mean := make([]float64, dim)
	for i := range rows {
		floats.Add(mean, draws.RawRowView(i))
	}
	floats.Scale(1/float64(rows), mean)
	var cov mat.SymDense
	cov.SymOuterK(1/float64(max(rows-1, 1)), centred(draws, mean).T())
	return mean, &cov
}

func centred(draws *mat.Dense, mean []float64) *mat.Dense {
	result := mat.DenseCopyOf(draws)
	for i := range result.RawMatrix().Rows {
		floats.Sub(result.RawRowView(i), mean)
	}
	return result
}

// lowerCholesky returns nil if the matrix is not positive definite.
func lowerCholesky(cov *mat.SymDense) *mat.TriDense {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(cov) {
		return nil
	}
	var factor mat.TriDense
	cholesky.LTo(&factor)
	return &factor
}

// whiten returns L⁻¹(x − mean) for each row x, which turns the ellipse into a sphere.
func (e *ellipse) whiten(draws *mat.Dense) *mat.Dense { return e.whitenInPlace(centred(draws, e.mean)) }

// whitenJumps returns L⁻¹z for each row z.
func (e *ellipse) whitenJumps(jumps mat.Matrix) *mat.Dense {
	return e.whitenInPlace(mat.DenseCopyOf(jumps))
}

func (e *ellipse) whitenInPlace(rows *mat.Dense) *mat.Dense {
	blas64.Trsm(blas.Right, blas.Trans, 1, e.factor.RawTriangular(), rows.RawMatrix())
	return rows
}

// meanSquare returns the mean of zzᵀ over the rows z.
func meanSquare(rows *mat.Dense) *mat.SymDense {
	var square mat.SymDense
	square.SymOuterK(1/float64(rows.RawMatrix().Rows), rows.T())
	return &square
}

// eigen returns a symmetric matrix's rising eigenvalues, and its eigenvectors as columns. It reads the upper triangle.
func eigen(m *mat.Dense) (values []float64, vectors *mat.Dense) {
	var e mat.EigenSym
	size := m.RawMatrix().Rows
	if !e.Factorize(mat.NewSymDense(size, m.RawMatrix().Data), true) { // only if it is not finite
		return slices.Repeat([]float64{math.NaN()}, size), mat.NewDense(size, size, nil)
	}
	vectors = new(mat.Dense)
	e.VectorsTo(vectors)
	return e.Values(nil), vectors
}

func squaredNorm(x []float64) (sum float64) {
	for _, value := range x {
		sum += value * value
	}
	return sum
}

func squaredNorms(rows *mat.Dense) []float64 {
	norms := make([]float64, rows.RawMatrix().Rows)
	for i := range norms {
		norms[i] = squaredNorm(rows.RawRowView(i))
	}
	return norms
}
