package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

type optimumFlags struct {
	grid   grid.Grid
	goal   app.Goal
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
		Short: "Find the best scale and its acceptance rate, by ESJD or by effective sample size",
		Long: `Optimum finds every scale at which the expected squared jump distance (ESJD) peaks. Beside each it
gives the scales and acceptance rates that keep 95% of the best ESJD, and how much of it is kept by
tuning to an acceptance rate of 0.234.

With --by ess it maximises a coordinate's effective sample size (ESS) instead, which is what makes
Monte Carlo errors small. With --noise optimal it also chooses the noise of an estimated density,
and so the number of particles in particle MCMC.

With --simulate it also finds the optimum from chains alone, and judges it against the exact one.
That is the only way for a target with no exact values, such as funnel.`,
		Example: `  simulate optimum --target gaussian --target radial-gaussian --dim 1:100:10 --plot optimum.svg
  simulate optimum --target mixture:p=0.2 --dim 10 --by ess
  simulate optimum --target gaussian --dim 10 --by ess --noise optimal
  simulate optimum --target funnel --dim 10 --simulate
  simulate optimum --target student-t:df=5 --axes 1,1,2,10 --format json
  simulate optimum --target 'custom:logpdf=-r^4' --cov shape.csv`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	walkFlags(cmd, &f.grid)
	bestNoiseFlag(cmd, &f.grid)
	flags := cmd.Flags()
	flags.Var((*criterion)(&f.goal.By), "by", "what to maximise: esjd, ess for a coordinate, or ess-density for the log density (default esjd)")
	complete(cmd, "by", criteria)
	flags.BoolVar(&f.simulate, "simulate", false, "also find the optimum from chains alone")
	stateFlag(cmd, &f.grid)
	effortFlags(cmd, &f.options)
	flags.Lookup("precision").Usage = fmt.Sprintf(
		"the relative standard error to reach in the optimal scale and its EAR, up to a cap on effort (default %g)", experiment.DefaultOptimumPrecision)
	flags.Lookup("chains").Usage = "a fixed number of chains at each of a fit's five scales, in place of --precision"
	flags.Lookup("steps").Usage = fmt.Sprintf(
		"the length of the runs whose ESS is maximised (default: the long run), or for ESJD the steps a chain (default %d)", experiment.DefaultSteps)
	engineFlags(cmd, &f.options)
	alphaFlag(cmd, &f.alpha)
	formatFlag(cmd, &f.format)
	plotFlag(cmd, &f.plot, "the optimal EAR against the dimension, or for one dimension the curves,")
	return cmd
}

// setGoal completes the goal, and refuses flags that would have no effect.
func (f *optimumFlags) setGoal(cmd *cobra.Command) (err error) {
	for _, name := range []string{"precision", "chains", "alpha", "state"} {
		if !f.simulate && cmd.Flags().Changed(name) {
			return input.Errorf(name, "it has no effect on the exact optimum; add --simulate, or leave it out")
		}
	}
	f.goal.BestNoise, err = takeBestNoise(&f.grid)
	switch {
	case err != nil || f.options.Steps == 0:
		return err
	case f.goal.IsESS() && f.goal.BestNoise:
		return input.Errorf("steps", "the best noise is for the long run, since runs of one length do not cost the same; leave it out")
	case f.goal.IsESS():
		f.goal.Steps = f.options.Steps
	case !f.simulate:
		return input.Errorf("steps", "it has no effect on the exact optimum of ESJD; add --by ess or --simulate, or leave it out")
	}
	return nil
}

func (f *optimumFlags) run(cmd *cobra.Command) error {
	if err := cmp.Or(f.setGoal(cmd), f.options.Validate()); err != nil {
		return err
	}
	if !f.simulate {
		optima, err := app.Optima(cmd.Context(), f.grid, f.goal, reporter(cmd))
		if err != nil {
			return err
		}
		return cmp.Or(printResult(cmd, f.format, render.NewOptima(optima)), f.plot.drawOptima(cmd, optima))
	}
	search, err := app.SearchOptima(cmd.Context(), f.grid, f.goal, f.options, f.alpha, reporter(cmd))
	if err != nil {
		return err
	}
	return cmp.Or(printResult(cmd, f.format, render.NewSearch(search), search.Notes...), f.plot.drawOptima(cmd, search.Optima), exitOnFailure(search.Verdict))
}

// A criterion is a measure that can be maximised.
type criterion targets.Measure

var criteria = []string{string(targets.ESJD), string(targets.ESS), string(targets.DensityESS)}

func (c *criterion) String() string { return string(*c) }
func (c *criterion) Type() string   { return "MEASURE" }

func (c *criterion) Set(text string) error {
	if !slices.Contains(criteria, text) {
		return input.Unknown("measure", text, criteria)
	}
	*c = criterion(text)
	return nil
}

// bestNoiseFlag adds --noise to a command that can also choose it.
func bestNoiseFlag(cmd *cobra.Command, g *grid.Grid) {
	noiseFlag(cmd, g)
	cmd.Flags().Lookup("noise").Usage += "; optimal chooses it, for a step that costs 1/SD²"
}

// takeBestNoise reports whether --noise is optimal, and if so takes that out of the grid.
func takeBestNoise(g *grid.Grid) (bool, error) {
	const optimal = "optimal"
	noises := strings.Join(g.Noises, ",")
	switch {
	case strings.TrimSpace(noises) == optimal:
		g.Noises = nil
		return true, nil
	case strings.Contains(noises, optimal):
		return false, input.Errorf("noise", "optimal cannot be part of a list; give it alone, or give numbers")
	}
	return false, nil
}
