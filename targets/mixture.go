package targets

import (
	"errors"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/logs"
)

// mixture is equation (11), targets 6–8: N(0, I) with weight 1−p and N(0, d²I) with weight p.
func mixture(d float64, parameters []float64) (profile, error) {
	p := parameters[0]
	switch {
	case d < 2:
		return profile{}, errors.New("its components coincide at d = 1; give a dimension of 2 or more")
	case p < 0 || p > 1:
		return profile{}, fmt.Errorf("p = %v at d = %.0f is not a weight; give p in [0, 1]", p, d)
	}
	component := gammaLaw{d: d, c: 2, rate: 0.5}.profile()
	narrowWeight, wideWeight, logD := math.Log1p(-p), math.Log(p), math.Log(d)
	wideHeight, wideRate := wideWeight-d*logD, 1/(2*d*d)

	knots := []float64{component.knots[0], component.knots[0] + logD}
	if crossing := (narrowWeight - wideHeight) / (0.5 - wideRate); 0 < crossing && p > 0 {
		knots = append(knots, math.Log(crossing)/2) // one component takes over from the other
	}
	return profile{
		logDensity: func(r float64) float64 { return logs.Add(narrowWeight-r*r/2, wideHeight-wideRate*r*r) },
		batch: func(m vectorMath) func(dst, squaredRadii []float64) {
			var narrowSpace, wideSpace scratch
			return func(dst, squaredRadii []float64) { // as logs.Add does it
				narrow, wide := narrowSpace.take(m, len(dst)), wideSpace.take(m, len(dst))
				m.Affine(narrow, squaredRadii, -0.5, narrowWeight)
				m.Affine(wide, squaredRadii, -wideRate, wideHeight)
				m.Max(dst, narrow, wide)
				gain := narrow
				m.Combine(gain, narrow, wide, 1, -1)
				m.Abs(gain, gain)
				m.Affine(gain, gain, -1, 0)
				m.Exp(gain, gain)
				m.Affine(gain, gain, 1, 1)
				m.Log(gain, gain)
				m.Add(dst, dst, gain)
			}
		},
		logRadius: func(u float64) float64 {
			return logs.Add(narrowWeight+component.logRadius(u), wideWeight+component.logRadius(u-logD))
		},
		knots:      knots,
		logUnit:    component.logUnit,
		wideWeight: p,
	}, nil
}
