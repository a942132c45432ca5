package targets

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// rosenbrock has independent pairs of coordinates (x, y), each with density exp(−(x−1)²/20 − 5(y−x²)²).
// So x is N(1, 10), and y given x is N(x², 1/10): a thin ridge along a parabola.
func rosenbrock(d float64) (*generalTarget, error) {
	if int(d)%2 != 0 {
		return nil, fmt.Errorf("its coordinates come in pairs, and d = %.0f is odd; give an even dimension, such as %.0f", d, d+1)
	}
	return &generalTarget{
		logDensity: func(point []float64) (sum float64) {
			for i := 0; i+1 < len(point); i += 2 {
				along, across := point[i]-1, point[i+1]-point[i]*point[i]
				sum -= 0.05*along*along + 5*across*across
			}
			return sum
		},
		batch: func(k vectorMath) pointBatch { return rosenbrockBatch(k, int(d)) },
		draw: func(rng *rand.Rand, point []float64) {
			for i := 0; i+1 < len(point); i += 2 {
				x := 1 + math.Sqrt(10)*rng.NormFloat64()
				point[i], point[i+1] = x, x*x+math.Sqrt(0.1)*rng.NormFloat64()
			}
		},
	}, nil
}

func rosenbrockBatch(k vectorMath, dim int) pointBatch {
	var xSpace, ySpace scratch
	return func(sums, points []float64) {
		x, y := xSpace.take(k, len(points)/2), ySpace.take(k, len(points)/2)
		k.PickCoordinates(x, points, dim, 0, 2)
		k.PickCoordinates(y, points, dim, 1, 2)
		k.AddSquares(sums, x, 0, -0.05, 1)
		k.Multiply(x, x, x)
		k.Combine(y, y, x, 1, -1)
		k.AddSquares(sums, y, 0, -5, 0)
	}
}
