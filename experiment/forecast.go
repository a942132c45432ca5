package experiment

import (
	"cmp"
	"context"
	"time"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Forecast is plumbing for the simulate command's --dry-run. It estimates the seconds that one worker
// would spend on a cell by itself in [Run]. It times a few milliseconds of the cell's chains, and the
// pilot if a precision is to be reached or an ESS found.
func Forecast(ctx context.Context, cell targets.Cell, options Options) (seconds float64, err error) {
	options.Workers, options.Journal = 1, nil
	if err := options.Validate(cell); err != nil {
		return 0, err
	}
	r, err := options.runner()
	if err != nil {
		return 0, err
	}
	trial := stratified.Plan{Cell: cell, Steps: cmp.Or(options.Steps, DefaultSteps)}
	work := trial.Work(options.Chains)
	if options.Chains == 0 || options.ESS {
		start, plans := time.Now(), make([]stratified.Plan, 1)
		if err := planSweep(ctx, r, []targets.Cell{cell}, options, plans); err != nil {
			return 0, err
		}
		trial.Steps = plans[0].Steps
		seconds, work = time.Since(start).Seconds(), trial.Work(plans[0].Chains())
	}

	const trialWork, fullBatch = 1 << 23, 256
	chains := int(min(max(trialWork/trial.Work(1), fullBatch), work/trial.Work(1)))
	trial.Steps = min(trial.Steps, max(int(float64(trial.Steps)*trialWork/trial.Work(chains)), 16))
	trial.Strata = []sampler.Stratum{{High: 1, Chains: chains}}
	trial.Tallier() // builds the walk's tables, which is not a cost of each step
	start := time.Now()
	_, err = r.Run(ctx, trial)
	return seconds + time.Since(start).Seconds()*work/trial.Work(chains), err
}
