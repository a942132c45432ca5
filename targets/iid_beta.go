package targets

import (
	"cmp"
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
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
		batch: func(m Math) func(dst, x []float64) {
			var rest []float64 // log(1−x)
			return func(dst, x []float64) {
				rest = slice.Resize(rest, len(dst))
				logForSum(m, dst, x)
				m.Affine(rest, x, -1, 1)
				logForSum(m, rest, rest)
				combine(m, dst, dst, rest, left, right)
			}
		},
	}, cmp.Or(checkShape("a", parameters[0]), checkShape("b", parameters[1]))
}
