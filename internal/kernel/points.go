package kernel

import "math"

// The methods in this file serve a target whose density needs the whole point, not only its radius.
// Points are laid out as [Tile] describes.

// SetPoint copies x to one chain's place among the points.
func SetPoint(points []float64, chain int, x []float64) {
	own := points[firstCoordinate(chain, len(x)):]
	for i, coordinate := range x {
		own[i*Tile] = coordinate
	}
}

// GetPoint sets x to one chain's point.
func GetPoint(x, points []float64, chain int) {
	own := points[firstCoordinate(chain, len(x)):]
	for i := range x {
		x[i] = own[i*Tile]
	}
}

// Points returns the chains' states, which may be set before the first proposal. They are up to date
// only after [Chains.MakePendingMoves].
func (c *Chains) Points() []float64 { return c.points }

// ProposePoints is [Chains.Propose] for a jump that is not stretched. It stores the proposed points,
// in place of their squared radii.
func (c *Chains) ProposePoints(proposed []float64, draws []float32) {
	n := len(c.points)
	if c.lastDraws == nil { // nothing has been accepted, so any draws will do
		c.lastDraws = draws
	}
	c.kernel.proposePoints(c.points, c.lastDraws[:n], draws[:n], c.dim, c.moveFactors, c.Factors, proposed[:n], c.squaredJumps)
	c.lastDraws = draws
}

// SumCoordinates sets each chain's entry of sums to the sum of its dim terms, one for each coordinate
// of its point. The term of a coordinate that is not strictly between low and high counts as −Inf.
func (k *Kernel) SumCoordinates(sums, terms, points []float64, dim int, low, high float64) {
	n := len(sums) * dim
	k.sumCoordinates(sums, terms[:n], points[:n], dim, low, high)
}

func proposePointsGo(points []float64, lastDraws, draws []float32, dim int, moveFactors, factors, proposed, squaredJumps []float64) {
	for chain, factor := range factors {
		moveFactor, first, squaredDraws := moveFactors[chain], firstCoordinate(chain, dim), 0.0
		for i := range dim {
			at := first + i*Tile
			z := float64(draws[at])
			points[at] = math.FMA(float64(lastDraws[at]), moveFactor, points[at])
			proposed[at], squaredDraws = math.FMA(z, factor, points[at]), math.FMA(z, z, squaredDraws)
		}
		squaredJumps[chain] = squaredDraws * factor * factor
	}
}

func sumCoordinatesGo(sums, terms, points []float64, dim int, low, high float64) {
	for chain := range sums {
		first, sum := firstCoordinate(chain, dim), 0.0
		for i := range dim {
			if at := first + i*Tile; low < points[at] && points[at] < high {
				sum += terms[at]
			} else {
				sum += math.Inf(-1)
			}
		}
		sums[chain] = sum
	}
}
