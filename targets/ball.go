package targets

import "math"

// ball is uniform on the unit ball: a plateau.
func ball(d float64, _ []float64) (profile, error) {
	// A table, not a branch: a chain's proposals fall inside or outside unpredictably.
	levels := [2]float64{0, math.Inf(-1)}
	plateau := func(r float64) float64 { return levels[math.Float64bits(1-r)>>63] }
	return profile{
		logDensity: plateau,
		batch:      eachSquare(plateau),
		logRadius: func(u float64) float64 {
			if u > 0 {
				return math.Inf(-1)
			}
			return d * u
		},
		knots: []float64{0},
	}, nil
}
