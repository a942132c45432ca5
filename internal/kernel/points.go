package kernel

import (
	"math"
	"unsafe"
)

// The methods in this file serve a target whose density needs the whole point, not only its radius.
// Points are laid out as [Tile] describes.

// SetPoint copies x to one chain's place among the points.
func SetPoint(points []float64, chain int, x []float64) {
	own := points[FirstCoordinate(chain, len(x)):]
	for i, coordinate := range x {
		own[i*Tile] = coordinate
	}
}

// GetPoint sets x to one chain's point.
func GetPoint(x, points []float64, chain int) {
	own := points[FirstCoordinate(chain, len(x)):]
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

// PickCoordinates makes smaller points from some coordinates of each point: the first that is named, and
// then every so many, until dst is full.
func (*Kernel) PickCoordinates(dst, points []float64, dim, first, step int) {
	to, from := byCoordinate(dst), byCoordinate(points)
	for count := len(to) / (len(from) / dim); len(to) > 0; to, from = to[count:], from[dim:] {
		for i := range to[:count] {
			to[i] = from[first+i*step]
		}
	}
}

// Scratch returns space for n values. The routines are slower on a slice that does not start on a cache line.
func (*Kernel) Scratch(n int) []float64 { return Aligned[float64](n) }

// byCoordinate gathers the values that one coordinate has in a tile, so that one assignment copies them.
func byCoordinate(points []float64) [][Tile]float64 {
	return unsafe.Slice((*[Tile]float64)(points), len(points)/Tile)
}

func proposePointsGo(points []float64, lastDraws, draws []float32, dim int, moveFactors, factors, proposed, squaredJumps []float64) {
	for chain, factor := range factors {
		moveFactor, first, squaredDraws := moveFactors[chain], FirstCoordinate(chain, dim), 0.0
		for i := range dim {
			at := first + i*Tile
			z := float64(draws[at])
			points[at] = math.FMA(float64(lastDraws[at]), moveFactor, points[at])
			proposed[at], squaredDraws = math.FMA(z, factor, points[at]), math.FMA(z, z, squaredDraws)
		}
		squaredJumps[chain] = squaredDraws * factor * factor
	}
}
