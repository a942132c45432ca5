package targets

import (
	"fmt"
	"math"
)

// maxShape keeps the rounding of a log density, whose terms grow with the shape, out of the results.
const maxShape = 1e4

// checkShape refuses a power x^(shape−1) that is unbounded at zero, or that is too steep.
func checkShape(name string, shape float64) error {
	switch {
	case shape < 1:
		return fmt.Errorf("%s = %v makes the density unbounded; give %[1]s ≥ 1", name, shape)
	case shape > maxShape:
		return fmt.Errorf("%s = %v is over the limit of 10,000; give a smaller one, or use gaussian", name, shape)
	}
	return nil
}

// gammaMarginal has density x^(shape−1) e^(−x) on x > 0.
func gammaMarginal(parameters []float64) (marginalDensity, error) {
	power := parameters[0] - 1
	return marginalDensity{
		low: 0, high: math.Inf(1), knots: []float64{power},
		logDensity: func(x float64) float64 { return power*math.Log(x) - x },
		batch: func(k vectorMath) pointBatch {
			return func(sums, points []float64) {
				k.AddLogs(sums, points, power, 1, 0)
				k.AddCoordinates(sums, points, -1)
			}
		},
	}, checkShape("shape", parameters[0])
}
