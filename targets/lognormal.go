package targets

import "math"

// lognormal is target 5: flat up to r = e^(1−d), then exp(−(log r + d − 1)²/2). The square is
// expanded and its constant dropped, since at large d that constant would swamp the rest.
func lognormal(d float64, _ []float64) (profile, error) {
	edge := 1 - d
	return profile{
		logDensity: func(r float64) float64 {
			u := max(math.Log(r), edge)
			return u * (edge - u/2)
		},
		batch: func(m vectorMath) func(dst, squaredRadii []float64) {
			var space scratch
			return func(dst, squaredRadii []float64) {
				other := space.take(m, len(dst))
				m.Log(dst, squaredRadii) // 2u
				m.Affine(other, squaredRadii, 0, 2*edge)
				m.Max(dst, dst, other)
				m.Affine(other, dst, -1.0/8, edge/2)
				m.Multiply(dst, dst, other)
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
