package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

func newExactCommand() *cobra.Command {
	var (
		g        grid.Grid
		criteria study.Criteria
		format   render.Format
		plot     plotFile
		ess      app.ESSRequest
	)
	cmd := &cobra.Command{
		Use:   "exact",
		Short: "Compute the acceptance rate, ESJD and ESS at any scale, without simulating",
		Long: `Exact computes the expected acceptance rate (EAR) and squared jump distance (ESJD) by numerical
integration, for spherical, elliptical and product targets. With --ear or --esjd it tests your
formula against them, and exits 1 if that is wrong.

With --ess it adds the effective sample size (ESS) a step, of a coordinate and of the log density.
That needs a spherical target with gaussian jumps, or d = 1.

` + esjdUnits,
		Example: `  simulate exact --target gaussian --dim 1,10,100 --scale '2.38/sqrt(d)'
  simulate exact --target iid-gamma:shape=2 --dim 1:100:10 --scale ear=0.234
  simulate exact --target 'mixture:p=1/d^2' --dim 10 --scale 0.1:30:50 --plot curve.svg
  simulate exact --target exponential --dim 10 --scale 1,2.5 --ess --steps 1000
  simulate exact --target gaussian --dim 1 --scale 0.1:10:5 --ear '2/pi*atan(2/scale)'`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			exact, err := app.Exact(cmd.Context(), g, criteria, ess, reporter(cmd))
			if err != nil {
				return err
			}
			return cmp.Or(printResult(cmd, format, render.NewExactValues(exact)), plot.drawSweep(cmd, exact.Outcomes), exitOnFailure(exact.Verdict))
		},
	}
	cellFlags(cmd, &g)
	noiseFlag(cmd, &g)
	essFlag(cmd, &ess.Wanted)
	cmd.Flags().Var((*count)(&ess.Steps), "steps", "with --ess, the length of the runs (default: the long run)")
	formulaFlags(cmd, &criteria)
	formatFlag(cmd, &format)
	plotFlag(cmd, &plot, "the curves")
	return cmd
}
