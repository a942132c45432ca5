package targets

import "math"

// logisticMarginal has density e^(−x)/(1 + e^(−x))². It is even, and written in |x| it cannot overflow.
func logisticMarginal([]float64) (marginalDensity, error) {
	return marginalDensity{
		low: math.Inf(-1), high: math.Inf(1), knots: []float64{0},
		logDensity: func(x float64) float64 { return -math.Abs(x) - 2*math.Log1p(math.Exp(-math.Abs(x))) },
		batch: func(m Math) func(dst, x []float64) {
			return func(dst, x []float64) {
				minusAbs(dst, x)
				m.Exp(dst, dst)
				m.Affine(dst, dst, 1, 1)
				m.Log(dst, dst)
				for i, coordinate := range x[:len(dst)] {
					dst[i] = -math.Abs(coordinate) - 2*dst[i]
				}
			}
		},
	}, nil
}
