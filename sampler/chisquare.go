package sampler

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"

	"github.com/rwmsim/rwmsim/internal/kernel"
)

// A chiSquare turns normal draws into chi-square ones, with no branch, so that it suits vector lanes.
//
// With few degrees of freedom it sums the squares of as many normals. With more it takes one normal
// z, and gives the quantile at Φ(z). The cube root of that quantile is almost linear in z (Wilson and
// Hilferty), so a short polynomial follows it closely.
type chiSquare struct {
	degrees  int
	cubeRoot *[kernel.CubedCoefficients]float64 // the polynomial, or nil for a sum of squares
}

// leastFitted is the fewest degrees of freedom at which the polynomial's distribution function is
// within 1e-8 of the true one. That is finer than the float32 normals themselves.
const leastFitted = 31

func newChiSquare(degrees int) chiSquare {
	if degrees < leastFitted {
		return chiSquare{degrees: degrees}
	}
	// Interpolating at the Gauss–Hermite nodes makes the error least where the normal's mass is.
	var nodes, weights, terms [kernel.CubedCoefficients]float64
	quad.Hermite{}.FixedLocations(nodes[:], weights[:], math.Inf(-1), math.Inf(1))
	for k, node := range nodes {
		inverse := mathext.GammaIncRegInv
		if node > 0 { // the smaller tail keeps its digits
			inverse = mathext.GammaIncRegCompInv
		}
		nodes[k], terms[k] = math.Sqrt2*node, math.Cbrt(2*inverse(float64(degrees)/2, math.Erfc(math.Abs(node))/2))
	}
	interpolate(nodes[:], terms[:])
	return chiSquare{degrees, &terms}
}

// interpolate replaces the values of a polynomial at some nodes by its coefficients, from the constant
// up. It finds Newton's divided differences, and then multiplies them out (Björck and Pereyra 1970).
func interpolate(nodes, values []float64) {
	last := len(nodes) - 1
	for k := range last {
		for i := last; i > k; i-- {
			values[i] = (values[i] - values[i-1]) / (nodes[i] - nodes[i-k-1])
		}
	}
	for k := last - 1; k >= 0; k-- {
		for i := k; i < last; i++ {
			values[i] -= nodes[k] * values[i+1]
		}
	}
}

// normals returns how many normal draws each chi-square one takes.
func (c chiSquare) normals() int {
	if c.cubeRoot != nil {
		return 1
	}
	return c.degrees
}

// from sets each entry of dst to a chi-square draw.
func (c chiSquare) from(k *kernel.Kernel, dst []float64, normals []float32) {
	switch {
	case c.cubeRoot != nil:
		k.CubedPolynomial(dst, normals, c.cubeRoot)
	case c.degrees > 0:
		k.SumSquares(dst, normals, c.degrees)
	default:
		clear(dst)
	}
}
