package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/targets"
)

// searchFlags are those of optimum --simulate.
type searchFlags struct {
	simulate bool
	options  experiment.Options
	alpha    float64
}

func (f *searchFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.simulate, "simulate", false, "also find the optimum from chains alone")
	effortFlags(cmd, &f.options)
	flags.Lookup("precision").Usage = fmt.Sprintf(
		"the relative standard error to reach in the optimal scale and its EAR, up to a cap on effort (default %g)", experiment.DefaultOptimumPrecision)
	flags.Lookup("chains").Usage = "a fixed number of chains at each of a fit's five scales, in place of --precision"
	engineFlags(cmd, &f.options)
	alphaFlag(cmd, &f.alpha)
}

func (f *searchFlags) validate(cmd *cobra.Command) error {
	for _, name := range []string{"precision", "chains", "steps", "alpha"} {
		if !f.simulate && cmd.Flags().Changed(name) {
			return input.Errorf(name, "it has no effect on the exact optimum; add --simulate, or leave it out")
		}
	}
	return f.options.Validate()
}

func (f *searchFlags) run(cmd *cobra.Command, format render.Format, walks []*targets.Walk, exact []render.OptimumCell) error {
	clearBar := showProgress(cmd, "searching", &f.options)
	optima, err := experiment.Optimise(cmd.Context(), walks, f.options)
	clearBar()
	if err != nil {
		return err
	}
	outcomes, err := compare.JudgeOptima(cmd.Context(), optima, f.alpha)
	if err != nil {
		return err
	}
	result := render.NewSimulatedOptima(exact, outcomes, f.alpha, f.options.Seed)
	if err := render.Write(cmd.OutOrStdout(), format, result); err != nil {
		return err
	}
	precision := cmp.Or(f.options.Precision, experiment.DefaultOptimumPrecision)
	missed := func(p experiment.Peak) bool { return max(p.Scale.SE/p.Scale.Value, p.EAR.SE/p.EAR.Value) > precision }
	for _, o := range optima {
		if f.options.Chains == 0 && slices.ContainsFunc(o.Peaks, missed) {
			noteMissedPrecision(cmd, o.Walk.String(), precision)
		}
	}
	return exitOnFailure(result.Verdict)
}
