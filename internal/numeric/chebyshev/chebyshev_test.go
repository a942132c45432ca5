package chebyshev

import (
	"math"
	"testing"
)

func TestAFitOfExpHasItsValuesIntegralAndMean(t *testing.T) {
	for degree, tolerance := range map[int]float64{7: 1e-6, 24: 1e-14} {
		grid := NewGrid(degree)
		var values []float64
		for _, fraction := range grid.Fractions {
			values = append(values, math.Exp(Between(-1, 1, fraction)))
		}
		series := grid.Interpolate(values)
		for x := -1.0; x <= 1; x += 0.125 {
			miss := max(math.Abs(series.At(x)-math.Exp(x)), math.Abs(series.Integral().At(x)-(math.Exp(x)-1/math.E)))
			if !(miss < tolerance && miss < grid.Remainder(values)+1e-14) {
				t.Errorf("degree %d misses by %v at %v, with a remainder of %v", degree, miss, x, grid.Remainder(values))
			}
		}
		if got := grid.Mean(values); !(math.Abs(got-math.Sinh(1)) < tolerance) {
			t.Errorf("degree %d gives a mean of %v, want sinh 1", degree, got)
		}
	}
}
