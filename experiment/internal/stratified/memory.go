package stratified

import (
	"github.com/rwmsim/rwmsim/internal/cost"
)

const (
	firstSegmentSteps = 4
	memoryChains      = 1024 // in each round: enough to know the carry-over to about 0.025
	// A chain's memory is spanned by a segment whose carry-over is below this, which is five times the memory or more.
	spannedCarryOver = 0.2
	// Final segments are at least so many times longer. One rate of forgetting then leaves a bias of e^−20.
	leastMargin = 4
	mostMargin  = 32
	// The final segments must leave room, within the cap on effort, for so many chains.
	leastLongChains = 512
)

// A memorySearch finds how long segments must be for the long run. It doubles them until they span the chain's
// memory of each function, or until that is clearly too long to afford.
type memorySearch struct {
	steps int // in a segment of the next round
	most  int // in a final segment
	// needed holds the final length for the log density and for the slowest coordinate. It is 0 until that is
	// known, and outOfReach if it would be over the most.
	needed [2]int
}

const outOfReach = -1

func newMemorySearch(p Plan) *memorySearch {
	most := int(cost.Cap / cost.Chains(p.Cell.Walk, leastLongChains, LongRunSegments))
	m := &memorySearch{steps: firstSegmentSteps, most: most}
	if most < leastMargin*firstSegmentSteps || p.standsStill() {
		m.needed = [2]int{outOfReach, outOfReach}
	}
	return m
}

func (m *memorySearch) done() bool { return m.needed[0] != 0 && m.needed[1] != 0 }

// observe takes in a round.
func (m *memorySearch) observe(a Analysis) {
	for i, f := range a.functions {
		if m.needed[i] == 0 {
			m.needed[i] = m.neededBy(f)
		}
	}
	m.steps *= 2
}

func (m *memorySearch) neededBy(f function) int {
	steps, carryOver := float64(m.steps), f.carryOver().Value
	switch {
	case f.isConstant():
		return firstSegmentSteps
	case f.sum > 0 && carryOver < spannedCarryOver:
		// With one rate of forgetting the memory is τ/2. Where it is more, some of τ comes from slower rates,
		// which call for a wider margin.
		memory, tau := carryOver*steps, steps*f.sum/f.variance
		spread := max(memory/(tau/2), 1)
		return min(int(min(leastMargin*spread*spread, mostMargin)*steps), m.most)
	case leastMargin*2*m.steps > m.most || m.isHopeless(carryOver):
		return outOfReach
	}
	return 0
}

// isHopeless spares the last and longest rounds. A segment that is short of the memory has 1 − S₁/S₀ of about
// 2/3 of their ratio, which tells the memory long before it is spanned.
func (m *memorySearch) isHopeless(carryOver float64) bool {
	const fewestSteps = 64 // so that some chains have moved, unless the case is hopeless indeed
	correlation := carryOver / 2 / (1 - carryOver)
	memory := 2. / 3 * float64(m.steps) / max(1-correlation, 0)
	return m.steps >= fewestSteps && !(leastMargin*memory/spannedCarryOver < float64(m.most))
}

// segmentSteps returns the final length, which serves each function that is within reach. If neither is, it
// gives chains of about the usual length.
func (m *memorySearch) segmentSteps() int {
	return max(m.needed[0], m.needed[1], pilotSteps/LongRunSegments)
}
