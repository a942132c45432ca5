package quadform

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// The density of the sum has a kink at each weight, which gets milder as the dimension rises. Up to
// sharpDim the law is cut into separate parts at the kinks. Up to kinkDim it is enough to tell the
// quadrature where they are. Beyond that they are too mild to matter.
const sharpDim, kinkDim = 6, 16

// Sphere returns the law of √(Σ w_i θ_i²) for θ uniform on the unit sphere, in parts whose densities
// add up to it. The weights lie within 1e240 times one another and are not all equal.
//
// The sum is least + span·q, where q runs from 0 to 1. Each part's coordinate is the logit of q's
// place in that part, in which the density is smooth at both ends, however close the weights are.
func Sphere(weights []float64) (parts []calculus.Variable) {
	terms := tally(weights)
	last := len(terms) - 1
	least, span := terms[last].weight, terms[0].weight-terms[last].weight
	for i := range terms {
		terms[i].weight = (terms[i].weight - least) / span
	}
	dim, sum := totals(terms)
	mean, inner := sum/dim, terms[1:last]
	// part is the law for q between low and high, as yet without its density. Its coordinate z is cut
	// off where less than e^−depth of the mass is left.
	const depth = 31
	part := func(low, high float64) calculus.Variable {
		v := calculus.Variable{
			Log:   func(z float64) float64 { return math.Log(least+span*(low+(high-low)/(1+math.Exp(-z)))) / 2 },
			Knots: []float64{0}, Typical: math.Log(least+span*mean) / 2,
			From: min(0, math.Log(low/(high-low))) - depth, To: depth,
		}
		// Beyond the extreme weights the density falls at least as fast as e^(−|z|/2).
		if low == 0 {
			v.From = math.Log(min(least/span, terms[last-1].weight)/high) - (2*depth + 1)
		}
		if high == 1 {
			v.To = 2*depth + 1
		}
		return v
	}
	whole := part(0, 1)
	whole.Knots[0] = logit(mean)
	if len(inner) == 0 { // with two distinct weights, q has a Beta law
		whole.LogDensity = logitBeta(terms[0].count/2, terms[1].count/2)
		return []calculus.Variable{whole}
	}
	law := dirichletMean(slices.Concat(terms[:1], condense(inner), terms[last:]))
	if dim <= sharpDim {
		for i, t := range terms[1:] {
			if high := terms[i].weight; t.weight < high {
				parts = append(parts, part(t.weight, high))
				parts[len(parts)-1].LogDensity = law.tabulate(t.weight, high, 0)
			}
		}
		return parts
	}
	whole.LogDensity = law.tabulate(0, 1, logit(mean))
	if dim <= kinkDim {
		for _, t := range inner {
			whole.Knots = append(whole.Knots, logit(t.weight))
		}
	}
	return []calculus.Variable{whole}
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
