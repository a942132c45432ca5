// Package stratified is the statistics of one cell: how its chains are divided between strata, and how
// their totals become estimates with standard errors. It runs no chain itself.
//
// A [Pilot] settles a [Plan]. The plan's chains give a [Tally] for each stratum, and [Plan.Analyse]
// turns those into estimates. All that depends on the kind of target is behind the interface in target.go.
package stratified

import (
	"math"
	"math/bits"

	"github.com/rwmsim/rwmsim/internal/cost"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A Plan fixes every chain of a cell before any of them runs.
type Plan struct {
	Cell   targets.Cell
	Strata []sampler.Stratum
	Steps  int
	Seed   uint64
	Stream string

	// Segments is 0 without ESS, 1 for the ESS of runs of Steps, and LongRunSegments for the long run.
	Segments int
	// SkipDrift leaves the final states unscored. With short chains the scores are much of the work.
	SkipDrift bool
}

// SegmentSteps is the length of a segment.
func (p Plan) SegmentSteps() int { return p.Steps / p.Segments }

// StreamName names the random draws that a walk uses for some purpose. The scale is no part of the name,
// so that the cells of a sweep share their draws. Each cell's chains are still independent of each other.
func StreamName(walk *targets.Walk, purpose string) string { return walk.ID() + "|" + purpose }

// Chains counts the plan's chains.
func (p Plan) Chains() int { return ChainsIn(p.Strata) }

// Work is the cost of the given number of the plan's chains.
func (p Plan) Work(chains int) float64 { return cost.Chains(p.Cell.Walk, chains, p.Steps) }

// blockSize is the count of chains in a block. It depends on neither the scale nor the plan's count of
// chains, since only blocks of one size can share their draws.
//
// Blocks start at about a millisecond of work, and soon grow to fill the engine's batches. Then they
// double now and again, up to some seconds, so that even the largest plan has only hundreds.
func (p Plan) blockSize(index int) int {
	const leastWork, mostWork, fullBatch = 1 << 21, 1 << 32, 256
	size := max(leastWork/p.Work(1), min(math.Ldexp(8, index/4), fullBatch))
	size = min(math.Ldexp(size, index/64), mostWork/p.Work(1))
	return 1 << (bits.Len(uint(max(size, 8))) - 1)
}

// Blocks cuts the plan into the pieces that one goroutine runs, and that are saved as they end.
func (p Plan) Blocks() []sampler.Block {
	var blocks []sampler.Block
	room := 0
	for _, stratum := range p.Strata {
		for left := stratum.Chains; left > 0; {
			if room == 0 {
				room = p.blockSize(len(blocks))
				blocks = append(blocks, sampler.Block{Cell: p.Cell, Steps: p.Steps, Segments: p.Segments, Seed: p.Seed, Stream: p.Stream, Index: len(blocks)})
			}
			part, last := stratum, &blocks[len(blocks)-1]
			part.Chains = min(left, room)
			last.Strata = append(last.Strata, part)
			left, room = left-part.Chains, room-part.Chains
		}
	}
	return blocks
}

// Join adds up the blocks' tallies in a fixed order, so that rounding is the same however they ran.
func (p Plan) Join(blocks []sampler.Block, tallies [][]Tally) []Tally {
	total, j := make([]Tally, len(p.Strata)), 0
	for i, block := range blocks {
		for k, stratum := range block.Strata {
			for p.Strata[j].High != stratum.High {
				j++
			}
			total[j].Add(tallies[i][k])
		}
	}
	return total
}

// TypicalSquaredJump is the rough size of a proposed jump's squared length, in the units of ESJD.
func (p Plan) TypicalSquaredJump() float64 {
	walk := p.Cell.Walk
	square := ProposalOf(walk).typicalSquare()
	if axes := walk.Axes(); axes != nil {
		sum := 0.0
		for _, axis := range axes {
			sum += 1 / (axis * axis)
		}
		square *= sum / float64(len(axes))
	}
	return min(max(square*p.Cell.Scale*p.Cell.Scale, cost.LeastSquare), 1e300)
}

// jumpsUnderflow reports whether squared jumps are too small to be measured with any effort.
func (p Plan) jumpsUnderflow() bool { return p.TypicalSquaredJump() == cost.LeastSquare }

// standsStill reports whether jumps are so short beside the target that even the cap on effort would see no
// rejection, and no chain forget its start. Then a longer pilot would show nothing new.
func (p Plan) standsStill() bool {
	const core, negligible = 1e-3, 1e-12 // a probability, and a length beside the radius that holds it
	radius := TargetOf(p.Cell.Walk).radius(core)
	return p.jumpsUnderflow() || !math.IsInf(radius, 1) && math.Sqrt(p.TypicalSquaredJump()) < negligible*radius
}

// SquaredJumpUnit is the unit in which squared jumps are tallied, so that their fourth powers stay in range.
func (p Plan) SquaredJumpUnit() float64 {
	return min(p.TypicalSquaredJump(), max(math.Pow(TargetOf(p.Cell.Walk).radius(0.75), 2), 1e-300))
}
