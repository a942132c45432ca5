package quadform

import (
	"math"
	"math/cmplx"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A dirichletMean is the law of q = Σ w_i D_i, where D is Dirichlet with parameters α_i = count/2.
// Its weights fall from exactly 1 to exactly 0. With A = Σ α_i, its density is
//
//	(A − 1)/2πi ∫ Π (1 + t(w_i − q))^−α_i dt
//
// along any line from −i∞ to i∞ that passes between the integrand's branch points.
type dirichletMean []term

// tabulate returns the log density of z = logit((q − low)/(high − low)), which peaks near centre.
func (m dirichletMean) tabulate(low, high, centre float64) func(z float64) float64 {
	density := func(z float64) float64 {
		z = max(z, -690-math.Log(high-low)) // no result depends on what lies below
		logAbove, logBelow := math.Log(high-low)+logSigmoid(z), math.Log(high-low)+logSigmoid(-z)
		jacobian := logAbove + logSigmoid(-z)
		if z > 0 {
			return m.logDensity(high, -math.Exp(logBelow)) + jacobian
		}
		return m.logDensity(low, math.Exp(logAbove)) + jacobian
	}
	return (&calculus.Table{F: density, Floor: constant(floor), Centre: centre, Width: 2, Noise: slack}).At
}

// logDensity returns the log density at q = weight + offset. The sum is never formed, so a point
// just beside a weight keeps its digits.
func (m dirichletMean) logDensity(weight, offset float64) float64 {
	gaps := make(descent, len(m))
	for i, t := range m {
		gaps[i] = term{(t.weight - weight) - offset, t.count / 2}
	}
	total, _ := totals(gaps)
	logHeight := gaps.moveOrigin(gaps.saddle(total))
	logWidth := gaps.rescale()
	return math.Log((total-1)/math.Pi*gaps.integral()) + logHeight + logWidth
}

// A descent is the integrand e^K, where K(t) = −Σ count·log(1 + t·weight).
type descent []term

// saddle returns the minimum of K between its branch points, −1/(1 − q) and 1/q.
func (d descent) saddle(total float64) float64 {
	q, rest := -d[len(d)-1].weight, d[0].weight
	place := func(y float64) float64 { return 1/(1+math.Exp(-y))/q - 1/(1+math.Exp(y))/rest }
	slope := func(y float64) (sum float64) {
		t := place(y)
		for _, g := range d {
			sum += g.count * g.weight / (1 + t*g.weight)
		}
		return sum
	}
	// At the saddle no factor 1 + t·weight is below 1/(2·total).
	return place(calculus.Root(slope, math.Log(q/(4*total)), -math.Log(rest/(4*total)), 1e-14))
}

// moveOrigin rewrites K about t, and returns K(t), which it drops.
func (d descent) moveOrigin(t float64) (height float64) {
	for i, g := range d {
		factor := math.FMA(t, g.weight, 1)
		if factor < 0.5 {
			height -= g.count * math.Log(factor)
		} else {
			height -= g.count * math.Log1p(t*g.weight)
		}
		d[i].weight /= factor
	}
	return height
}

// rescale changes the unit of t so that K″(0) = 1, and returns the log of that unit.
func (d descent) rescale() float64 {
	largest, bend := max(d[0].weight, -d[len(d)-1].weight), 0.0
	for _, g := range d {
		bend += g.count * (g.weight / largest) * (g.weight / largest)
	}
	size := largest * math.Sqrt(bend)
	for i := range d {
		d[i].weight /= size
	}
	return -math.Log(size)
}

// integral returns Im ∫ e^K dt from the saddle upwards. On the path of steepest descent K = −s², so
// nothing oscillates or cancels, and the trapezoid rule in s converges geometrically.
func (d descent) integral() float64 {
	for step := 1.0 / 4; step > 1e-3; step /= 2 {
		if fine, coarse := d.trapezoid(step); math.Abs(fine-coarse) < 1e-8*fine {
			return fine
		}
	}
	return math.NaN()
}

// trapezoid returns the rule's values with the given step and with twice that step.
func (d descent) trapezoid(step float64) (fine, coarse float64) {
	fine, coarse = math.Sqrt2/2, math.Sqrt2/2 // t starts as i√2·s
	logT := complex(math.Log(math.Sqrt2*step), math.Pi/2)
	var lastRate complex128
	for k := 1; ; k++ {
		s := float64(k) * step
		var slope complex128
		logT, slope = d.solve(logT, -s*s)
		rate := complex(-2*s, 0) / slope // of log t in s
		height := imag(rate * cmplx.Exp(logT-complex(s*s, 0)))
		if fine += height; k%2 == 0 {
			coarse += height
		}
		if !(height > 1e-15*fine) {
			return fine * step, coarse * 2 * step
		}
		// Predict the next point: log t − log s is smooth from the start.
		rate -= complex(1/s, 0)
		if k == 1 {
			lastRate = rate
		}
		logT = advance(logT, complex(math.Log1p(step/s), 0)+complex(step/2, 0)*(3*rate-lastRate))
		lastRate = rate
	}
}

// solve finds the one t in the upper half plane where K = level, by Newton's method in log t. It
// also returns the slope of K in log t there.
func (d descent) solve(logT complex128, level float64) (root, slope complex128) {
	for range 100 {
		t := cmplx.Exp(logT)
		var value, bend complex128
		slope = 0
		for _, g := range d {
			z, count := complex(real(t)*g.weight, imag(t)*g.weight), complex(g.count, 0)
			share := z / (1 + z)
			value, slope, bend = value-count*log1p(z), slope-count*share, bend-count*share*(1-share)
		}
		move := (complex(level, 0) - value) / slope
		move -= bend * move * move / (2 * slope) * complex(max(0, 1-cmplx.Abs(bend*move/slope)), 0)
		if cmplx.Abs(move)*(1+cmplx.Abs(bend/slope)) < 1e-6 {
			return logT + move, slope + bend*move
		}
		logT = advance(logT, move)
	}
	return cmplx.NaN(), cmplx.NaN()
}

// advance moves log t, but not too far, and at most halfway to the real axis.
func advance(logT, move complex128) complex128 {
	angle := imag(logT)
	return complex(real(logT)+min(max(real(move), -1), 4), min(max(angle+imag(move), angle/2), (angle+math.Pi)/2))
}
