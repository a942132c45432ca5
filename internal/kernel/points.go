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

// ProductMath is a kernel for a product target, whose log density is a sum of one term for each coordinate.
// It serves one goroutine.
type ProductMath struct {
	*Kernel
	Dim int

	mantissas, exponents []float64
}

// LogForSum is [Kernel.Log] for the coordinates of points, when only each point's sum will be used. It takes
// one logarithm, of their product, and gives it to the first coordinate and zero to the others. If a
// coordinate is not positive and finite, that logarithm is finite but means nothing.
//
// The targets package looks for this method by name, as an extension of its Math.
func (p *ProductMath) LogForSum(dst, points []float64) {
	// With fewer coordinates nothing is saved, and with more their mantissas' product could overflow.
	if p.Dim < 16 || p.Dim > 1023 {
		p.Log(dst, points)
		return
	}
	n := len(dst) / p.Dim
	if len(p.mantissas) != n {
		p.mantissas, p.exponents = Aligned[float64](n), Aligned[float64](n)
	}
	p.multiplyCoordinates(p.mantissas, p.exponents, points[:n*p.Dim], p.Dim)
	p.Log(p.mantissas, p.mantissas)
	clear(dst)
	for chain, logMantissa := range p.mantissas {
		dst[firstCoordinate(chain, p.Dim)] = math.FMA(p.exponents[chain]-float64(1023*p.Dim), math.Ln2, logMantissa)
	}
}

// multiplyCoordinatesGo multiplies the mantissas of each point's coordinates, which are from 1 to 2, and
// adds their exponents. Each exponent is as a float64 stores it, too large by 1023.
func multiplyCoordinatesGo(mantissas, exponents, points []float64, dim int) {
	for chain := range mantissas {
		own, mantissa, exponent := points[firstCoordinate(chain, dim):], 1.0, uint64(0)
		for i := range dim {
			x := math.Float64bits(own[i*Tile])
			mantissa, exponent = mantissa*math.Float64frombits(x&(1<<52-1)|1023<<52), exponent+x>>52
		}
		mantissas[chain], exponents[chain] = mantissa, float64(exponent)
	}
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
