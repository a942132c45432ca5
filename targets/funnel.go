package targets

import (
	"errors"
	"math"
	"math/rand/v2"
)

// funnel is Neal's: x₁ is N(0, 9), and given x₁ the other coordinates are independent N(0, e^x₁).
// No one scale suits both its narrow neck and its wide mouth.
func funnel(d float64) (*generalTarget, error) {
	if d < 2 {
		return nil, errors.New("its first coordinate sets the variance of the others; give a dimension of 2 or more")
	}
	return &generalTarget{
		logDensity: func(x []float64) float64 {
			squares := 0.0
			for _, coordinate := range x[1:] {
				squares += coordinate * coordinate
			}
			return -x[0]*x[0]/18 - (d-1)*x[0]/2 - squares*math.Exp(-x[0])/2
		},
		batch: func(k vectorMath) pointBatch { return funnelBatch(k, int(d)) },
		draw: func(rng *rand.Rand, x []float64) {
			x[0] = 3 * rng.NormFloat64()
			gaussianJump(rng, x[1:], math.Exp(x[0]/2))
		},
	}, nil
}

func funnelBatch(k vectorMath, dim int) pointBatch {
	var firstSpace, termSpace scratch
	return func(sums, points []float64) {
		first, term := firstSpace.take(k, len(sums)), termSpace.take(k, len(sums))
		k.PickCoordinates(first, points, dim, 0, 1)
		k.AddSquares(sums, points, 1, -0.5, 0)
		k.Affine(term, first, -1, 0)
		k.Exp(term, term)
		k.Multiply(sums, sums, term)
		k.Affine(term, first, -1.0/18, -float64(dim-1)/2)
		k.Multiply(term, term, first)
		k.Add(sums, sums, term)
	}
}
