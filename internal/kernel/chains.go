package kernel

import "math"

// Tile is the number of chains that step together, one in each lane of a vector. Those chains are
// called a tile, and every count of chains in this package is a multiple of it.
//
// Points and draws are stored a tile at a time. Within a tile come the first coordinates of all its
// chains, then their second coordinates, and so on. So no routine ever sums across lanes, and the
// rounding is the same for any width of register.
const Tile = 8

// FirstCoordinate is the index at which a chain's coordinates start. They lie Tile apart.
func FirstCoordinate(chain, dim int) int { return chain/Tile*Tile*dim + chain%Tile }

// Squared radii are held within these bounds, so that a target never sees 0 or +Inf.
const (
	minSquaredRadius = 1e-300
	maxSquaredRadius = 1e300
)

// Chains is a batch of chains. For an elliptical target they are in coordinates where it is spherical.
// A step is [Chains.Propose], then the caller's filling of LogProposed, then [Chains.Accept].
//
// The exported slices have an entry for each chain. Set their entries, but never the slices themselves.
type Chains struct {
	Factors      []float64 // a chain's jump is its draws times its factor, and times any stretch
	SquaredRadii []float64 // of the proposed points
	LogCurrent   []float64 // the log densities of the states
	LogProposed  []float64 // and of the proposed points
	Accepted     []float64 // the count of moves so far, or NaN once a log density was NaN
	Jumped       []float64 // the sum of the moves' squared lengths

	kernel       *Kernel
	dim          int
	memory       []float64 // holds all the slices, and is kept from one Reset to the next
	points       []float64
	squaredJumps []float64 // the squared lengths of the proposed jumps
	stretch      []float64 // multiplies each coordinate of a jump, or nil

	// Propose does not store the proposed point, since the stores would take longer than the arithmetic.
	// Instead an accepted move is left pending, and the next Propose makes it from the same draws.
	lastDraws   []float32
	moveFactors []float64 // a chain's factor if it has a move pending, or else zero
}

// Reset puts n chains at the origin.
func (c *Chains) Reset(k *Kernel, n, dim int) {
	perChain := []*[]float64{
		&c.Factors, &c.SquaredRadii, &c.LogCurrent, &c.LogProposed, &c.Accepted, &c.Jumped, &c.squaredJumps, &c.moveFactors,
	}
	size := n * (len(perChain) + dim)
	if len(c.memory) < size {
		c.memory = Aligned[float64](size)
	}
	clear(c.memory[:size])
	for i, slice := range perChain {
		*slice = c.memory[i*n:][:n:n]
	}
	c.kernel, c.dim, c.points, c.lastDraws, c.stretch = k, dim, c.memory[len(perChain)*n:size], nil, nil
}

// Norms sets, for each chain, the length of its dim draws.
//
// About one draw in ten million is zero. In one dimension that would leave a jump with no direction, so
// the draw becomes ±1 by its sign, which is fair. In more, the chance is too small to show.
func (k *Kernel) Norms(norms []float64, draws []float32, dim int) {
	if dim == 1 {
		for chain, z := range draws[:len(norms)] {
			if z == 0 {
				draws[chain] = float32(math.Copysign(1, float64(z)))
			}
		}
	}
	k.SumSquares(norms, draws, dim)
	k.sqrt(norms, norms)
}

// SumSquares sets, for each chain, the sum of the squares of its dim draws.
func (k *Kernel) SumSquares(sums []float64, draws []float32, dim int) {
	k.sumSquares(sums, draws[:len(sums)*dim], dim)
}

// Start puts each chain at its draws times its factor, and sets SquaredRadii. The stretch, which may be
// nil, multiplies each coordinate of every later jump.
func (c *Chains) Start(draws []float32, stretch []float64) {
	c.lastDraws, c.stretch = draws[:len(c.points)], nil
	copy(c.moveFactors, c.Factors)
	c.MakePendingMoves()
	if stretch != nil {
		c.stretch = stretch[:c.dim]
	}
}

// Propose makes the pending moves, and in the same pass proposes the next points and sets SquaredRadii.
// The draws must stay as they are until the next Propose or MakePendingMoves.
func (c *Chains) Propose(draws []float32) {
	propose := c.kernel.proposeSphere
	if c.stretch != nil {
		propose = c.kernel.proposeEllipse
	}
	n := len(c.points)
	propose(c.points, c.lastDraws[:n], draws[:n], c.dim, c.stretch, c.moveFactors, c.Factors, c.SquaredRadii, c.squaredJumps)
	c.lastDraws = draws
}

// Accept applies the Metropolis rule, equation (2), with one [Threshold] for each chain: a proposal is
// accepted if LogProposed − LogCurrent > log U.
func (c *Chains) Accept(thresholds []float32) {
	c.kernel.accept(thresholds[:len(c.Factors)], c.LogCurrent, c.LogProposed, c.squaredJumps, c.Factors, c.moveFactors, c.Accepted, c.Jumped)
}

// MakePendingMoves brings the states up to date, and sets SquaredRadii to theirs. It clears the factors.
func (c *Chains) MakePendingMoves() {
	clear(c.Factors) // so that the proposed points are the states
	if c.lastDraws != nil {
		c.Propose(c.lastDraws)
	}
	clear(c.moveFactors)
}

func sumSquaresGo(sums []float64, draws []float32, dim int) {
	for chain := range sums {
		own, sum := draws[FirstCoordinate(chain, dim):], 0.0
		for i := range dim {
			z := float64(own[i*Tile])
			sum += z * z // the product is exact, so fusing changes nothing
		}
		sums[chain] = sum
	}
}

func proposeGo(points []float64, lastDraws, draws []float32, dim int, stretch, moveFactors, factors, squaredRadii, squaredJumps []float64) {
	for chain, factor := range factors {
		moveFactor, first := moveFactors[chain], FirstCoordinate(chain, dim)
		var squaredRadius, squaredDraws float64
		for i := range dim {
			at := first + i*Tile
			lastZ, z := float64(lastDraws[at]), float64(draws[at])
			if stretch != nil {
				lastZ, z = lastZ*stretch[i], z*stretch[i]
			}
			points[at] = math.FMA(lastZ, moveFactor, points[at])
			proposed := math.FMA(z, factor, points[at])
			squaredRadius, squaredDraws = math.FMA(proposed, proposed, squaredRadius), math.FMA(z, z, squaredDraws)
		}
		squaredRadii[chain], squaredJumps[chain] = boundSquare(squaredRadius), squaredDraws*factor*factor
	}
}

// boundSquare holds a squared radius within its bounds, and takes NaN to the upper one.
func boundSquare(square float64) float64 {
	if !(square < maxSquaredRadius) {
		return maxSquaredRadius
	} else if square < minSquaredRadius {
		return minSquaredRadius
	}
	return square
}

func acceptGo(thresholds []float32, logCurrent, logProposed, squaredJumps, factors, moveFactors, accepted, jumped []float64) {
	for i, proposed := range logProposed {
		// The mask is all ones for a move. It selects without a branch, which would often be mispredicted.
		var mask uint64
		if logUniform := float64(thresholds[i]) * -0.5; proposed-logCurrent[i] > logUniform {
			mask = math.MaxUint64
		}
		moveFactors[i] = math.Float64frombits(math.Float64bits(factors[i]) & mask)
		logCurrent[i] = math.Float64frombits(math.Float64bits(proposed)&mask | math.Float64bits(logCurrent[i])&^mask)
		accepted[i] += float64(int64(mask & 1))
		jumped[i] += math.Float64frombits(math.Float64bits(squaredJumps[i]) & mask)
		if math.IsNaN(proposed) {
			accepted[i] = proposed
		}
	}
}
