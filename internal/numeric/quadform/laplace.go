package quadform

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

const (
	// negligible is the log of a probability that is lost in rounding.
	negligible = -36
	// smallCoefficient is the size from which a series is tapered off. That blurs the density's kinks a
	// little, but leaves its integrals against smoother functions unchanged.
	smallCoefficient = 1e-9
	// fewTerms is the length of series that is worth summing, and maxTerms the most that is tried.
	fewTerms, maxTerms = 20_000, 1_000_000
)

// A laplace finds the density of Q = Σ w_i V_i² from its Laplace transform L(t) = E[e^−tQ], which is a
// product over the coordinates.
//
// Multiplying the density by e^−cQ/L(c) gives another density, said to be tilted by c. Its Fourier
// transform is L(c + iy)/L(c), so a Fourier series in y gives it back. Such a series is accurate only near
// the middle of a density. So for each point we choose the tilt that makes it the mean, sum the series, and
// undo the tilt. That way the far tails keep their relative accuracy.
type laplace struct {
	terms            []term
	total, deviation float64  // the largest value of Q, and its standard deviation
	byTilt           sync.Map // from c to a func() tiltedSeries
}

// A tiltedSeries is the Fourier series of the density tilted by some c.
type tiltedSeries struct {
	logHeight float64 // log L(c), or NaN if the coefficients do not die away
	step      float64
	ratios    []complex128 // the coefficients L(c + ik·step)/L(c), for k = 1, 2, …
}

func newLaplace(terms []term) *laplace {
	l := &laplace{terms: terms}
	for _, t := range terms {
		l.total += t.count * t.weight
		l.deviation = math.Hypot(l.deviation, t.weight*math.Sqrt(t.count*4/45))
	}
	return l
}

func (l *laplace) logTransform(t complex128) (sum complex128) {
	for _, g := range l.terms {
		sum += complex(g.count, 0) * logSquareTransform(complex(real(t)*g.weight, imag(t)*g.weight))
	}
	return sum
}

// converges reports whether the untilted series becomes small within fewTerms terms.
func (l *laplace) converges() bool {
	return real(l.logTransform(complex(0, 2*math.Pi*fewTerms/l.period(0, l.deviation)))) < math.Log(smallCoefficient)
}

// period is the period to give a series. A Fourier series repeats, so this must be a distance beyond which
// the tilted density is negligible. That allows for its Gaussian middle, and for its exponential tails.
func (l *laplace) period(c, deviation float64) float64 {
	const deviations = 11 // at which a normal density is negligible, with room for skewness
	return min(deviations*deviation-negligible*min(l.terms[0].weight/4, 1/math.Abs(c)), l.total)
}

// tilted returns log L(c), and roughly the mean and standard deviation under the tilt c. Those are the
// first two derivatives of log L, which it reads from a small step in the imaginary direction.
func (l *laplace) tilted(c float64) (logHeight, mean, deviation float64) {
	const step = 1e-3 // relative to the scale on which log L changes
	h := step * (math.Abs(c) + 1/l.deviation)
	on, off := real(l.logTransform(complex(c, 0))), l.logTransform(complex(c, h))
	return on, -imag(off) / h, math.Sqrt(2*(on-real(off))) / h
}

// tiltWhere finds roughly the tilt at which f is zero, on the side of zero that has the given sign.
func (l *laplace) tiltWhere(f func(c float64) float64, side float64) float64 {
	const reach, tolerance = 700, 1e-4 // beyond the first, sinh overflows
	g := func(y float64) float64 { return f(math.Sinh(y) / l.deviation) }
	return math.Sinh(calculus.Crossing(g, 0, side, reach, tolerance)) / l.deviation
}

// variable is the law of √Q, whose log density need be accurate only above logFloor.
func (l *laplace) variable(logFloor float64) calculus.Variable {
	// The upper tail is cut where Chernoff's bound is negligible: long jumps are the least accepted.
	_, top, _ := l.tilted(l.tiltWhere(func(c float64) float64 {
		logHeight, mean, _ := l.tilted(c)
		return logHeight + c*mean - negligible
	}, -0.25))
	v := calculus.Variable{From: math.Inf(-1), To: math.Log(top) / 2, Typical: math.Log(l.total/3) / 2}
	v.Knots = []float64{v.Typical}
	table := calculus.Table{
		F:     func(x float64) float64 { return l.logDensity(min(x, v.To), logFloor) },
		Floor: constant(logFloor), Centre: v.To, Width: 2, Noise: densityTolerance,
	}
	v.LogDensity = table.At
	return v
}

// logDensity returns the log density of x = log √Q.
func (l *laplace) logDensity(x, logFloor float64) float64 {
	if x < math.Log(l.terms[len(l.terms)-1].weight)/2 {
		return l.logInnerDensity(x)
	}
	q := math.Exp(2 * x)
	excess := func(c float64) float64 { _, mean, _ := l.tilted(c); return math.Log(mean / q) }
	c := l.tiltWhere(excess, math.Copysign(1, excess(0)))
	logHeight, _, deviation := l.tilted(c)
	const margin = 50 // by which the log density could exceed Chernoff's bound
	if logHeight+c*q < logFloor-margin {
		return math.Inf(-1)
	}
	// Nearby points share a series, since the tilt is rounded to a grid as fine as the law needs.
	grid := math.Ldexp(1, math.Ilogb(1/deviation))
	c = math.Round(c/grid) * grid
	cached, _ := l.byTilt.LoadOrStore(c, sync.OnceValue(func() tiltedSeries { return l.newSeries(c) }))
	series := cached.(func() tiltedSeries)()
	return series.logHeight + c*q + math.Log(2*q*series.sum(q))
}

// logInnerDensity serves a Q below the least weight. Then the ellipsoid Σ w_i V_i² ≤ Q lies inside the
// cube, and its probability is a ratio of volumes.
func (l *laplace) logInnerDensity(x float64) (logDensity float64) {
	dim := 0.0
	for _, t := range l.terms {
		dim, logDensity = dim+t.count, logDensity+t.count*(x+math.Log(math.Pi/4/t.weight)/2)
	}
	logGamma, _ := math.Lgamma(dim / 2)
	return logDensity + math.Ln2 - logGamma
}

// newSeries takes coefficients until eight in a row are small, and then half as many again, tapered to zero.
func (l *laplace) newSeries(c float64) tiltedSeries {
	logHeight, _, deviation := l.tilted(c)
	series := tiltedSeries{logHeight: logHeight, step: 2 * math.Pi / l.period(c, deviation)}
	angles := make([]float64, len(l.terms)) // a fractional count needs a continuous logarithm
	next := func() complex128 {
		logRatio, y := complex(-logHeight, 0), float64(len(series.ratios)+1)*series.step
		for i, g := range l.terms {
			one := logSquareTransform(complex(c*g.weight, y*g.weight))
			angles[i] = imag(one) + 2*math.Pi*math.Round((angles[i]-imag(one))/(2*math.Pi))
			logRatio += complex(g.count*real(one), g.count*angles[i])
		}
		return cmplx.Exp(logRatio)
	}
	size := 1.0
	for smallInARow := 0; smallInARow < 8; {
		if len(series.ratios) == maxTerms {
			return tiltedSeries{logHeight: math.NaN()}
		}
		ratio := next()
		series.ratios, size = append(series.ratios, ratio), size+cmplx.Abs(ratio)
		smallInARow++
		if cmplx.Abs(ratio) > smallCoefficient*min(size, 10) {
			smallInARow = 0
		}
	}
	for k, n := 0, len(series.ratios)/2; k < n; k++ {
		series.ratios = append(series.ratios, next()*complex(math.Erfc(6*float64(k)/float64(n)-3)/2, 0))
	}
	return series
}

// sum returns the tilted density at q.
func (s tiltedSeries) sum(q float64) float64 {
	turn := cmplx.Rect(1, s.step*q)
	var sum complex128
	for k := len(s.ratios) - 1; k >= 0; k-- {
		sum = (sum + s.ratios[k]) * turn
	}
	return (0.5 + real(sum)) * s.step / math.Pi
}
