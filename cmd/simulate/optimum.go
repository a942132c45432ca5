package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

type optimumFlags struct {
	grid   grid.Grid
	format render.Format
	plot   plotFile

	simulate bool
	options  experiment.Options
	alpha    float64
}

func newOptimumCommand() *cobra.Command {
	var f optimumFlags
	cmd := &cobra.Command{
		Use:   "optimum",
		Short: "Find the scale that makes a chain move furthest, and its acceptance rate",
		Long: `Optimum finds every scale at which the expected squared jump distance (ESJD) peaks. Beside each it
gives the scales and acceptance rates that keep 95% of the best ESJD, and how much of it is kept by
tuning to an acceptance rate of 0.234.

With --simulate it also finds the optimum from chains alone, and judges it against the exact one.
That is the only way for a target with no exact values, such as funnel.`,
		Example: `  simulate optimum --target gaussian --target radial-gaussian --dim 1:100:10 --plot optimum.svg
  simulate optimum --target funnel --dim 10 --simulate
  simulate optimum --target student-t:df=5 --axes 1,1,2,10 --format json
  simulate optimum --target 'custom:logpdf=-r^4' --cov shape.csv`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	walkFlags(cmd, &f.grid)
	flags := cmd.Flags()
	flags.BoolVar(&f.simulate, "simulate", false, "also find the optimum from chains alone")
	stateFlag(cmd, &f.grid)
	effortFlags(cmd, &f.options)
	flags.Lookup("precision").Usage = fmt.Sprintf(
		"the relative standard error to reach in the optimal scale and its EAR, up to a cap on effort (default %g)", experiment.DefaultOptimumPrecision)
	flags.Lookup("chains").Usage = "a fixed number of chains at each of a fit's five scales, in place of --precision"
	engineFlags(cmd, &f.options)
	alphaFlag(cmd, &f.alpha)
	formatFlag(cmd, &f.format)
	plotFlag(cmd, &f.plot, "the optimal EAR against the dimension, or for one dimension the curves,")
	return cmd
}

func (f *optimumFlags) run(cmd *cobra.Command) error {
	for _, name := range []string{"precision", "chains", "steps", "alpha", "state"} {
		if !f.simulate && cmd.Flags().Changed(name) {
			return input.Errorf(name, "it has no effect on the exact optimum; add --simulate, or leave it out")
		}
	}
	if err := f.options.Validate(); err != nil {
		return err
	}
	if !f.simulate {
		optima, err := app.Optima(cmd.Context(), f.grid, reporter(cmd))
		if err != nil {
			return err
		}
		return cmp.Or(printResult(cmd, f.format, render.NewOptima(optima)), f.plot.drawOptima(cmd, optima))
	}
	search, err := app.SearchOptima(cmd.Context(), f.grid, f.options, f.alpha, reporter(cmd))
	if err != nil {
		return err
	}
	return cmp.Or(printResult(cmd, f.format, render.NewSearch(search), search.Notes...), f.plot.drawOptima(cmd, search.Optima), exitOnFailure(search.Verdict))
}
