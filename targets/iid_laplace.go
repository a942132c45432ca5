package targets

import "math"

// laplaceMarginal has density e^(−|x|).
func laplaceMarginal([]float64) (marginalDensity, error) {
	return marginalDensity{
		low: math.Inf(-1), high: math.Inf(1), knots: []float64{0},
		logDensity: func(x float64) float64 { return -math.Abs(x) },
		batch:      func(Math) func(dst, x []float64) { return minusAbs },
	}, nil
}

func minusAbs(dst, x []float64) {
	for i, coordinate := range x[:len(dst)] {
		dst[i] = -math.Abs(coordinate)
	}
}
