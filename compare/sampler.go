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
	return errors.Join(report.Err(), verdictOnSteps(cell.String(), "chains", result.Cause, result.Doubt()))
}

// AnySampler tests whether your step function keeps the walk's target, as every correct sampler does:
// MALA, HMC, slice, Gibbs or any other. It starts from exact draws, so the sampler need not mix. It
// returns nil only for a pass, which a sampler that hardly moves cannot get, and a correct one fails with
// a chance of at most [DefaultAlpha]. The walk's proposal plays no part.
//
// Of the options it uses Seed, NewChain as [Sampler] does, Chains for the number of draws (by default
// as many as simulate audit gives a program), and Steps for the steps from each (by default 4).
func AnySampler(ctx context.Context, walk *targets.Walk, step sampler.Step, options experiment.Options) error {
	options = withStep(options, step)
	if err := cmp.Or(targets.Cell{Walk: walk, Scale: 1}.Validate(), options.Validate()); err != nil {
		return err
	}
	steps, err := recordSteps(ctx, walk, options, 1, cmp.Or(options.Steps, 4))
	if err != nil {
		return err
	}
	claim := steptest.Claim{Walk: walk, Alpha: DefaultAlpha, Seed: options.Seed}
	result, err := steptest.KeepsTarget(ctx, claim, steps)
	if err != nil {
		return err
	}
	return verdictOnSteps(walk.String(), "chains", result.Cause, result.Doubt(claim))
}

// Posterior tests any sampler on a model of your own, which need only be simulated. For each row, draw parameters from
// their prior and simulate data from them. Put the parameters in before, run your sampler on that row's data for some
// steps from there, and put its state in after. Rows must be independent, and columns may be discrete.
//
// A sampler that ignores the data keeps the prior, so add a column that depends on them, such as the log likelihood.
// names label the columns in the error, and may be nil. It returns nil only for a pass, and a correct sampler fails
// with a chance of at most [DefaultAlpha]. These are the tests of simulate audit --before --after.
func Posterior(ctx context.Context, before, after [][]float64, names []string) error {
	if len(before) == 0 || len(before[0]) == 0 {
		return input.Errorf("before", "it is empty; give a row of parameters for each simulated data set")
	}
	if len(after) != len(before) {
		return input.Errorf("after", "it has %d rows, and before has %d; give one for each", len(after), len(before))
	}
	dim := len(before[0])
	if names != nil && len(names) != dim {
		return fmt.Errorf("there are %d names for %d columns; give one for each, or nil", len(names), dim)
	}
	if err := cmp.Or(checkRows("before", before, dim), checkRows("after", after, dim)); err != nil {
		return err
	}
	rows := steptest.Paths{Dim: dim, Starts: slices.Concat(before...), States: slices.Concat(after...)}
	result, err := steptest.KeepsPosterior(ctx, steptest.Claim{Alpha: DefaultAlpha, Names: names}, rows)
	if err != nil {
		return err
	}
	return verdictOnSteps("your model", "rows", result.Cause, result.DoubtPosterior())
}

func checkRows(setting string, rows [][]float64, dim int) error {
	for i, row := range rows {
		if len(row) != dim {
			return input.Errorf(setting, "row %d has %d columns, not %d; give every row the same columns", i+1, len(row), dim)
		}
		if slices.ContainsFunc(row, isNotFinite) {
			return input.Errorf(setting, "row %d has a number that is not finite", i+1)
		}
	}
	return nil
}

func isNotFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

func withStep(options experiment.Options, step sampler.Step) experiment.Options {
	if step != nil || options.NewChain == nil {
		options.NewChain = func([]float64) sampler.Step { return step }
	}
	return options
}

// recordSteps runs chains from exact draws. Each gives length states, stepsApart steps apart.
func recordSteps(ctx context.Context, walk *targets.Walk, options experiment.Options, length, stepsApart int) (steptest.Paths, error) {
	dim := walk.Dim()
	length = min(length, steptest.DefaultSteps(dim))
	chains := cmp.Or(options.Chains, steptest.DefaultSteps(dim)/length)
	if most := steptest.MaxNumbers / dim / length; chains > most {
		return steptest.Paths{}, input.Errorf("chains", "their states would take over 2 GiB; give at most %d", most)
	}
	paths := steptest.Paths{Dim: dim, Starts: steptest.Starts(walk, chains, options.Seed), States: make([]float64, 0, chains*length*dim)}
	rng := random.New(options.Seed, "your sampler "+walk.ID(), 0)
	for x := range slices.Chunk(slices.Clone(paths.Starts), dim) {
		step := options.NewChain(slices.Clone(x))
		if step == nil {
			return paths, errors.New("the sampler's step is nil; give a function")
		}
		for range length {
			for i := 0; i < stepsApart && ctx.Err() == nil; i++ {
				step(rng, x)
			}
			paths.States = append(paths.States, x...)
			if slices.ContainsFunc(x, isNotFinite) {
				return paths, fmt.Errorf("%v: the sampler stepped to a point that is not finite", walk)
			}
		}
		if err := ctx.Err(); err != nil {
			return paths, err
		}
	}
	return paths, nil
}

// verdictOnSteps names the unit of effort of which more may be needed.
func verdictOnSteps(subject, unit string, cause steptest.Cause, doubt steptest.Doubt) error {
	switch {
	case cause.Fault != "":
		return fmt.Errorf("%s: %v: %s: %s", Fail, subject, cause.Fault, cause.Text)
	case doubt.Factor > 1:
		return fmt.Errorf("%s: %v: %s Use about %.0f times as many %s", Inconclusive, subject, doubt.Text, math.Ceil(doubt.Factor), unit)
	case doubt.Text != "":
		return fmt.Errorf("%s: %v: %s", Inconclusive, subject, doubt.Text)
	}
	return nil
}
