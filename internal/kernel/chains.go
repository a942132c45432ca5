package kernel

import "math"

// Tile is the number of chains that step together, one in each lane.
const Tile = 8

// Squared radii are held within these bounds, so that a target never sees 0 or +Inf.
const (
	minSquaredRadius = 1e-300
	maxSquaredRadius = 1e300
)

// Chains is a batch of chains. An elliptical target's are in coordinates where it is spherical. The
// exported slices have an entry for each chain; write to their entries, never to them.
type Chains struct {
	Factors      []float64 // a jump is its factor × the stretch × its draws
	SquaredRadii []float64 // of the proposed points
	LogCurrent   []float64 // log densities
	LogProposed  []float64
	Accepted     []float64 // moves so far; NaN once a log density was NaN
	Jumped       []float64 // their squared lengths, summed

	kernel *Kernel
	dim    int
	memory []float64
	points []float64 // by tile, then coordinate, then lane
	jumps  []float64 // squared lengths of the proposed jumps

	// A proposed point is never stored, since stores would be the bottleneck. The next pass makes an
	// accepted move again from the same draws.
	last    []float32
	stretch []float64
	moves   []float64 // the factor of an accepted proposal, else zero
}

// Reset puts n chains at the origin. n is a positive multiple of [Tile].
func (c *Chains) Reset(k *Kernel, n, dim int) {
	perChain := []*[]float64{&c.Factors, &c.SquaredRadii, &c.LogCurrent, &c.LogProposed, &c.Accepted, &c.Jumped, &c.jumps, &c.moves}
	size := n * (len(perChain) + dim)
	if len(c.memory) < size {
		c.memory = Aligned[float64](size)
	}
	clear(c.memory[:size])
	for i, slice := range perChain {
		*slice = c.memory[i*n:][:n:n]
	}
	c.kernel, c.dim, c.points, c.last, c.stretch = k, dim, c.memory[len(perChain)*n:size], nil, nil
}

// Draws returns how many draws a proposal takes. They are read by tile, then coordinate, then lane.
func (c *Chains) Draws() int { return len(c.moves) * c.dim }

// Normalise sets the factors that give each chain's dim draws unit length. The number of chains is a
// positive multiple of [Tile].
func (k *Kernel) Normalise(factors []float64, draws []float32, dim int) {
	k.SumSquares(factors, draws, dim)
	k.sqrt(factors, factors)
	for chain, length := range factors {
		if length == 0 { // in one dimension, about one draw in ten million; its sign is still fair
			z := &draws[firstDraw(chain, dim)]
			*z, length = float32(math.Copysign(1, float64(*z))), 1
		}
		factors[chain] = 1 / length
	}
}

// firstDraw is where a chain's coordinates start. They lie Tile apart.
func firstDraw(chain, dim int) int { return chain/Tile*Tile*dim + chain%Tile }

// Start puts each chain at its factor × its draws, and sets SquaredRadii. From then on, the stretch
// scales each coordinate of a jump. It may be nil.
func (c *Chains) Start(draws []float32, stretch []float64) {
	c.last, c.stretch = draws[:c.Draws()], nil
	copy(c.moves, c.Factors)
	c.Settle()
	if stretch != nil {
		c.stretch = stretch[:c.dim]
	}
}

// Propose makes the moves that were last accepted, and in the same pass proposes the next points and
// sets SquaredRadii. The draws must stay as they are until the next Propose or Settle.
func (c *Chains) Propose(draws []float32) {
	propose := c.kernel.proposeSphere
	if c.stretch != nil {
		propose = c.kernel.proposeEllipse
	}
	n := c.Draws()
	propose(c.points, c.last[:n], draws[:n], c.dim, c.stretch, c.moves, c.Factors, c.SquaredRadii, c.jumps)
	c.last = draws
}

// Accept applies the Metropolis rule, equation (2), to LogProposed.
func (c *Chains) Accept(thresholds []float32) {
	c.kernel.accept(thresholds[:len(c.moves)], c.LogCurrent, c.LogProposed, c.jumps, c.Factors, c.moves, c.Accepted, c.Jumped)
}

// Settle makes the moves that were last accepted, and sets SquaredRadii to those of the chains' states.
// It clears the factors.
func (c *Chains) Settle() {
	clear(c.Factors)
	if c.last != nil {
		c.Propose(c.last)
	}
	clear(c.moves)
}

func normsGo(norms []float64, draws []float32, dim int) {
	for chain := range norms {
		own, sum := draws[firstDraw(chain, dim):], 0.0
		for i := range dim {
			z := float64(own[i*Tile])
			sum += z * z // the product is exact, so fusing changes nothing
		}
		norms[chain] = sum
	}
}

func proposeGo(points []float64, last, draws []float32, dim int, stretch, moves, factors, radii, jumps []float64) {
	for chain, factor := range factors {
		move, first := moves[chain], firstDraw(chain, dim)
		var radius, jump float64
		for i := range dim {
			at := first + i*Tile
			old, z := float64(last[at]), float64(draws[at])
			if stretch != nil {
				old, z = old*stretch[i], z*stretch[i]
			}
			points[at] = math.FMA(old, move, points[at])
			y := math.FMA(z, factor, points[at])
			radius, jump = math.FMA(y, y, radius), math.FMA(z, z, jump)
		}
		radii[chain], jumps[chain] = boundSquare(radius), jump*factor*factor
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

func acceptGo(thresholds []float32, current, proposed, jumps, factors, moves, accepted, jumped []float64) {
	for i, to := range proposed {
		var mask uint64 // selects without a branch, which would often be mispredicted
		if to-current[i] > float64(thresholds[i])*-0.5 {
			mask = math.MaxUint64
		}
		moves[i] = math.Float64frombits(math.Float64bits(factors[i]) & mask)
		current[i] = math.Float64frombits(math.Float64bits(to)&mask | math.Float64bits(current[i])&^mask)
		accepted[i] += float64(int64(mask & 1))
		jumped[i] += math.Float64frombits(math.Float64bits(jumps[i]) & mask)
		if math.IsNaN(to) {
			accepted[i] = to
		}
	}
}
