package theory

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A coordinate is the law of |X₁|/|X|, the share of the radius that lies along one axis.
type coordinate struct {
	logTail func(s float64) float64 // log P(|X₁|/|X| > e^s), for s up to top
	top     float64                 // the log of the largest share
	typical float64                 // the log of a typical share
	cusp    bool                    // the tail vanishes at top like a half-integer power
}

// sphereCosine is √U_d of Lemma 1, whose tail is the paper's K_d.
//
// Written as tanh y, it has a density proportional to sech^(d−1) y. The tail is sech^(d−1) y times
// a smooth function of the share, which is tabulated. Unlike the incomplete beta function's usual
// expansions, this loses no digits at large d.
func sphereCosine(dim int) coordinate {
	if dim == 1 {
		return coordinate{logTail: func(float64) float64 { return 0 }}
	}
	n := float64(dim - 1)
	logRatio := func(share float64) float64 { // log ∫₀^∞ (cosh t + share·sinh t)^−n dt
		integrand := calculus.Product{
			Logs: func(t float64) (float64, float64) {
				half := math.Sinh(t / 2)
				return -n * math.Log1p(2*half*half+share*math.Sinh(t)), 0
			},
			To: math.Inf(1), Floor: math.Inf(-1), Knots: []float64{8 / (n*share + math.Sqrt(n))},
		}
		return integrand.LogIntegral()
	}
	// Shares are stretched so that the function varies on a scale of 1.
	stretch, whole := math.Sqrt(n), logRatio(0)
	ratio := calculus.Table{
		F:     func(z float64) float64 { return logRatio(z/stretch) - whole },
		Floor: func(float64) float64 { return math.Inf(-1) },
		Width: 1,
	}
	return coordinate{
		logTail: func(s float64) float64 {
			if s >= 0 {
				return math.Inf(-1)
			}
			share := math.Exp(s)
			if share < 0.5 {
				return n/2*math.Log1p(-share*share) + ratio.At(share*stretch)
			}
			return n/2*math.Log(-math.Expm1(2*s)) + ratio.At(share*stretch)
		},
		typical: -math.Log(float64(dim)) / 2,
		cusp:    dim%2 == 0 && dim <= 10,
	}
}

// normalCosine is the limit of √(d·U_d) in Theorem 2: the size of a standard normal.
func normalCosine() coordinate {
	return coordinate{logTail: logNormalTail, top: 5} // the tail is e^-11000 at the top
}

// logNormalTail returns log 2Φ(−e^s).
func logNormalTail(s float64) float64 {
	z := math.Exp(s)
	if z < 30 {
		return math.Log(math.Erfc(z / math.Sqrt2))
	}
	mills := z // Laplace's continued fraction
	for k := 10.0; k > 0; k-- {
		mills = z + k/mills
	}
	return -z*z/2 - math.Log(mills*math.Sqrt(math.Pi/2))
}
