package kernel

import "math"

// The methods in this file serve a target whose density needs the whole point, not only its radius.
// Points are laid out as draws are: by tile, then coordinate, then lane.

// SetPoint copies x to one chain's place among the points.
func SetPoint(points []float64, chain int, x []float64) {
	own := points[firstDraw(chain, len(x)):]
	for i, coordinate := range x {
		own[i*Tile] = coordinate
	}
}

// GetPoint sets x to one chain's point.
func GetPoint(x, points []float64, chain int) {
	own := points[firstDraw(chain, len(x)):]
	for i := range x {
		x[i] = own[i*Tile]
	}
}

// Points returns the chains' states, which may be set before the first proposal. They are up to date
// only after [Chains.Settle].
func (c *Chains) Points() []float64 { return c.points }

// ProposePoints is [Chains.Propose] for a jump that is not stretched. It stores the proposed points,
// in place of their squared radii.
func (c *Chains) ProposePoints(proposed []float64, draws []float32) {
	n := c.Draws()
	if c.last == nil { // nothing has been accepted, so any draws will do
		c.last = draws
	}
	c.kernel.proposePoints(c.points, c.last[:n], draws[:n], c.dim, c.moves, c.Factors, proposed[:n], c.jumps)
	c.last = draws
}

// SumCoordinates sets each chain's entry of sums to the sum of its dim terms, one for each coordinate
// of its point. The term of a coordinate that is not strictly between low and high counts as −Inf. The
// number of chains is a positive multiple of [Tile].
func (k *Kernel) SumCoordinates(sums, terms, points []float64, dim int, low, high float64) {
	n := len(sums) * dim
	k.sums(sums, terms[:n], points[:n], dim, low, high)
}

func proposePointsGo(points []float64, last, draws []float32, dim int, moves, factors, proposed, jumps []float64) {
	for chain, factor := range factors {
		move, first, jump := moves[chain], firstDraw(chain, dim), 0.0
		for i := range dim {
			at := first + i*Tile
			z := float64(draws[at])
			points[at] = math.FMA(float64(last[at]), move, points[at])
			proposed[at], jump = math.FMA(z, factor, points[at]), math.FMA(z, z, jump)
		}
		jumps[chain] = jump * factor * factor
	}
}

func sumsGo(sums, terms, points []float64, dim int, low, high float64) {
	for chain := range sums {
		first, sum := firstDraw(chain, dim), 0.0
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
