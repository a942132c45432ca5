// Package calculus integrates, tabulates and solves functions of one variable. Integrands and
// integrals are held as logarithms, so a result of 1e-1000 has the same relative accuracy as a
// result of 1. Work that cannot reach its accuracy gives NaN, which passes through all later work.
package calculus

import "math"

// degree is that of every interpolating polynomial. It is even, so the midpoint is a node.
const degree = 24

// samples holds a function's values at the Chebyshev points of an interval, from left to right.
type samples [degree + 1]float64

// series holds the Chebyshev coefficients of a polynomial on an interval.
type series []float64

var (
	// fractions places the Chebyshev points in [0, 1].
	fractions = chebyshevPoints()
	// transform[k] takes samples to their k-th coefficient.
	transform = cosineTransform()
	// weights is the Clenshaw–Curtis rule on [0, 1].
	weights = clenshawCurtis()
)

func chebyshevPoints() (points samples) {
	for j := range points {
		s := math.Sin(math.Pi * float64(j) / (2 * degree))
		points[j] = s * s
	}
	points[degree/2] = 0.5
	return points
}

func cosineTransform() (rows [degree + 1]samples) {
	for k := range rows {
		for j := range rows[k] {
			w := 2 * math.Cos(math.Pi*float64(k*(degree-j)%(2*degree))/degree) / degree
			if j%degree == 0 {
				w /= 2
			}
			if k%degree == 0 {
				w /= 2
			}
			rows[k][j] = w
		}
	}
	return rows
}

func clenshawCurtis() (rule samples) {
	for k := 0; k <= degree; k += 2 {
		for j := range rule {
			rule[j] += transform[k][j] / float64(1-k*k)
		}
	}
	return rule
}

// between returns the point a fraction t of the way from a to b, measured from the nearer end.
func between(a, b, t float64) float64 {
	if t <= 0.5 {
		return a + (b-a)*t
	}
	return b - (b-a)*(1-t)
}

func (s *samples) dot(w *samples) (sum float64) {
	for j, v := range s {
		sum += v * w[j]
	}
	return sum
}

// roughness is the size of the last coefficients: what the polynomial fails to resolve.
func (s *samples) roughness() (size float64) {
	for k := degree - 2; k <= degree; k++ {
		size = max(size, math.Abs(s.dot(&transform[k])))
	}
	return size
}

// coarseRoughness is the last coefficient but one of the polynomial through the even nodes alone.
func (s *samples) coarseRoughness() float64 {
	sum := 0.0
	for j := 0; j <= degree; j += 2 {
		sum += 2 * s[j] * transform[degree/2-1][j]
	}
	return math.Abs(sum)
}

func (s *samples) interpolate() series {
	// Fitting the departures from one value keeps a large common part out of the rounding.
	middle, departures := s[degree/2], *s
	for j := range departures {
		departures[j] -= middle
	}
	c := make(series, degree+1)
	for k := range c {
		c[k] = departures.dot(&transform[k])
	}
	c[0] += middle
	for len(c) > 1 && math.Abs(c[len(c)-1]) < 1e-14 {
		c = c[:len(c)-1]
	}
	return c
}

// at evaluates the polynomial at t in [-1, 1] by Clenshaw's recurrence.
func (c series) at(t float64) float64 {
	var b1, b2 float64
	for k := len(c) - 1; k > 0; k-- {
		b1, b2 = 2*t*b1+(c[k]-b2), b1
	}
	return t*b1 - b2 + c[0]
}
