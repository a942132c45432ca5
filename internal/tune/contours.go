package tune

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// contourRadii returns the squared radii that Theorem 1 needs, given draws whitened by their covariance.
//
// Theorem 1 measures the draws and the jumps against the posterior's contours. In heavy tails, a few
// draws stretch the covariance away from the shape of those contours. The jumps are then longer than they
// seem, and a Student-t with 3 degrees of freedom would be promised a rate that is up to 0.02 too high.
// So the shape is found from the draws' directions alone, by two steps of Tyler's (1987) iteration. The
// unit of the radii is chosen so that a jump is as long, typically, as a standard normal draw.
func contourRadii(white *mat.Dense) []float64 {
	rows, dim := white.Dims()
	d := float64(dim)
	squaredRadii, directions := squaredNorms(white), mat.NewDense(rows, dim, nil)
	contours := &ellipse{mean: make([]float64, dim), cov: new(mat.SymDense)}
	for range 2 {
		for i, r2 := range squaredRadii {
			if r2 > 0 {
				floats.ScaleTo(directions.RawRowView(i), 1/math.Sqrt(r2), white.RawRowView(i))
			}
		}
		contours.cov.SymOuterK(d/float64(rows), directions.T())
		contours.factor = lowerCholesky(contours.cov)
		if contours.factor == nil {
			return squaredNorms(white)
		}
		squaredRadii = squaredNorms(contours.whiten(white))
	}

	// A jump z has the squared length zᵀBz, where B is the inverse of the contours' matrix. Short jumps
	// are the ones that get accepted, so this is the harmonic mean of zᵀBz/|z|², to second order.
	var b mat.Dense
	if b.Inverse(contours.cov) != nil {
		return squaredNorms(white)
	}
	mean := b.Trace() / d
	unevenness := squaredNorm(b.RawMatrix().Data)/d/(mean*mean) - 1
	floats.Scale((1+2*unevenness/(d+2))/mean, squaredRadii)
	return squaredRadii
}
