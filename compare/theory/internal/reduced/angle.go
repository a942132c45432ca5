package reduced

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// An angle is the law of the angle θ between a state and its Gaussian proposal, given their radii x and y.
// Its density is proportional to exp(κ·cos θ)·sin^(d−2) θ, where κ = x·y/scale².
//
// Its two integrals are the Bessel functions I_ν(κ) and I_(ν+1)(κ), with ν = d/2 − 1, but for known factors.
// They are tabulated by quadrature, which serves every order and does not cancel where θ is small.
type angle struct {
	n           float64 // d − 1
	logConstant float64
	logUniform  float64        // the first integral at κ = 0
	plain       calculus.Table // log ∫ exp(−κ·(1 − cos θ))·sin^(d−2) θ dθ, against log κ
	turned      calculus.Table // the same with a factor of 1 − cos θ
}

func newAngle(dim int) *angle {
	n := float64(dim - 1)
	logGamma, _ := math.Lgamma(n / 2)
	a := &angle{n: n, logConstant: (1-n/2)*math.Ln2 - logGamma, logUniform: logAngleIntegral(n, 0, 0)}
	for power, table := range []*calculus.Table{&a.plain, &a.turned} {
		table.F = func(logKappa float64) float64 { return logAngleIntegral(n, math.Exp(logKappa), float64(power)) }
		table.Floor = func(float64) float64 { return math.Inf(-1) }
		table.Centre, table.Width, table.Noise = math.Log(n), 1, roundingError*n
	}
	return a
}

// roundingError is that of a short calculation, relative to its terms.
const roundingError = 1e-15

// logAngleIntegral integrates over w = log tan(θ/2), for which sin θ = sech w and dθ = sech w·dw. The integrand
// is then one smooth peak, on which the trapezoid rule converges geometrically.
func logAngleIntegral(n, kappa, power float64) float64 {
	const negligible = 1e-17
	at := func(w float64) (logDensity, turn float64) {
		half := math.Sinh(w / 2)
		turn = 2 / (1 + math.Exp(-2*w))
		return -kappa*turn - n*math.Log1p(2*half*half), turn
	}
	peak, step := math.Log(n/(2*kappa+math.Hypot(2*kappa, n)))/2, min(0.125, 0.3/math.Sqrt(n))
	top, _ := at(peak)
	sum := 0.0
	for _, direction := range []float64{-1, 1} {
		for k, term := 0.5, 1.0; term > negligible*sum; k++ {
			logDensity, turn := at(peak + direction*k*step)
			term = math.Exp(logDensity-top) * math.Pow(turn, power)
			sum += term
		}
	}
	return top + math.Log(sum*step)
}

// between describes proposals from the radius x to y. The density of y is that of one coordinate's jump by
// y − x, times e^logFactor. The turn is the mean of 1 − cos θ.
func (a *angle) between(x, y, scale float64) (logFactor, turn float64) {
	const tabulated = 8 // beyond this size of log(κ/n), two terms of an expansion are good to 1e-7
	n, logRatio, kappa := a.n, math.Log(y/x), (x/scale)*(y/scale)
	logKappa := math.Log(kappa)
	switch {
	case logKappa > a.plain.Centre+tabulated:
		return n/2*logRatio - n*(n-2)/(8*kappa), n / (2 * kappa) * (1 - (n-2)/(4*kappa))
	case logKappa < a.plain.Centre-tabulated:
		return n/2*(logRatio+logKappa) + a.logConstant + a.logUniform - kappa + kappa*kappa/(2*n+2), 1 - kappa/(n+1)
	}
	plain := a.plain.At(logKappa)
	return n/2*(logRatio+logKappa) + a.logConstant + plain, math.Exp(a.turned.At(logKappa) - plain)
}
