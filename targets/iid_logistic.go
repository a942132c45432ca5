package targets

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// logisticMarginal has density e^(−x)/(1 + e^(−x))². It is even, and written in |x| it cannot overflow.
func logisticMarginal([]float64) (marginalDensity, error) {
	return marginalDensity{
		low: math.Inf(-1), high: math.Inf(1), knots: []float64{0},
		logDensity: func(x float64) float64 { return -math.Abs(x) - 2*math.Log1p(math.Exp(-math.Abs(x))) },
		batch: func(m Math) func(dst, x []float64) {
			var exponents []float64 // −|x|
			return func(dst, x []float64) {
				exponents = slice.Resize(exponents, len(dst))
				minusAbs(exponents, x)
				m.Exp(dst, exponents)
				m.Affine(dst, dst, 1, 1)
				logForSum(m, dst, dst)
				combine(m, dst, exponents, dst, 1, -2)
			}
		},
	}, nil
}
