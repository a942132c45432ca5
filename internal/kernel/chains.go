package kernel

import "math"

// Tile is the number of chains that step together, one in each lane.
const Tile = 8

// Squared radii are held within these bounds, so that a target never sees 0 or +Inf.
const (
	MinSquaredRadius = 1e-300
	MaxSquaredRadius = 1e300
)

// Chains is a batch of chains, in coordinates where the target is spherical. The exported slices
// have an entry for each chain; write to their entries, never to them.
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
	points []float64 // by tile, then coordinate: Tile current values, then Tile proposed ones
	jumps  []float64 // squared lengths of the proposed jumps
	moved  []float64 // all ones where the last proposal was accepted, else zero
}

// Reset puts n chains at the origin. n is a positive multiple of [Tile].
func (c *Chains) Reset(k *Kernel, n, dim int) {
	perChain := []*[]float64{&c.Factors, &c.SquaredRadii, &c.LogCurrent, &c.LogProposed, &c.Accepted, &c.Jumped, &c.jumps, &c.moved}
	size := n * (len(perChain) + 2*dim)
	if len(c.memory) < size {
		c.memory = aligned[float64](size)
	}
	clear(c.memory[:size])
	for i, slice := range perChain {
		*slice = c.memory[i*n:][:n:n]
	}
	c.kernel, c.dim, c.points = k, dim, c.memory[len(perChain)*n:size]
}

// Draws returns how many draws a proposal takes. They are read by tile, then coordinate, then lane.
func (c *Chains) Draws() int { return len(c.moved) * c.dim }

// SquaredNorms sets each factor to the squared length of its chain's draws.
func (c *Chains) SquaredNorms(draws []float32) { c.kernel.norms(c.Factors, draws[:c.Draws()], c.dim) }

// Propose moves the chains whose last proposal was accepted, and in the same pass proposes the next
// points and sets SquaredRadii. The stretch scales each coordinate of a jump, and may be nil.
func (c *Chains) Propose(draws []float32, stretch []float64) {
	propose := c.kernel.proposeSphere
	if stretch != nil {
		propose, stretch = c.kernel.proposeEllipse, stretch[:c.dim]
	}
	propose(c.points, draws[:c.Draws()], c.dim, stretch, c.moved, c.Factors, c.SquaredRadii, c.jumps)
}

// Accept applies the Metropolis rule, equation (2), to LogProposed.
func (c *Chains) Accept(thresholds []float32) {
	c.kernel.accept(thresholds[:len(c.moved)], c.LogCurrent, c.LogProposed, c.jumps, c.moved, c.Accepted, c.Jumped)
}

// Start takes the proposed points as the chains' starts.
func (c *Chains) Start() {
	copy(c.LogCurrent, c.LogProposed)
	for i := range c.moved {
		c.moved[i] = math.Float64frombits(math.MaxUint64)
	}
}

func normsGo(norms []float64, draws []float32, dim int) {
	for chain := range norms {
		own, sum := draws[chain/Tile*Tile*dim+chain%Tile:], 0.0
		for i := range dim {
			z := float64(own[i*Tile])
			sum += z * z // the product is exact, so fusing changes nothing
		}
		norms[chain] = sum
	}
}

func proposeGo(points []float64, draws []float32, dim int, stretch, moved, factors, radii, jumps []float64) {
	for first := 0; first < len(moved); first += Tile {
		mask, factor := (*[Tile]float64)(moved[first:]), (*[Tile]float64)(factors[first:])
		var radius, jump [Tile]float64
		for i := range dim {
			row, zs := (*[2 * Tile]float64)(points[2*(first*dim+i*Tile):]), (*[Tile]float32)(draws[first*dim+i*Tile:])
			scale := 1.0
			if stretch != nil {
				scale = stretch[i]
			}
			for lane := range Tile {
				x := row[int(math.Float64bits(mask[lane])&Tile)+lane]
				z := float64(zs[lane]) * scale
				y := math.FMA(z, factor[lane], x)
				row[lane], row[Tile+lane] = x, y
				radius[lane], jump[lane] = math.FMA(y, y, radius[lane]), math.FMA(z, z, jump[lane])
			}
		}
		for lane := range Tile {
			if !(radius[lane] < MaxSquaredRadius) {
				radius[lane] = MaxSquaredRadius
			} else if radius[lane] < MinSquaredRadius {
				radius[lane] = MinSquaredRadius
			}
			radii[first+lane], jumps[first+lane] = radius[lane], jump[lane]*factor[lane]*factor[lane]
		}
	}
}

func acceptGo(thresholds []float32, current, proposed, jumps, moved, accepted, jumped []float64) {
	for i, to := range proposed {
		var mask uint64 // selects without a branch, which would often be mispredicted
		if to-current[i] > float64(thresholds[i])*-0.5 {
			mask = math.MaxUint64
		}
		moved[i] = math.Float64frombits(mask)
		current[i] = math.Float64frombits(math.Float64bits(to)&mask | math.Float64bits(current[i])&^mask)
		accepted[i] += float64(int64(mask & 1))
		jumped[i] += math.Float64frombits(math.Float64bits(jumps[i]) & mask)
		if math.IsNaN(to) {
			accepted[i] = to
		}
	}
}
