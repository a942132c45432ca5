package experiment

import (
	"cmp"
	"context"
	"time"

	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Forecast estimates the seconds that one worker would spend on a cell in [Run]. It times a few
// milliseconds of the cell's chains, and the pilot if a precision is to be reached.
func Forecast(ctx context.Context, cell targets.Cell, options Options) (seconds float64, err error) {
	options.Workers, options.Journal = 1, nil
	l, err := options.lab()
	if err != nil {
		return 0, err
	}
	if err := options.admit(cell); err != nil {
		return 0, err
	}
	trial := plan{cell: cell, steps: cmp.Or(options.Steps, DefaultSteps)}
	work := trial.work(options.Chains)
	if options.Chains == 0 {
		start := time.Now()
		p, err := newPlan(ctx, l, cell, options)
		if err != nil {
			return 0, err
		}
		seconds, work = time.Since(start).Seconds(), p.work(p.chains())
	}

	const trialWork, fullBatch = 1 << 23, 256
	chains := int(min(max(trialWork/trial.work(1), fullBatch), work/trial.work(1)))
	trial.steps = min(trial.steps, max(int(float64(trial.steps)*trialWork/trial.work(chains)), 16))
	trial.strata = []sampler.Stratum{{High: 1, Chains: chains}}
	newScorer(trial) // builds the walk's tables, which is not a cost of each step
	start := time.Now()
	_, err = l.run(ctx, trial)
	return seconds + time.Since(start).Seconds()*work/trial.work(chains), err
}
