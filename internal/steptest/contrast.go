package steptest

import "math"

// A contrast sums differences, each as likely to be positive as negative whatever came before.
// Scaled by their own sizes they are close to normal, and their tails are no heavier.
type contrast struct{ sum, squares, cubes float64 }

func (c *contrast) add(difference float64) {
	square := difference * difference
	c.sum += difference
	c.squares += square
	c.cubes += square * difference
}

func (c contrast) z() float64 {
	if c.squares == 0 {
		return 0
	}
	return c.sum / math.Sqrt(c.squares)
}

// guardedZ is z for differences that have a mean of zero but need not be symmetric, and are at most span in size.
// Many small ones of one sign may then be balanced by a few large ones, of which a sample has too few or none.
//
// Its square is the empirical likelihood ratio statistic, 2 max Σ log(1 + λD). The bound λ ≤ 1/span allows for the
// large differences that were not seen. Those that were are taken to have one size, which the cubes give, so the
// result is Poisson's deviance where they are rare, and z itself where they are common.
func (c contrast) guardedZ(span float64) float64 {
	if c.sum == 0 || span == 0 {
		return c.z()
	}
	sum, rare := math.Abs(c.sum), max(-math.Copysign(1, c.sum)*c.cubes/c.squares, 0)
	lambda := min(sum/(c.squares+rare*sum), 1/span)
	cost := lambda * lambda / 2
	const cancels, belowOne = 1e-4, 1 - 1e-15 // below the first, the formula has the limit above
	if u := min(lambda*rare, belowOne); u > cancels {
		cost = -(math.Log1p(-u) + u) / (rare * rare)
	}
	return math.Copysign(math.Sqrt(2*max(lambda*sum-cost*c.squares, 0)), c.sum)
}

// sumFor returns the sum at which guardedZ reaches z, for differences that are not skewed.
func sumFor(z, squares, span float64) float64 {
	if z*span <= math.Sqrt(squares) {
		return z * math.Sqrt(squares)
	}
	return (z*z*span + squares/span) / 2
}
