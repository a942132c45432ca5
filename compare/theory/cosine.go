package theory

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/logs"
)

// A cosineLaw is the law of |X₁|/|X|: the cosine of the angle between a random direction and a fixed axis.
type cosineLaw struct {
	logTail    func(s float64) float64 // log P(|X₁|/|X| > e^s), for s up to logLargest
	logLargest float64
	logTypical float64
	cusp       bool // the tail vanishes at the largest value like a half-integer power
}

// roughestDim is the last at which the tail's power (d − 1)/2 is low enough for quadrature to notice a cusp.
const roughestDim = 10

// sphereCosine is √U_d of Lemma 1, whose tail is the paper's K_d.
//
// Written as tanh y, it has a density proportional to sech^(d−1) y. The tail is sech^(d−1) y times
// a smooth function of the cosine, whose log is tabulated. Unlike the incomplete beta
// function's usual expansions, this loses no digits at large d.
func sphereCosine(dim int) cosineLaw {
	if dim == 1 {
		return cosineLaw{logTail: func(float64) float64 { return 0 }}
	}
	n := float64(dim - 1)
	logRatio := func(cosine float64) float64 { // log ∫₀^∞ (cosh t + cosine·sinh t)^−n dt
		integrand := calculus.Product{
			Logs: func(t float64) (float64, float64) {
				half := math.Sinh(t / 2)
				return -n * math.Log1p(2*half*half+cosine*math.Sinh(t)), 0
			},
			To: math.Inf(1), Floor: math.Inf(-1), Knots: []float64{8 / (n*cosine + math.Sqrt(n))},
		}
		return integrand.LogIntegral()
	}
	// Times √n, a typical cosine is about 1, so that is the width over which the function varies.
	stretch, whole := math.Sqrt(n), logRatio(0)
	ratio := calculus.Table{
		F:     func(z float64) float64 { return logRatio(z/stretch) - whole },
		Floor: func(float64) float64 { return math.Inf(-1) },
		Width: 1,
	}
	return cosineLaw{
		logTail: func(s float64) float64 {
			if s >= 0 {
				return math.Inf(-1)
			}
			cosine := math.Exp(s)
			if cosine < 0.5 { // each form keeps its digits on one side
				return n/2*math.Log1p(-cosine*cosine) + ratio.At(cosine*stretch)
			}
			return n/2*math.Log(-math.Expm1(2*s)) + ratio.At(cosine*stretch)
		},
		logTypical: -math.Log(float64(dim)) / 2,
		cusp:       dim%2 == 0 && dim <= roughestDim,
	}
}

// normalCosine is the limit of √(d·U_d) in Theorem 2: the size of a standard normal.
func normalCosine(noise float64) cosineLaw {
	return cosineLaw{logTail: noisyNormalTail(noise), logLargest: 5} // the tail is e^-11000 there
}

// noisyNormalTail is [logNormalTail] as the chance of acceptance, for a log ratio of N(−2μ², 4μ²) with μ = e^s.
// Noise adds 2σ² to that variance, and so σ²/2 to μ².
func noisyNormalTail(noise float64) func(s float64) float64 {
	if noise == 0 {
		return logNormalTail
	}
	return func(s float64) float64 { return logNormalTail(logs.Add(2*s, math.Log(noise*noise/2)) / 2) }
}

// logNormalTail returns log 2Φ(−e^s).
func logNormalTail(s float64) float64 {
	const farTail, terms = 30, 10.0 // erfc soon underflows there, and so few terms are exact
	z := math.Exp(s)
	if z < farTail {
		return math.Log(math.Erfc(z / math.Sqrt2))
	}
	mills := z // the density over the tail, by Laplace's continued fraction
	for k := terms; k > 0; k-- {
		mills = z + k/mills
	}
	return -z*z/2 - math.Log(mills*math.Sqrt(math.Pi/2))
}
