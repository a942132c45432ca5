package kernel

import "math"

// The methods in this file serve chains that keep only their squared radius s. They are reset with
// one dimension, and that one coordinate is s.
//
// By symmetry the state may be taken to lie on the first axis, at √s. A jump is its factor f times a
// draw z along that axis, and times draws across it whose squares sum to c. So the proposed squared
// radius is (√s + f·z)² + f²·c, and the jump's squared length is f²·(z² + c).

// StartRadii puts each chain at its entry of SquaredRadii.
func (c *Chains) StartRadii() {
	for chain, square := range c.SquaredRadii {
		c.SquaredRadii[chain] = boundSquare(square)
	}
	copy(c.points, c.SquaredRadii)
}

// ProposeRadii makes the moves that were last accepted, and sets SquaredRadii to the next proposals.
// Each chain takes its z from along, and its c from across.
func (c *Chains) ProposeRadii(along []float32, across []float64) {
	n := len(c.moves)
	c.kernel.proposeRadii(c.points[:n], along[:n], across[:n], c.moves, c.Factors, c.SquaredRadii, c.jumps)
}

// SettleRadii makes the moves that were last accepted, and sets SquaredRadii to the chains' states.
func (c *Chains) SettleRadii() {
	for chain, move := range c.moves {
		if !(move > 0) {
			c.SquaredRadii[chain] = c.points[chain]
		}
	}
}

// SumSquares sets each chain's entry of sums to the sum of the squares of its dim draws. The number
// of chains is a positive multiple of [Tile], and dim is at least 1.
func (k *Kernel) SumSquares(sums []float64, draws []float32, dim int) {
	k.norms(sums, draws[:len(sums)*dim], dim)
}

// CubeTerms is the number of coefficients that [Kernel.CubedPolynomial] takes.
const CubeTerms = 10

// CubedPolynomial sets dst to p(z)³ for each draw z, where p has the given coefficients, from the
// constant up. The length of dst is a positive multiple of [Tile].
func (k *Kernel) CubedPolynomial(dst []float64, draws []float32, terms *[CubeTerms]float64) {
	k.cubedPolynomial(dst, draws[:len(dst)], terms)
}

func proposeRadiiGo(states []float64, along []float32, across, moves, factors, radii, jumps []float64) {
	for chain, factor := range factors {
		if moves[chain] > 0 {
			states[chain] = radii[chain]
		}
		z, square := float64(along[chain]), factor*factor
		y := math.FMA(z, factor, math.Sqrt(states[chain]))
		radii[chain] = boundSquare(math.FMA(y, y, square*across[chain]))
		jumps[chain] = math.FMA(z, z, across[chain]) * square
	}
}

func cubedPolynomialGo(dst []float64, draws []float32, terms *[CubeTerms]float64) {
	for i := range dst {
		root := polynomial(float64(draws[i]), terms[:])
		dst[i] = root * root * root
	}
}
