package quadform

import (
	"math"
	"math/cmplx"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A dirichletMean is the law of q = Σ w_i D_i, a weighted mean of the weights. D_i is the part of a random
// direction's squared length that lies in the i-th term's coordinates, so D is Dirichlet with parameters
// α_i = count/2. The weights fall from exactly 1 to exactly 0. With A = Σ α_i, the density of q is
//
//	(A − 1)/2πi ∫ Π (1 + t(w_i − q))^−α_i dt
//
// along any path from −i∞ to i∞ that crosses the real axis between the branch points −1/(1 − q) and 1/q.
// On most paths the integrand oscillates, and its parts cancel. We take the path of steepest descent from
// its saddle point, on which it is real and falls like a normal density.
type dirichletMean []term

// tabulate returns the log density of z = logit((q − low)/(high − low)), which peaks near centre.
func (m dirichletMean) tabulate(low, high, centre float64) func(z float64) float64 {
	density := func(z float64) float64 {
		const leastLog = -690 // q − low would underflow, and no result depends on what lies below
		z = max(z, leastLog-math.Log(high-low))
		logAbove, logBelow := math.Log(high-low)+logSigmoid(z), math.Log(high-low)+logSigmoid(-z)
		jacobian := logAbove + logSigmoid(-z)
		if z > 0 {
			return m.logDensity(high, -math.Exp(logBelow)) + jacobian
		}
		return m.logDensity(low, math.Exp(logAbove)) + jacobian
	}
	return (&calculus.Table{F: density, Floor: constant(floor), Centre: centre, Width: 2, Noise: densityTolerance}).At
}

// logDensity returns the log density at q = weight + offset. The sum is never formed, so a point
// just beside a weight keeps its digits.
func (m dirichletMean) logDensity(weight, offset float64) float64 {
	k, total := make(logIntegrand, len(m)), 0.0
	for i, t := range m {
		k[i] = power{gap: (t.weight - weight) - offset, alpha: t.count / 2}
		total += k[i].alpha
	}
	logHeight := k.moveOrigin(k.saddle(total))
	logWidth := k.rescale()
	return math.Log((total-1)/math.Pi*k.integral()) + logHeight + logWidth
}

// A power is one factor of the integrand, (1 + t·gap)^−alpha. At first its gap is w_i − q.
type power struct{ gap, alpha float64 }

// A logIntegrand is the log of their product, K(t) = −Σ alpha·log(1 + t·gap). The gaps fall.
type logIntegrand []power

// saddle returns the real t at which K is least, between the branch points. It searches in the logit y of
// t's place between them, since the saddle may be very close to either. total is the sum of the alphas.
func (k logIntegrand) saddle(total float64) float64 {
	q, rest := -k[len(k)-1].gap, k[0].gap
	place := func(y float64) float64 { return 1/(1+math.Exp(-y))/q - 1/(1+math.Exp(y))/rest }
	slope := func(y float64) (sum float64) {
		t := place(y)
		for _, p := range k {
			sum += p.alpha * p.gap / (1 + t*p.gap)
		}
		return sum
	}
	// At the saddle no factor 1 + t·gap is below 1/(2·total).
	return place(calculus.Root(slope, math.Log(q/(4*total)), -math.Log(rest/(4*total)), logRounding))
}

// moveOrigin changes K to the function K(t + ·) − K(t), which has the same form. It returns K(t).
func (k logIntegrand) moveOrigin(t float64) (height float64) {
	for i, p := range k {
		factor := math.FMA(t, p.gap, 1)
		if factor < 0.5 {
			height -= p.alpha * math.Log(factor)
		} else {
			height -= p.alpha * math.Log1p(t*p.gap)
		}
		k[i].gap /= factor
	}
	return height
}

// rescale changes the unit of t so that K″(0) = 1, and returns the log of that unit.
func (k logIntegrand) rescale() float64 {
	largest, curvature := max(k[0].gap, -k[len(k)-1].gap), 0.0
	for _, p := range k {
		curvature += p.alpha * (p.gap / largest) * (p.gap / largest)
	}
	size := largest * math.Sqrt(curvature)
	for i := range k {
		k[i].gap /= size
	}
	return -math.Log(size)
}

// integral returns Im ∫ e^K dt from the saddle, which is now at 0, up into the complex plane. The path's
// lower half is its mirror image. The path is the curve t(s) on which K = −s², so the integral is
// ∫ e^(−s²)·Im t′(s) ds, and the trapezoid rule in s converges geometrically.
func (k logIntegrand) integral() float64 {
	const leastStep, agreement = 1e-3, 1e-8 // the finer rule's error is about the square of that
	for step := 1.0 / 4; step > leastStep; step /= 2 {
		if fine, coarse := k.trapezoid(step); math.Abs(fine-coarse) < agreement*fine {
			return fine
		}
	}
	return math.NaN()
}

// trapezoid returns the rule's values with the given step and with twice that step. It follows the path
// point by point, predicting each from the last and then solving for it.
func (k logIntegrand) trapezoid(step float64) (fine, coarse float64) {
	fine, coarse = math.Sqrt2/2, math.Sqrt2/2 // half the term at s = 0, near which t is i√2·s
	logT := complex(math.Log(math.Sqrt2*step), math.Pi/2)
	var lastRate complex128
	for j := 1; ; j++ {
		s := float64(j) * step
		var slope complex128
		logT, slope = k.solve(logT, -s*s)
		rate := complex(-2*s, 0) / slope // of log t in s
		height := imag(rate * cmplx.Exp(logT-complex(s*s, 0)))
		fine += height
		if j%2 == 0 {
			coarse += height
		}
		const lostInRounding = 1e-15
		if !(height > lostInRounding*fine) {
			return fine * step, coarse * 2 * step
		}
		// Extrapolate log t − log s, which unlike log t is smooth at the start.
		rate -= complex(1/s, 0)
		if j == 1 {
			lastRate = rate
		}
		logT = advance(logT, complex(math.Log1p(step/s), 0)+complex(step/2, 0)*(3*rate-lastRate))
		lastRate = rate
	}
}

// solve finds the one t in the upper half plane where K = level, by Newton's method in log t, with
// a second-order correction where that is small. It also returns the slope of K in log t there.
func (k logIntegrand) solve(logT complex128, level float64) (root, slope complex128) {
	const maxMoves, lastMove = 100, 1e-6 // the error after that is about its cube
	for range maxMoves {
		t := cmplx.Exp(logT)
		var value, curvature complex128
		slope = 0
		for _, p := range k {
			z, alpha := complex(real(t)*p.gap, imag(t)*p.gap), complex(p.alpha, 0)
			fraction := z / (1 + z)
			value, slope, curvature = value-alpha*log1p(z), slope-alpha*fraction, curvature-alpha*fraction*(1-fraction)
		}
		move := (complex(level, 0) - value) / slope
		move -= curvature * move * move / (2 * slope) * complex(max(0, 1-cmplx.Abs(curvature*move/slope)), 0)
		if cmplx.Abs(move)*(1+cmplx.Abs(curvature/slope)) < lastMove {
			return logT + move, slope + curvature*move
		}
		logT = advance(logT, move)
	}
	return cmplx.NaN(), cmplx.NaN()
}

// advance moves log t, but not too far, and at most halfway to the real axis, where K has its branch cuts.
func advance(logT, move complex128) complex128 {
	angle := imag(logT)
	return complex(real(logT)+min(max(real(move), -1), 4), min(max(angle+imag(move), angle/2), (angle+math.Pi)/2))
}
