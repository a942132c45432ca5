package quadform

import (
	"errors"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// maxConvolutions is the greatest depth of recursion at which a sum may still be split in two.
const maxConvolutions = 32

// maxKinks is the most that get knots of their own. More come only from sums of five or more terms, which are smooth.
const maxKinks = 16

// logRounding is the error in the log of a length.
const logRounding = 1e-14

// Cube returns the law of √(Σ w_i V_i²) for V uniform in the cube. The weights lie from 1e-240 to 1.
//
// Many terms of like size have a smooth sum, whose Laplace transform is easily inverted. A few that
// dominate leave kinks in the density, so they are added by direct convolution.
func Cube(weights []float64) (calculus.Variable, error) {
	return cubeLaw(condense(tally(weights)), 0)
}

// cubeLaw is [Cube] for some of the terms, after they have been split off by depth splits. If their
// transform cannot be inverted, it splits them again: the largest weight from the rest, or equal ones in half.
func cubeLaw(terms []term, depth int) (calculus.Variable, error) {
	// A convolution loses some range, so its inputs must be accurate further down than it is.
	first, logFloor := terms[0], float64(floor-depth*(calculus.FloorMargin+50))
	var head, rest []term
	switch series := newLaplace(terms); {
	case len(terms) == 1 && first.count == 1:
		return uniform(math.Log(first.weight) / 2), nil
	case series.converges():
		return series.variable(logFloor), nil
	case depth > maxConvolutions || first.count != math.Round(first.count):
		return calculus.Variable{}, errors.New("too many axes differ too widely for an exact value with the cube; " +
			"use a spherical proposal, or precondition it")
	case len(terms) > 1:
		head, rest = terms[:1], terms[1:]
	default:
		half := math.Floor(first.count / 2)
		head, rest = []term{{first.weight, half}}, []term{{first.weight, first.count - half}}
	}
	b, err := cubeLaw(rest, depth+1)
	if err != nil || slices.Equal(head, rest) {
		return hypotenuse(b, b, logFloor), err
	}
	a, err := cubeLaw(head, depth+1)
	return hypotenuse(a, b, logFloor), err
}

// uniform is a length that is uniform up to e^top.
func uniform(top float64) calculus.Variable {
	return calculus.Variable{
		LogDensity: func(z float64) float64 { return min(z-top, 0) },
		From:       math.Inf(-1), To: top, Knots: []float64{top}, Typical: top - math.Log(3)/2,
	}
}

// hypotenuse returns the law of √(A² + B²), for independent lengths A and B. Given that its log is x, the
// one thing left to vary is z = log(A/B). So its density at x is the integral over z of the densities of
// log A and log B, whose Jacobian is 1.
func hypotenuse(a, b calculus.Variable, logFloor float64) calculus.Variable {
	v := calculus.Variable{From: math.Inf(-1), To: logHypot(a.To, b.To), Typical: logHypot(a.Typical, b.Typical)}
	v.Knots = sumsOfKnots(a, b)
	density := func(x float64) float64 {
		if x >= v.To {
			return math.Inf(-1)
		}
		// ratioAt is the z at which A is e^k; it is +Inf where A cannot be so long.
		ratioAt := func(k float64) float64 { return k - x - math.Log(max(0, -math.Expm1(2*(k-x))))/2 }
		integrand := calculus.Product{
			Logs: func(z float64) (float64, float64) {
				// The longer of log A and log B is below x by this, and the shorter by |z| more.
				shortfall := math.Log1p(math.Exp(-2*math.Abs(z))) / 2
				return a.LogDensity(min(x+min(z, 0)-shortfall, a.To)), b.LogDensity(min(x-max(z, 0)-shortfall, b.To))
			},
			From: -ratioAt(b.To), To: ratioAt(a.To),
			// At z = ±20 one length is the whole, so its density has settled however narrow it is.
			Knots: []float64{-20, 0, 20},
			Floor: logFloor, Noise: densityTolerance + logRounding*(1+math.Abs(x))/(v.To-x),
		}
		for _, k := range a.Knots {
			integrand.Knots = append(integrand.Knots, ratioAt(k))
		}
		for _, k := range b.Knots {
			integrand.Knots = append(integrand.Knots, -ratioAt(k))
		}
		return integrand.LogIntegral()
	}
	v.LogDensity = (&calculus.Table{F: density, Floor: constant(logFloor), Centre: v.Typical, Width: 2, Noise: densityTolerance}).At
	return v
}

// sumsOfKnots returns the places where the density of √(A² + B²) has a kink or may peak. Where the
// kinks are many they are mild, and only the main features are kept.
func sumsOfKnots(a, b calculus.Variable) []float64 {
	knots := slices.Concat(a.Knots, b.Knots)
	for _, p := range a.Knots {
		for _, q := range b.Knots {
			knots = append(knots, logHypot(p, q))
		}
	}
	slices.Sort(knots)
	knots = slices.CompactFunc(knots, func(p, q float64) bool { return math.Abs(p-q) < logRounding })
	if len(knots) > maxKinks {
		return []float64{b.Typical, a.To, logHypot(a.To, b.Typical), logHypot(a.Typical, b.Typical)}
	}
	return knots
}

// logHypot is log √(A² + B²), from log A and log B.
func logHypot(a, b float64) float64 { return a - logSigmoid(2*(a-b))/2 }
