package sampler

import "github.com/rwmsim/rwmsim/targets"

// groupBlocks gathers the blocks that take the same random draws, so that those are made only once.
// It returns the blocks' indexes, with the groups in the order of their first blocks.
func groupBlocks(blocks []Block) (groups [][]int) {
	type sameDraws struct {
		walk                           *targets.Walk
		seed                           uint64
		stream                         string
		index, steps, segments, chains int
	}
	open := map[sameDraws]int{} // the group that has room for more
	for i, b := range blocks {
		key := sameDraws{b.Cell.Walk, b.Seed, b.Stream, b.Index, b.Steps, b.Segments, b.chains()}
		g, found := open[key]
		if !found || len(groups[g]) == maxGroup(b.Cell.Walk) {
			g, groups = len(groups), append(groups, nil)
			open[key] = g
		}
		groups[g] = append(groups[g], i)
	}
	return groups
}

// maxGroup is the most blocks in a group. Beyond 16 the draws are a small part of the work. In very
// high dimension it is fewer, which keeps a worker's chains within about 64 MB.
func maxGroup(walk *targets.Walk) int {
	const most = 16
	if walk.State() == targets.RadiusState {
		return most
	}
	return min(targets.MaxDim/walk.Dim(), most)
}
