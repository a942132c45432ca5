package targets

// uniformMarginal is flat on (−1, 1).
func uniformMarginal([]float64) (marginalDensity, error) {
	return marginalDensity{
		low: -1, high: 1,
		logDensity: func(float64) float64 { return 0 },
		batch:      func(vectorMath) pointBatch { return func(_, _ []float64) {} },
	}, nil
}
