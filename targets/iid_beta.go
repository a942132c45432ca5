package targets

import (
	"cmp"
	"math"
)

// betaMarginal has density x^(a−1) (1−x)^(b−1) on (0, 1).
func betaMarginal(parameters []float64) (marginalDensity, error) {
	left, right := parameters[0]-1, parameters[1]-1
	var mode []float64
	if left+right > 0 {
		mode = []float64{left / (left + right)}
	}
	return marginalDensity{
		low: 0, high: 1, knots: mode,
		logDensity: func(x float64) float64 { return left*math.Log(x) + right*math.Log1p(-x) },
		batch: func(k vectorMath) pointBatch {
			return func(sums, points []float64) {
				k.AddLogs(sums, points, left, 1, 0)
				k.AddLogs(sums, points, right, -1, 1)
			}
		},
	}, cmp.Or(checkShape("a", parameters[0]), checkShape("b", parameters[1]))
}
