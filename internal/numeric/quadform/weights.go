// Package quadform gives the law of the length √(Σ w_i V_i²) of a stretched random vector V, which
// is uniform on the unit sphere or in the cube [−1, 1]^d. That is the length of a jump in the
// coordinates where an elliptical target is spherical, with a weight w_i for each axis.
//
// [Sphere] finds the density from a contour integral (dirichlet.go). [Cube] finds it by inverting a
// Laplace transform (laplace.go and square.go), and by direct convolution where that fails. Both first
// group the weights, so that a million axes cost no more than a few hundred (weights.go).
package quadform

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// floor is the log density below which a length plays no part in any float64 result.
const floor = -1600

// densityTolerance is the relative error allowed in a tabulated density. The error of a Chebyshev fit
// alternates in sign, so far less of it survives in an integral.
const densityTolerance = 2e-10

// A term is a weight and the number of coordinates that have it. After [condense] that need not be whole.
type term struct{ weight, count float64 }

// tally groups equal weights, from the largest down.
func tally(weights []float64) (terms []term) {
	sorted := slices.Clone(weights)
	slices.Sort(sorted)
	for _, w := range slices.Backward(sorted) {
		if last := len(terms) - 1; last >= 0 && terms[last].weight == w {
			terms[last].count++
		} else {
			terms = append(terms, term{w, 1})
		}
	}
	return terms
}

// totals returns the number of coordinates and the sum of their weights.
func totals(terms []term) (count, weight float64) {
	for _, t := range terms {
		count, weight = count+t.count, weight+t.count*t.weight
	}
	return count, weight
}

const (
	leastCondensed = 40 // the fewest distinct weights within a factor of 2 that are worth condensing
	ruleNodes      = 8  // the most that they become
)

// condense replaces each large group of similar weights by a few. The law of the length depends on the
// weights only through sums Σ count·g(weight), for functions g that are smooth over such a group. The
// group's Gauss rule gives those sums almost exactly, since it has the same first 15 moments.
func condense(terms []term) (condensed []term) {
	for len(terms) > 0 {
		n := 1
		for n < len(terms) && terms[n].weight > terms[0].weight/2 {
			n++
		}
		if n < leastCondensed {
			n = 1
			condensed = append(condensed, terms[0])
		} else {
			condensed = append(condensed, gaussRule(terms[:n])...)
		}
		terms = terms[n:]
	}
	return condensed
}

// gaussRule treats the terms as a discrete distribution of weights, and returns its Gauss rule as terms.
//
// Stieltjes's recurrence builds the distribution's orthonormal polynomials: previous and current hold the
// last two at each weight, times the root of its probability. The recurrence's coefficients alpha and beta
// form a tridiagonal matrix. Its eigenvalues are the rule's nodes, and the squared first entries of its
// eigenvectors are their probabilities (Golub and Welsch).
func gaussRule(terms []term) []term {
	low := terms[len(terms)-1].weight
	span := terms[0].weight - low
	count, _ := totals(terms)
	previous, current := make([]float64, len(terms)), make([]float64, len(terms))
	for i, t := range terms {
		current[i] = math.Sqrt(t.count / count)
	}
	jacobi, n := mat.NewSymDense(ruleNodes+1, nil), 0
	const leastBeta = 1e-6 // a smaller one means that n nodes are already exact
	for beta := 1.0; n < ruleNodes && beta > leastBeta; n++ {
		alpha, norm := 0.0, 0.0
		for i, t := range terms {
			alpha += (t.weight - low) / span * current[i] * current[i]
		}
		for i, t := range terms {
			previous[i] = ((t.weight-low)/span-alpha)*current[i] - beta*previous[i]
			norm += previous[i] * previous[i]
		}
		beta = math.Sqrt(norm)
		for i := range previous {
			previous[i] /= beta
		}
		previous, current = current, previous
		jacobi.SetSym(n, n, alpha)
		jacobi.SetSym(n, n+1, beta)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(jacobi.SliceSym(0, n), true) {
		return terms
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var rule []term
	for k, node := range slices.Backward(eigen.Values(nil)) {
		rule = append(rule, term{low + span*min(max(node, 0), 1), count * vectors.At(0, k) * vectors.At(0, k)})
	}
	return rule
}

// logSigmoid returns log(1/(1 + e^−z)).
func logSigmoid(z float64) float64 { return min(z, 0) - math.Log1p(math.Exp(-math.Abs(z))) }

// log1p returns log(1 + z), and keeps the digits of a small z.
func log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	angle := math.Atan2(y, 1+x)
	if math.Abs(x)+math.Abs(y) < 0.5 {
		return complex(math.Log1p(x*(2+x)+y*y)/2, angle)
	}
	return complex(math.Log(math.Hypot(1+x, y)), angle)
}

func constant(value float64) func(float64) float64 { return func(float64) float64 { return value } }
