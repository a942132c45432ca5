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
	)
	cmd := &cobra.Command{
		Use:   "exact",
		Short: "Compute the acceptance rate and ESJD at any scale, without simulating",
		Long: `Exact computes the expected acceptance rate (EAR) and squared jump distance (ESJD) by numerical
integration, for spherical, elliptical and product targets. With --ear or --esjd it tests your
formula against them, and exits 1 if that is wrong.

` + esjdUnits,
		Example: `  simulate exact --target gaussian --dim 1,10,100 --scale '2.38/sqrt(d)'
  simulate exact --target iid-gamma:shape=2 --dim 1:100:10 --scale ear=0.234
  simulate exact --target 'mixture:p=1/d^2' --dim 10 --scale 0.1:30:50 --plot curve.svg
  simulate exact --target gaussian --dim 1 --scale 0.1:10:5 --ear '2/pi*atan(2/scale)'`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			exact, err := app.Exact(cmd.Context(), g, criteria, reporter(cmd))
			if err != nil {
				return err
			}
			return cmp.Or(printResult(cmd, format, render.NewExactValues(exact)), plot.drawSweep(cmd, exact.Outcomes), exitOnFailure(exact.Verdict))
		},
	}
	cellFlags(cmd, &g)
	noiseFlag(cmd, &g)
	formulaFlags(cmd, &criteria)
	formatFlag(cmd, &format)
	plotFlag(cmd, &plot, "the curves")
	return cmd
}
