package datafile

import (
	"fmt"
	"math"
	"slices"
)

// This file parts chains that were saved one after another with no label, as by NumPy's reshape or R's rbind.

// unstack parts those of equal length. A wrong guess would only leave a few steps unused.
func (d *Draws) unstack(warmup int) {
	unread := d.Chains
	d.Chains = nil
	for i := range d.Files {
		file := &d.Files[i]
		var parts []*Chain
		for _, c := range unread[:file.Chains] {
			parts = append(parts, c.equalParts(warmup)...)
		}
		if len(parts) > file.Chains {
			file.Notes = append(slices.Clip(file.Notes), fmt.Sprintf(
				"The rows were read as %d chains of equal length, one after another, since the state changes at every join.", len(parts)))
		}
		d.Chains, unread, file.Chains = append(d.Chains, parts...), unread[file.Chains:], len(parts)
	}
}

// equalParts looks for a length at every multiple of which the chain moves. The first part has already lost its
// warm-up, and the others lose theirs here.
func (c *Chain) equalParts(warmup int) []*Chain {
	const (
		shortest    = 8
		chance      = 1e-6 // that one chain would move at all those steps
		highestRate = 0.9  // a chain that nearly always moves says nothing by moving
	)
	draws, rate := c.len+warmup, float64(c.Moves())/float64(c.len)
	if rate >= highestRate || c.importance != nil {
		return []*Chain{c}
	}
	for length := max(shortest, warmup+2); length <= draws/2; length++ {
		count := draws / length
		if draws%length != 0 || math.Pow(rate, float64(count-1)) > chance {
			continue
		}
		if c.movesEvery(length-warmup, length) {
			parts := make([]*Chain, count)
			for i := range parts {
				parts[i] = c.part(i*length, (i+1)*length-warmup)
			}
			return parts
		}
	}
	return []*Chain{c}
}

func (c *Chain) movesEvery(first, interval int) bool {
	for draw := first; draw < c.len; draw += interval {
		if int(c.starts[c.RunAt(draw)]) != draw {
			return false
		}
	}
	return true
}

// PartedAt returns another reading, in which a new chain begins at each move that the sampler could not have made.
// That is how stacked chains show if they are few or of unequal length. Only a sampler that would fail is tried on it, so
// otherwise such chains are read as one. It returns no chains if the reading is not plausible: if the files tell
// their chains apart, or if such moves are none or many.
func (d *Draws) PartedAt(isImpossible func(from, to []float64) bool) (parts []*Chain, joins int) {
	const fewestMovesBetweenJoins = 20
	if len(d.Chains) > len(d.Files) {
		return nil, 0
	}
	moves, ends := 0, make([][]int, len(d.Chains))
	for i, c := range d.Chains {
		for run := 1; run <= c.Moves(); run++ {
			if isImpossible(c.State(run-1), c.State(run)) {
				ends[i] = append(ends[i], int(c.starts[run]))
			}
		}
		moves, joins = moves+c.Moves(), joins+len(ends[i])
	}
	if joins == 0 || joins*fewestMovesBetweenJoins > moves {
		return nil, 0
	}
	for i, c := range d.Chains {
		from := 0
		for _, end := range append(ends[i], c.len) {
			if end-from > 1 {
				parts = append(parts, c.part(from, end))
			}
			from = end
		}
	}
	return parts, joins
}
