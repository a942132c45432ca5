package targets

import "math"

// laplaceMarginal has density e^(−|x|).
func laplaceMarginal([]float64) (marginalDensity, error) {
	return marginalDensity{
		low: math.Inf(-1), high: math.Inf(1), knots: []float64{0},
		logDensity: func(x float64) float64 { return -math.Abs(x) },
		batch:      func(k vectorMath) pointBatch { return sumOfTerms(k, -1, k.Abs) },
	}, nil
}
