package experiment

import (
	"context"
	"errors"
	"slices"

	"github.com/rwmsim/rwmsim/sampler"
)

// A lab carries out plans. Every chain of this package runs through one.
type lab struct {
	engine  *sampler.Engine
	meter   *meter
	journal Journal // may be nil
	final   bool    // its plans give cells' results, and so may be shared with other processes
}

func (o Options) lab() (lab, error) {
	engine, err := o.engine()
	return lab{engine: engine, journal: o.Journal}, err
}

var errShared = errors.New("some blocks are left to another process")

// run returns a tally for each stratum. It runs only the blocks that the journal lacks.
func (l lab) run(ctx context.Context, p plan) ([]tally, error) {
	journal, blocks := l.journalFor(p), p.blocks()
	name := digest(blocks)
	parts, total := recall(journal.Parts(p.cell), name, len(blocks))
	if total != nil {
		l.meter.add(p.work(p.chains()))
		return total, nil
	}
	var due []int
	for i, block := range blocks {
		if parts[i] == nil && (!l.final || journal.Assigned(p.cell, i)) {
			due = append(due, i)
		} else {
			l.meter.add(p.work(chainsIn(block.Strata)))
		}
	}
	err := l.runBlocks(ctx, p, blocks, due, func(i int, tallies []tally) {
		parts[i] = tallies
		journal.Add(p.cell, Part{name, l.final, i, len(blocks), encodeBlock(p.steps, blocks[i].Strata, tallies)})
	})
	switch {
	case err != nil:
		return nil, err
	case slices.ContainsFunc(parts, func(part []tally) bool { return part == nil }):
		return nil, errShared
	}
	total = p.join(blocks, parts)
	if len(blocks) > 1 {
		journal.Add(p.cell, Part{name, l.final, 0, 1, encodeBlock(p.steps, p.strata, total)})
	}
	return total, nil
}

// journalFor keeps out the many trial runs of a millisecond, whose tallies would fill the disk.
func (l lab) journalFor(p plan) Journal {
	const worthKeeping = 1 << 21
	if l.journal == nil || !l.final && p.work(p.chains()) < worthKeeping {
		return forgetful{}
	}
	return l.journal
}

// recall returns a plan's tallies by block, or else their total if that was kept.
func recall(kept []Part, plan string, blocks int) (parts [][]tally, total []tally) {
	parts = make([][]tally, blocks)
	for _, part := range kept {
		if part.Plan != plan {
			continue
		}
		switch _, tallies, ok := decodeBlock(part.Data); {
		case ok && part.Blocks == 1:
			return nil, tallies
		case ok && 0 <= part.Block && part.Block < blocks:
			parts[part.Block] = tallies
		}
	}
	return parts, nil
}

// runBlocks runs the blocks that are due, and passes on the tallies of each as it ends.
func (l lab) runBlocks(ctx context.Context, p plan, blocks []sampler.Block, due []int, finish func(i int, tallies []tally)) error {
	batch, tallies, left := make([]sampler.Block, len(due)), make([][]tally, len(due)), make([]int, len(due))
	for k, i := range due {
		batch[k], tallies[k], left[k] = blocks[i], make([]tally, len(blocks[i].Strata)), chainsIn(blocks[i].Strata)
	}
	scorer := newScorer(p)
	return l.engine.Run(ctx, batch, func(totals sampler.Totals) {
		k, chains := totals.Block, len(totals.Accepted)
		tallies[k][totals.Stratum].add(scorer.tally(totals))
		l.meter.add(p.work(chains))
		if left[k] -= chains; left[k] == 0 {
			finish(due[k], tallies[k])
		}
	})
}
