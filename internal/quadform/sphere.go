package quadform

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/calculus"
)

// kinkDim is the dimension above which the density's kinks, one at each weight, are too mild to see.
const kinkDim = 16

// Sphere returns the law of √(Σ w_i θ_i²) for θ uniform on the unit sphere. The weights lie from
// 1e-240 to 1e240 times one another and are not all equal.
//
// The sum is least + span·q, where q runs from 0 to 1. The coordinate is z = logit q, in which the
// density is smooth at both ends however close or far apart the weights are.
func Sphere(weights []float64) calculus.Variable {
	terms := tally(weights)
	least := terms[len(terms)-1].weight
	span := terms[0].weight - least
	for i := range terms {
		terms[i].weight = (terms[i].weight - least) / span
	}
	dim, sum := totals(terms)
	mean, inner := sum/dim, terms[1:len(terms)-1]
	v := calculus.Variable{
		Log:     func(z float64) float64 { return math.Log(least+span/(1+math.Exp(-z))) / 2 },
		Knots:   []float64{logit(mean)},
		Typical: math.Log(least+span*mean) / 2,
		// Beyond the extreme weights the density falls at least as fast as e^(−|z|/2).
		From: math.Log(min(least/span, terms[len(terms)-2].weight)) - 80,
		To:   120,
	}
	if len(inner) == 0 {
		v.LogDensity = logitBeta(terms[0].count/2, terms[1].count/2)
		return v
	}
	if dim <= kinkDim {
		for _, t := range inner {
			v.Knots = append(v.Knots, logit(t.weight))
		}
	}
	law := dirichletMean(append(append([]term{terms[0]}, condense(inner)...), terms[len(terms)-1]))
	table := calculus.Table{F: law.logDensity, Floor: constant(floor), Centre: logit(mean), Noise: 2e-14 * math.Sqrt(dim)}
	v.LogDensity = table.At
	return v
}

func logit(q float64) float64 { return math.Log(q) - math.Log1p(-q) }

// logitBeta returns the log density of the logit of a Beta(a, b) variable. It is written about its
// peak and normalised numerically, as log-gammas of large shapes would cancel.
func logitBeta(a, b float64) func(z float64) float64 {
	if a > b {
		mirror := logitBeta(b, a)
		return func(z float64) float64 { return mirror(-z) }
	}
	peak := math.Log(a / b)
	shape := func(z float64) float64 {
		v := z - peak
		if v > 500 { // e^v would overflow
			return -b*v - (a+b)*math.Log(a/(a+b))
		}
		return a*v - (a+b)*math.Log1p(a/(a+b)*math.Expm1(v))
	}
	integrand := calculus.Product{
		Logs: func(z float64) (float64, float64) { return shape(z), 0 },
		From: math.Inf(-1), To: math.Inf(1), Knots: []float64{peak}, Floor: floor,
	}
	logMass := integrand.LogIntegral()
	return func(z float64) float64 { return shape(z) - logMass }
}
