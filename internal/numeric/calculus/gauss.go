package calculus

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// A GaussRule is a Gauss–Legendre rule on [0, 1], from left to right.
type GaussRule []GaussNode

// A GaussNode is one point of a rule.
type GaussNode struct{ Place, Weight float64 }

// NewGaussRule returns the rule with n nodes. n must not be 26, since gonum's table of that rule is wrong.
func NewGaussRule(n int) GaussRule {
	places, weights := make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(places, weights, 0, 1)
	rule := make(GaussRule, n)
	for i := range rule {
		rule[i] = GaussNode{places[i], weights[i]}
	}
	slices.SortFunc(rule, func(a, b GaussNode) int { return cmp.Compare(a.Place, b.Place) })
	return rule
}

// Lagrange returns the weights that interpolate six values, at −2, −1, …, 3, at a place between 0 and 1.
func Lagrange(place float64) [6]float64 {
	// These are the distances from the six points, and then the products that the weights share.
	a, b, c, d, e, f := place+2, place+1, place, place-1, place-2, place-3
	ab, cd, ef := a*b, c*d, e*f
	return [6]float64{
		b * cd * ef * (-1. / 120), a * cd * ef * (1. / 24), ab * d * ef * (-1. / 12),
		ab * c * ef * (1. / 12), ab * cd * f * (-1. / 24), ab * cd * e * (1. / 120),
	}
}
