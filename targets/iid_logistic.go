package targets

import "math"

// logisticMarginal has density e^(−x)/(1 + e^(−x))², or (2 cosh(x/2))⁻². Written in |x| it cannot overflow.
func logisticMarginal([]float64) (marginalDensity, error) {
	return marginalDensity{
		low: math.Inf(-1), high: math.Inf(1), knots: []float64{0},
		logDensity: func(x float64) float64 { return -math.Abs(x) - 2*math.Log1p(math.Exp(-math.Abs(x))) },
		batch: func(k vectorMath) pointBatch {
			return func(sums, points []float64) { k.AddLogCoshes(sums, points, -2) }
		},
	}, nil
}
