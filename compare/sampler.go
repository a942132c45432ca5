package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Sampler tests your own step function, which should make one random walk Metropolis step on the
// cell's target, with its proposal and scale. It returns nil only for a pass, and a correct sampler
// fails with a chance of at most [DefaultAlpha].
//
// It compares EAR and ESJD with their exact values, where there are any. It also makes the tests of
// simulate audit, which set each step beside a correct one from the same state. Those cover the means,
// variances, correlations and tails of states and of jumps, the acceptance rule, and dependence over
// time. The error names the likely cause.
//
// For a sampler that keeps state between steps, such as a cached density, pass a nil step and set
// NewChain in the options.
func Sampler(ctx context.Context, cell targets.Cell, step sampler.Step, options experiment.Options) error {
	const alpha = DefaultAlpha / 2 // for each of the two parts
	options = withStep(options, step)
	cells := []targets.Cell{cell}
	exact, err := Exact(ctx, cells)
	if err != nil {
		return err
	}
	results, err := experiment.Run(ctx, cells, options)
	if err != nil {
		return err
	}
	report, err := Judge(results, exact, alpha)
	if err != nil {
		return err
	}

	dim, length := cell.Walk.Dim(), results[0].Steps
	if options.Precision != 0 || options.Chains != 0 { // the same effort again, within a bound on memory
		options.Chains = min(results[0].Chains, max(min(4*steptest.DefaultSteps(dim), steptest.MaxNumbers/dim)/length, 1))
	}
	steps, err := recordSteps(ctx, cell.Walk, options, length, 1)
	if err != nil {
		return err
	}
	result, err := steptest.Metropolis(ctx, steptest.Claim{
		Sequences: []steptest.Sequence{steps}, Walk: cell.Walk, Scale: cell.Scale, Alpha: alpha, Seed: options.Seed,
	})
	if err != nil {
		return err
	}
	return errors.Join(report.Err(), verdictOnSteps(cell, result.Cause, result.Doubt()))
}

// AnySampler tests whether your step function keeps the walk's target, as every correct sampler does:
// MALA, HMC, slice, Gibbs or any other. It starts from exact draws, so the sampler need not mix. It
// returns nil only for a pass, which a sampler that hardly moves cannot get, and a correct one fails with
// a chance of at most [DefaultAlpha]. The walk's proposal plays no part.
//
// Of the options it uses Seed, NewChain as [Sampler] does, Chains for the number of draws (by default
// 4,000,000/(d + 1), from 10,000 to 1,250,000), and Steps for the steps from each (by default 4).
func AnySampler(ctx context.Context, walk *targets.Walk, step sampler.Step, options experiment.Options) error {
	options = withStep(options, step)
	if err := cmp.Or(targets.Cell{Walk: walk, Scale: 1}.Validate(), options.Validate()); err != nil {
		return err
	}
	steps, err := recordSteps(ctx, walk, options, 1, cmp.Or(options.Steps, 4))
	if err != nil {
		return err
	}
	claim := steptest.Claim{Sequences: []steptest.Sequence{steps}, Walk: walk, Alpha: DefaultAlpha, Seed: options.Seed}
	result, err := steptest.KeepsTarget(ctx, claim)
	if err != nil {
		return err
	}
	return verdictOnSteps(walk, result.Cause, result.Doubt(claim))
}

func withStep(options experiment.Options, step sampler.Step) experiment.Options {
	if step != nil || options.NewChain == nil {
		options.NewChain = func([]float64) sampler.Step { return step }
	}
	return options
}

// recordSteps runs chains from exact draws. Each gives length pairs of states, stepsApart steps apart.
func recordSteps(ctx context.Context, walk *targets.Walk, options experiment.Options, length, stepsApart int) (steptest.Pairs, error) {
	dim := walk.Dim()
	length = min(length, steptest.DefaultSteps(dim))
	chains := cmp.Or(options.Chains, steptest.DefaultSteps(dim)/length)
	if most := steptest.MaxNumbers / dim / length; chains > most {
		return steptest.Pairs{}, input.Errorf("chains", "their states would take over 2 GiB; give at most %d", most)
	}
	pairs := steptest.Pairs{Dim: dim, From: make([]float64, 0, chains*length*dim), To: make([]float64, 0, chains*length*dim)}
	rng := random.New(options.Seed, "your sampler "+walk.ID(), 0)
	for x := range slices.Chunk(steptest.ExactDraws(walk, chains, options.Seed), dim) {
		step := options.NewChain(slices.Clone(x))
		if step == nil {
			return pairs, errors.New("the sampler's step is nil; give a function")
		}
		for range length {
			pairs.From = append(pairs.From, x...)
			for i := 0; i < stepsApart && ctx.Err() == nil; i++ {
				step(rng, x)
			}
			pairs.To = append(pairs.To, x...)
			if slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
				return pairs, fmt.Errorf("%v: the sampler stepped to a point that is not finite", walk)
			}
		}
		if err := ctx.Err(); err != nil {
			return pairs, err
		}
	}
	return pairs, nil
}

func verdictOnSteps(subject fmt.Stringer, cause steptest.Cause, doubt steptest.Doubt) error {
	switch {
	case cause.Fault != "":
		return fmt.Errorf("%s: %v: %s: %s", Fail, subject, cause.Fault, cause.Text)
	case doubt.Factor > 1:
		return fmt.Errorf("%s: %v: %s Use about %.0f times as many chains", Inconclusive, subject, doubt.Text, math.Ceil(doubt.Factor))
	case doubt.Text != "":
		return fmt.Errorf("%s: %v: %s", Inconclusive, subject, doubt.Text)
	}
	return nil
}
