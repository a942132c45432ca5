package stratified

import (
	"github.com/rwmsim/rwmsim/internal/cost"
	"github.com/rwmsim/rwmsim/targets"
)

// This file finds how long segments must be for the long run. Rounds of chains double their segments until those
// span the chain's memory of a function, or until that is clearly too long to afford.

const (
	// FirstSegmentSteps is the length in the first round.
	FirstSegmentSteps = 4
	// MemoryChains make a round, and know the carry-over to about 0.025.
	MemoryChains = 1024
	// A segment spans the memory if its carry-over is below this. It is then five times the memory, or more.
	spannedCarryOver = 0.2
	// Final segments are longer by a margin between these. With one rate of forgetting the least leaves a bias of e^−20.
	leastMargin, mostMargin = 4, 32
	// The final segments must leave room, within the cap on effort, for so many chains.
	leastLongChains = 512
)

// What [Analysis.SegmentStepsFor] returns when it has no length to give.
const (
	NotYetKnown = 0
	OutOfReach  = -1
)

// mostSegmentSteps is the longest final segment.
func mostSegmentSteps(walk *targets.Walk) int {
	return int(cost.Cap / cost.Chains(walk, leastLongChains, LongRunSegments))
}

// CanReachLongRun reports whether even the first round is within the cap on effort.
func CanReachLongRun(walk *targets.Walk) bool {
	return leastMargin*FirstSegmentSteps <= mostSegmentSteps(walk)
}

// SegmentStepsFor returns the length of segment that a measure's long run needs, if this round can tell.
func (a Analysis) SegmentStepsFor(m targets.Measure) int {
	f, most := a.function(m), mostSegmentSteps(a.Plan.Cell.Walk)
	steps, carryOver := float64(a.Plan.SegmentSteps()), f.carryOver().Value
	switch {
	case f.isConstant():
		return FirstSegmentSteps
	case f.sum > 0 && carryOver < spannedCarryOver:
		// With one rate of forgetting the memory is τ/2. Where it is more, some of τ comes from slower rates,
		// which call for a wider margin.
		memory, tau := carryOver*steps, steps*f.sum/f.variance
		spread := max(memory/(tau/2), 1)
		return min(int(min(leastMargin*spread*spread, mostMargin)*steps), most)
	case leastMargin*2*steps > float64(most) || leastMargin*earlyMemory(steps, carryOver)/spannedCarryOver > float64(most):
		return OutOfReach
	}
	return NotYetKnown
}

// earlyMemory tells the memory long before it is spanned, which spares the longest rounds where they are hopeless.
// A segment that is short of the memory has 1 − S₁/S₀ of about 2/3 of their ratio.
func earlyMemory(steps, carryOver float64) float64 {
	const fewestSteps = 64 // so that some chains have moved, unless the case is hopeless indeed
	if steps < fewestSteps {
		return 0
	}
	correlation := carryOver / 2 / (1 - carryOver)
	return 2. / 3 * steps / max(1-correlation, 0)
}
