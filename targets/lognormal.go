package targets

import "math"

// lognormal is target 5: flat up to r = e^(1−d), then exp(−(log r + d − 1)²/2). The square is
// expanded and its constant dropped, since at large d that constant would swamp the rest.
func lognormal(d float64, _ []float64) (profile, error) {
	edge := 1 - d
	return profile{
		logDensity: func(r float64) float64 { return lognormalAt(math.Log(r), edge) },
		batch: func(m Math) func(dst, squaredRadii []float64) {
			return func(dst, squaredRadii []float64) {
				m.Log(dst, squaredRadii)
				for i, twice := range dst {
					dst[i] = lognormalAt(twice/2, edge)
				}
			}
		},
		logRadius: func(u float64) float64 {
			if u < edge {
				return d * (u - edge - d/2)
			}
			return -(u - 1) * (u - 1) / 2
		},
		knots: []float64{edge, 1},
	}, nil
}

// lognormalAt is the log density at the log radius u. It is not a closure, so that a batch inlines it.
func lognormalAt(u, edge float64) float64 {
	if u < edge {
		u = edge
	}
	return u * (edge - u/2)
}
