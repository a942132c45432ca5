package targets

import (
	"fmt"
	"math"
)

// bactrian is a proposal that avoids short jumps, which move a chain little (Yang and Rodríguez 2013).
// Its direction is uniform, and its length is |m + sZ| for a standard normal Z, with s² = 1 − m². So in
// one dimension it has two humps, at ±m, and in any dimension its mean squared length is 1.
func bactrian(d float64, parameters []float64) (profile, error) {
	m := parameters[0]
	if m < 0 || m >= 1 {
		return profile{}, fmt.Errorf("m = %v is out of range; give 0 ≤ m < 1", m)
	}
	variance := (1 - m) * (1 + m)
	// The second term adds the lengths that come from a negative m + sZ.
	logLength := func(r float64) float64 { return -(r-m)*(r-m)/(2*variance) + math.Log1p(math.Exp(-2*m*r/variance)) }
	logDensity := func(r float64) float64 {
		if d == 1 {
			return logLength(r)
		}
		return logLength(r) - (d-1)*math.Log(r)
	}

	// peakOf is the r at which r^power times the first term peaks. It is NaN if that only falls.
	peakOf := func(power float64) float64 { return (m + math.Sqrt(m*m+4*power*variance)) / 2 }
	knots := []float64{math.Log(peakOf(1))}
	if hump := peakOf(1 - d); hump > 0 {
		knots = append(knots, math.Log(hump)) // of the density itself, which bounds the chance of a move
	}
	return profile{
		logDensity: logDensity,
		batch:      byRadius(logDensity),
		logRadius: func(u float64) float64 {
			r := math.Exp(u)
			if math.IsInf(r, 1) {
				return math.Inf(-1)
			}
			return u + logLength(r)
		},
		knots: knots,
		noise: 0x1p-50 / math.Sqrt(variance),
	}, nil
}
