package tune

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/datafile"
)

// A block is some coordinates that always move together. Samplers such as PyMC's Metropolis and NIMBLE's default give
// each coordinate a random walk of its own, and save a row after each sweep through them.
type block struct {
	coordinates []int
	moves       int
}

func (m *moveRecord) blocks() (blocks []block) {
	// Coordinates are taken to move together if they agree in the number of their moves and in a hash of their times.
	type pattern struct {
		moves int
		hash  uint64
	}
	const multiplier = 0x9e3779b97f4a7c15
	patterns, time := make([]pattern, m.dim()), uint64(0)
	m.each(func(chain, run int) {
		time++
		for j, p := range patterns {
			if m.change(chain, run, j) != 0 {
				patterns[j] = pattern{p.moves + 1, p.hash*multiplier + time}
			}
		}
	})
	blockOf := map[pattern]int{}
	for j, p := range patterns {
		if _, isKnown := blockOf[p]; !isKnown {
			blockOf[p] = len(blocks)
			blocks = append(blocks, block{moves: p.moves})
		}
		blocks[blockOf[p]].coordinates = append(blocks[blockOf[p]].coordinates, j)
	}
	return blocks
}

// takesTurns reports whether the blocks are accepted or rejected apart. Rounding also hides a coordinate's move now
// and then, but it leaves the chain with hardly more moves than its busiest coordinate has.
func (m *moveRecord) takesTurns(blocks []block) bool {
	const fewest = 10 // moves that a block must miss
	busiest, idlest := 0, m.moves
	for _, b := range blocks {
		busiest, idlest = max(busiest, b.moves), min(idlest, b.moves)
	}
	halfway := int((float64(busiest) + m.movesIfApart(blocks)) / 2)
	return m.moves-idlest > fewest && m.moves >= halfway
}

// movesIfApart is the number of steps at which some block would move, if each were tried at every step.
func (m *moveRecord) movesIfApart(blocks []block) float64 {
	allStay := 1.0
	for _, b := range blocks {
		allStay *= 1 - float64(b.moves)/float64(m.steps)
	}
	return float64(m.steps) * (1 - allStay)
}

// tries returns how often each block was proposed a move. If no two ever move at one step, where sweeps would make
// many do so, then each step tries one block, and they are taken to have equal turns.
func (m *moveRecord) tries(blocks []block) float64 {
	const many = 10 // steps at which sweeps would have moved two blocks
	total := 0
	for _, b := range blocks {
		total += b.moves
	}
	if total == m.moves && float64(total) > m.movesIfApart(blocks)+many {
		return float64(m.steps) / float64(len(blocks))
	}
	return float64(m.steps)
}

// rescaleBlocks gives each block the factor that takes its rate to a Gaussian's best. Given the other coordinates,
// most posteriors are near enough to one.
func (r *Report) rescaleBlocks(m *moveRecord, blocks []block) {
	tries := m.tries(blocks)
	var unwalked, clustered []int
	for _, b := range blocks {
		rate, rates := float64(b.moves)/tries, gaussianRates(len(b.coordinates))
		update := &Update{ObservedEAR: min(rate, 1), TargetEAR: rates.target, Factor: math.NaN()}
		switch {
		case rate >= 1 || m.blockJumpsTooFar(b, rate):
			unwalked = append(unwalked, b.coordinates...)
		case rate < rates.target && slices.ContainsFunc(b.coordinates, m.isClustered):
			clustered = append(clustered, b.coordinates...)
		default:
			update.Factor = rates.factorFor(max(rate, 1/tries))
		}
		for _, j := range b.coordinates {
			r.Coordinates[j].Update = update
		}
	}
	r.note("The sampler does not move all coordinates at once, so each has its own acceptance rate.")
	if unwalked != nil {
		r.note("There is no factor for %s, whose moves are too many or too long for a random walk: as from Gibbs steps, or thinning.",
			m.listNames(unwalked))
	}
	if clustered != nil {
		r.note("There is no factor for %s, where shorter jumps might no longer cross between clusters.", m.listNames(clustered))
	}
}

// warnOfStuckColumns is for a sampler that may move its coordinates in turn. One whose jumps are never accepted looks constant.
func (r *Report) warnOfStuckColumns(degenerate []datafile.Unused) {
	var stuck []string
	for _, column := range degenerate {
		if column.Role == datafile.Constant {
			stuck = append(stuck, column.Name)
		}
	}
	if stuck != nil {
		r.warn("The draws of %s never move. If the sampler should move them, multiply the standard deviation of their jumps by %g, and tune again.",
			input.List(stuck), stuckFactor)
	}
}

// blockJumpsTooFar compares a coordinate's jumps with a Gaussian's at its block's rate. The other coordinates can only
// make them shorter.
func (m *moveRecord) blockJumpsTooFar(b block, rate float64) bool {
	// Along its narrowest axis, a block's jumps can be as long as those of a single coordinate. A bounded law's are a third longer.
	const ofABoundedLaw = 4.0 / 3
	j, squares := b.coordinates[0], 0.0
	if b.moves < FewMoves {
		return false
	}
	m.each(func(chain, run int) { squares += m.change(chain, run, j) * m.change(chain, run, j) })
	c := m.coordinates[j]
	return squares/float64(b.moves)/(c.SD*c.SD) > ofABoundedLaw*lengthMargin(1, c.ESS)*walkWithRate(1, rate).squaredLength()
}
