package kernel

import "math"

// Projections sums the inner products of the states along chains that keep only their radius.
//
// A move from X to Y, of squared length J, has X·Y = (|X|² + |Y|² − J)/2. So Y is ρX, with ρ = X·Y/|X|², plus a part
// across X whose direction is uniform, and which adds nothing on average to an inner product with any earlier
// state. Given the radii and the lengths, then, the mean of X_t·X_u is |X_t|² times each ρ from t to u.
//
// In the fields, t and u range over the steps since the last Reset, and X is the next state.
type Projections struct {
	Pairs    []float64 // Σ X_t·X_u, which is the squared length of the states' sum
	Past     []float64 // Σ X_t·X
	Kept     []float64 // the product of every ρ
	KeptSums []float64 // the sum of that product as it was at each X_t
}

// leastKept is added to each product of ratios, which would otherwise sink into the slow, subnormal numbers.
const leastKept = 1e-200

// Reset forgets all steps so far.
func (p *Projections) Reset(lanes int) {
	for _, sums := range []*[]float64{&p.Pairs, &p.Past, &p.Kept, &p.KeptSums} {
		if len(*sums) != lanes {
			*sums = Aligned[float64](lanes)
		}
		clear(*sums)
	}
	for chain := range p.Kept {
		p.Kept[chain] = 1
	}
}

// Add takes in the states from which the chains have just stepped. It comes just after [Chains.Accept].
func (p *Projections) Add(c *Chains) {
	n := len(c.Factors)
	c.kernel.project(c.points[:n], c.SquaredRadii, c.squaredJumps, c.moveFactors, p.Pairs[:n], p.Past[:n], p.Kept[:n], p.KeptSums[:n])
}

func projectGo(states, squaredRadii, squaredJumps, moveFactors, pairs, past, kept, keptSums []float64) {
	for chain, square := range states {
		ratio := 1.0
		if moveFactors[chain] > 0 {
			ratio = (square + squaredRadii[chain] - squaredJumps[chain]) / (square + square)
		}
		withOwn := past[chain] + square
		pairs[chain] += withOwn + past[chain]
		past[chain] = withOwn * ratio
		keptSums[chain] += kept[chain]
		kept[chain] = math.FMA(kept[chain], ratio, leastKept)
	}
}
