package experiment

import (
	"context"

	"github.com/rwmsim/rwmsim/sampler"
)

// A lab carries out plans. Every chain of this package runs through one.
type lab struct {
	engine *sampler.Engine
	meter  *meter
}

// run returns a tally for each stratum.
func (l lab) run(ctx context.Context, p plan) ([]tally, error) {
	blocks := p.blocks()
	parts := make([][]tally, len(blocks))
	for i, block := range blocks {
		parts[i] = make([]tally, len(block.Strata))
	}
	scorer := newScorer(p)
	err := l.engine.Run(ctx, blocks, func(totals sampler.Totals) {
		parts[totals.Block][totals.Stratum].add(scorer.tally(totals))
		l.meter.add(p.work(len(totals.Accepted)))
	})
	if err != nil {
		return nil, err
	}
	return p.join(blocks, parts), nil
}
