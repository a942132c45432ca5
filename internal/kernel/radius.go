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

// ProposeRadii makes the pending moves, and sets SquaredRadii to the next proposals.
// Each chain takes its z from along, and its c from across.
func (c *Chains) ProposeRadii(along []float32, across []float64) {
	n := len(c.Factors)
	c.kernel.proposeRadii(c.points[:n], along[:n], across[:n], c.moveFactors, c.Factors, c.SquaredRadii, c.squaredJumps)
}

// MakePendingRadiusMoves sets SquaredRadii to the chains' states, with their pending moves made.
func (c *Chains) MakePendingRadiusMoves() {
	for chain, moveFactor := range c.moveFactors {
		if !(moveFactor > 0) {
			c.SquaredRadii[chain] = c.points[chain]
		}
	}
}

// CubedCoefficients is the number of coefficients that [Kernel.CubedPolynomial] takes.
const CubedCoefficients = 10

// CubedPolynomial sets dst to p(z)³ for each draw z, where p has the given coefficients, from the
// constant up. The length of dst is a multiple of [Tile].
func (k *Kernel) CubedPolynomial(dst []float64, draws []float32, coefficients *[CubedCoefficients]float64) {
	k.cubedPolynomial(dst, draws[:len(dst)], coefficients)
}

func proposeRadiiGo(states []float64, along []float32, across, moveFactors, factors, squaredRadii, squaredJumps []float64) {
	for chain, factor := range factors {
		if moveFactors[chain] > 0 {
			states[chain] = squaredRadii[chain]
		}
		z, squaredFactor := float64(along[chain]), factor*factor
		y := math.FMA(z, factor, math.Sqrt(states[chain]))
		squaredRadii[chain] = boundSquare(math.FMA(y, y, squaredFactor*across[chain]))
		squaredJumps[chain] = math.FMA(z, z, across[chain]) * squaredFactor
	}
}

func cubedPolynomialGo(dst []float64, draws []float32, coefficients *[CubedCoefficients]float64) {
	for i := range dst {
		root := polynomial(float64(draws[i]), coefficients[:])
		dst[i] = root * root * root
	}
}
