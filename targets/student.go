package targets

import (
	"fmt"
	"math"
)

// maxDF keeps the rounding of 1 + r²/df from showing in the log density.
const maxDF = 1e9

// studentT has density (1 + r²/df)^(−(df+d)/2).
func studentT(d float64, parameters []float64) (profile, error) {
	df := parameters[0]
	switch {
	case df <= 0:
		return profile{}, fmt.Errorf("df = %v is not integrable; give df > 0", df)
	case df > maxDF:
		return profile{}, fmt.Errorf("df = %v is over the limit of %g; use gaussian", df, maxDF)
	}
	exponent, peak := (df+d)/2, math.Log(d)/2
	// With v = 2(u − peak) and w = d/(df+d), logRadius is exponent·(w·v − log(1 − w + w·e^v)).
	// That is unchanged by (v, w) → (−v, 1−w), and the smaller w cancels less.
	w, slope := d/(df+d), 2.0
	if df < d {
		w, slope = df/(df+d), -2
	}
	return profile{
		logDensity: func(r float64) float64 { return -exponent * math.Log1p(r*r/df) },
		batch: func(m vectorMath) func(dst, squaredRadii []float64) {
			return func(dst, squaredRadii []float64) {
				m.Affine(dst, squaredRadii, 1/df, 1)
				m.Log(dst, dst)
				m.Affine(dst, dst, -exponent, 0)
			}
		},
		logRadius: func(u float64) float64 {
			v := slope * (u - peak)
			if v > 500 { // e^v would overflow
				return exponent * ((w-1)*v - math.Log(w))
			}
			return exponent * (w*v - math.Log1p(w*math.Expm1(v)))
		},
		knots:     []float64{peak},
		tailIndex: df,
		logUnit:   peak,
	}, nil
}
