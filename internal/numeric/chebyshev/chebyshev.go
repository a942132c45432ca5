// Package chebyshev fits polynomials to smooth functions, by interpolation at Chebyshev points.
package chebyshev

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// A Grid holds the Chebyshev points for polynomials of one degree. Its methods take the values of a
// function at those points of some interval, from left to right.
type Grid struct {
	// Fractions places the points in [0, 1]. They include both ends.
	Fractions []float64
	transform [][]float64 // row k takes the values to their k-th coefficient
	weights   []float64   // of the Clenshaw–Curtis rule on [0, 1]
}

// NewGrid returns the grid of degree + 1 points.
func NewGrid(degree int) *Grid {
	g := &Grid{Fractions: make([]float64, degree+1), transform: make([][]float64, degree+1), weights: make([]float64, degree+1)}
	for j := range g.Fractions {
		sine := math.Sin(math.Pi * float64(j) / float64(2*degree))
		g.Fractions[j] = sine * sine
		if 2*j == degree {
			g.Fractions[j] = 0.5
		}
	}
	for k := range g.transform {
		g.transform[k] = make([]float64, degree+1)
		for j := range g.transform[k] {
			w := 2 * math.Cos(math.Pi*float64(k*(degree-j)%(2*degree))/float64(degree)) / float64(degree)
			if j%degree == 0 {
				w /= 2
			}
			if k%degree == 0 {
				w /= 2
			}
			g.transform[k][j] = w
			if k%2 == 0 { // the mean of the k-th Chebyshev polynomial is 1/(1 − k²), or zero for an odd k
				g.weights[j] += w / float64(1-k*k)
			}
		}
	}
	return g
}

// Between returns the point a fraction t of the way from a to b. It measures from the nearer end, so
// that points close to either keep their digits.
func Between(a, b, t float64) float64 {
	if t <= 0.5 {
		return a + (b-a)*t
	}
	return b - (b-a)*(1-t)
}

// Mean is the mean of the polynomial over the interval: the Clenshaw–Curtis rule.
func (g *Grid) Mean(values []float64) float64 { return slice.Dot(values, g.weights) }

// Coefficient is the k-th coefficient of the polynomial's Chebyshev series.
func (g *Grid) Coefficient(values []float64, k int) float64 {
	return slice.Dot(values, g.transform[k])
}

// Remainder estimates the error of interpolation, by the largest of the last three coefficients.
func (g *Grid) Remainder(values []float64) (size float64) {
	for _, row := range g.transform[len(g.transform)-3:] {
		size = max(size, math.Abs(slice.Dot(values, row)))
	}
	return size
}

// Interpolate returns the polynomial through the values, with the interval mapped to [−1, 1].
func (g *Grid) Interpolate(values []float64) Series {
	// Fitting the departures from one value keeps a large common part out of the rounding.
	middle, departures := values[len(values)/2], make([]float64, len(values))
	for j, value := range values {
		departures[j] = value - middle
	}
	s := make(Series, len(g.transform))
	for k := range s {
		s[k] = g.Coefficient(departures, k)
	}
	s[0] += middle
	return s
}

// A Series holds the coefficients of Chebyshev polynomials, from the constant up.
type Series []float64

// At evaluates the series at t in [−1, 1], by Clenshaw's recurrence.
func (s Series) At(t float64) float64 {
	var next, afterNext float64
	for k := len(s) - 1; k > 0; k-- {
		next, afterNext = 2*t*next+(s[k]-afterNext), next
	}
	return t*next - afterNext + s[0]
}

// Integral returns the series of the integral from −1.
func (s Series) Integral() Series {
	padded := append(append(Series{}, s...), 0, 0)
	padded[0] *= 2
	integral := make(Series, len(s)+1)
	for k := 1; k < len(integral); k++ {
		integral[k] = (padded[k-1] - padded[k+1]) / float64(2*k)
	}
	integral[0] = -integral.At(-1)
	return integral
}
