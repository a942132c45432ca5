package targets

// uniformMarginal is flat on (−1, 1).
func uniformMarginal([]float64) (marginalDensity, error) {
	return marginalDensity{
		low: -1, high: 1,
		logDensity: func(float64) float64 { return 0 },
		batch:      func(Math) func(dst, x []float64) { return func(dst, _ []float64) { clear(dst) } },
	}, nil
}
