package radial

import "math"

// A series is a Chebyshev series on [-1, 1].
type series []float64

// node returns the k-th of the degree+1 extrema of a Chebyshev polynomial, falling from 1 to -1.
func node(k, degree int) float64 { return math.Cos(math.Pi * float64(k) / float64(degree)) }

// interpolate returns the series that takes the given values at the nodes.
func interpolate(values []float64) series {
	degree := len(values) - 1
	cosines := make([]float64, 2*degree)
	for k := range cosines {
		cosines[k] = node(k, degree)
	}
	s := make(series, len(values))
	for j := range s {
		sum := (values[0] + values[degree]*cosines[j*degree%len(cosines)]) / 2
		for k := 1; k < degree; k++ {
			sum += values[k] * cosines[j*k%len(cosines)]
		}
		s[j] = 2 * sum / float64(degree)
	}
	s[0] /= 2
	s[degree] /= 2
	return s
}

// at evaluates the series by Clenshaw's recurrence.
func (s series) at(t float64) float64 {
	var next, afterNext float64
	for j := len(s) - 1; j > 0; j-- {
		next, afterNext = 2*t*next+(s[j]-afterNext), next
	}
	return t*next + (s[0] - afterNext)
}

// integral returns the series of the integral from -1.
func (s series) integral() series {
	padded := append(append(series{}, s...), 0, 0)
	padded[0] *= 2
	sum := make(series, len(s)+1)
	for j := 1; j < len(sum); j++ {
		sum[j] = (padded[j-1] - padded[j+1]) / float64(2*j)
	}
	sum[0] = -sum.at(-1)
	return sum
}

// remainder estimates the error of interpolation by the size of the last terms.
func (s series) remainder() float64 {
	n := len(s)
	return max(math.Abs(s[n-1]), math.Abs(s[n-2]), math.Abs(s[n-3]))
}
