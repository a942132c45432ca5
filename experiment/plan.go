package experiment

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A plan fixes every chain of a cell before any of them runs.
type plan struct {
	cell   targets.Cell
	strata []sampler.Stratum
	steps  int
	seed   uint64
	stream string
}

func streamName(cell targets.Cell, purpose string) string {
	return fmt.Sprintf("%s|%x|%s", cell.Walk.ID(), cell.Scale, purpose)
}

func (p plan) chains() int { return chainsIn(p.strata) }

func chainsIn(strata []sampler.Stratum) int {
	total := 0
	for _, s := range strata {
		total += s.Chains
	}
	return total
}

func (p plan) work(chains int) float64 {
	return float64(chains) * float64(p.steps) * float64(p.cell.Walk.Dim()+stepOverhead)
}

// blocks cuts the plan into pieces of a millisecond to some seconds, and some hundreds of them where it
// can. Their size is a power of two, to fill the engine's batches.
func (p plan) blocks() []sampler.Block {
	const leastWork, mostWork, fullBatch = 1 << 21, 1 << 33, 256
	chains := float64(p.chains())
	ideal := max(chains/256, leastWork/p.work(1), min(chains/16, fullBatch))
	size := 1 << (bits.Len(uint(max(min(ideal, mostWork/p.work(1)), 8))) - 1)

	var blocks []sampler.Block
	room := 0
	for j, stratum := range p.strata {
		for left := stratum.Chains; left > 0; {
			if room == 0 {
				blocks = append(blocks, sampler.Block{
					Cell: p.cell, Steps: p.steps, Seed: p.seed, Stream: p.stream, Index: len(blocks),
				})
				room = size
			}
			part, last := p.strata[j], &blocks[len(blocks)-1]
			part.Chains = min(left, room)
			last.Strata = append(last.Strata, part)
			left, room = left-part.Chains, room-part.Chains
		}
	}
	return blocks
}

// join adds up the blocks' tallies in a fixed order, so that rounding is the same however they ran.
func (p plan) join(blocks []sampler.Block, parts [][]tally) []tally {
	total, j := make([]tally, len(p.strata)), 0
	for i, block := range blocks {
		for k, stratum := range block.Strata {
			for p.strata[j].High != stratum.High {
				j++
			}
			total[j].add(parts[i][k])
		}
	}
	return total
}

// typicalJump is the rough size of a proposed squared Mahalanobis jump.
func (p plan) typicalJump() float64 {
	walk := p.cell.Walk
	square := float64(walk.Dim()) / 3
	if !walk.Proposal().IsCube() {
		square = math.Pow(walk.Proposal().Quantile(0.5), 2)
	}
	if axes := walk.Axes(); axes != nil {
		sum := 0.0
		for _, axis := range axes {
			sum += 1 / (axis * axis)
		}
		square *= sum / float64(len(axes))
	}
	return min(max(square*p.cell.Scale*p.cell.Scale, 1e-300), 1e300)
}

// jumpUnit is the unit in which jumps are tallied, so that their fourth powers stay in range.
func (p plan) jumpUnit() float64 {
	return min(p.typicalJump(), max(math.Pow(p.cell.Walk.Target().Quantile(0.75), 2), 1e-300))
}
