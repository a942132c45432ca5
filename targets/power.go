package targets

import (
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// gaussian has density exp(−r²/2). It is the paper's target 1.
func gaussian(d float64, _ []float64) (profile, error) {
	p := gammaLaw{d: d, c: 2, rate: 0.5}.profile()
	p.kind = kindGaussian
	return p, nil
}

// exponential has density exp(−r). It is the paper's target 2.
func exponential(d float64, _ []float64) (profile, error) {
	return gammaLaw{d: d, c: 1, rate: 1}.profile(), nil
}

// radialGaussian has a radius that is half-normal in every dimension. It is the paper's target 3.
func radialGaussian(d float64, _ []float64) (profile, error) {
	return gammaLaw{d: d, a: 1 - d, c: 2, rate: 0.5}.profile(), nil
}

// radialExponential has a radius that is exponential in every dimension. It is the paper's target 4.
func radialExponential(d float64, _ []float64) (profile, error) {
	return gammaLaw{d: d, a: 1 - d, c: 1, rate: 1}.profile(), nil
}

// power has density r^a exp(−r^c), the family of the paper's section 3.
func power(d float64, parameters []float64) (profile, error) {
	a, c := parameters[0], parameters[1]
	switch {
	case a > 0:
		return profile{}, fmt.Errorf("a = %v is not unimodal, as the density rises from the origin; give a ≤ 0", a)
	case a <= -d:
		return profile{}, fmt.Errorf("a = %v is not integrable at d = %.0f; give a > −d", a, d)
	case c <= 0:
		return profile{}, fmt.Errorf("c = %v is not integrable; give c > 0", c)
	}
	return gammaLaw{d: d, a: a, c: c, rate: 1}.profile(), nil
}

// gammaLaw has density r^a exp(−rate·r^c), so that rate·R^c is Gamma with shape (d+a)/c.
type gammaLaw struct{ d, a, c, rate float64 }

func (g gammaLaw) shape() float64 { return (g.d + g.a) / g.c }

// peak is the mode of log R.
func (g gammaLaw) peak() float64 { return math.Log(g.shape()/g.rate) / g.c }

func (g gammaLaw) profile() profile {
	shape, peak := g.shape(), g.peak()
	return profile{
		logDensity: g.logDensity,
		batch:      g.batch,
		logRadius: func(u float64) float64 {
			v := g.c * (u - peak)
			if math.IsInf(v, 1) {
				return math.Inf(-1)
			}
			return shape * (v - math.Expm1(v))
		},
		knots:   []float64{peak},
		logUnit: peak,
	}
}

func (g gammaLaw) logDensity(r float64) float64 {
	decay := -g.rate * r * r
	if g.c != 2 { // math.Pow is slow
		decay = -g.rate * math.Pow(r, g.c)
	}
	if g.a == 0 {
		return decay
	}
	return g.a*math.Log(r) + decay
}

func (g gammaLaw) batch(m vectorMath) func(dst, squaredRadii []float64) {
	var logs []float64
	powerIsSimple := g.c == 1 || g.c == 2
	return func(dst, squaredRadii []float64) {
		if g.a != 0 || !powerIsSimple {
			logs = slice.Resize(logs, len(dst))
			m.Log(logs, squaredRadii)
		}
		powers := dst // r^c
		switch g.c {
		case 2:
			powers = squaredRadii
		case 1:
			m.Sqrt(dst, squaredRadii)
		default:
			m.Affine(dst, logs, g.c/2, 0)
			m.Exp(dst, dst)
		}
		m.Affine(dst, powers, -g.rate, 0)
		if g.a != 0 {
			m.Combine(dst, dst, logs, 1, g.a/2)
		}
	}
}
