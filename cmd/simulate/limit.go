package main

import (
	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

func newLimitCommand() *cobra.Command {
	var (
		g      grid.Grid
		format render.Format
		plot   plotFile
	)
	cmd := &cobra.Command{
		Use:   "limit",
		Short: "Find the best acceptance rate as the dimension goes to infinity",
		Long: `Limit gives the optimal acceptance rate (EAR) as d goes to infinity, which is 0.234 for many
targets but not for all, and says why. With --dim it adds the scale that the limit suggests there.`,
		Example: `  simulate limit --target gaussian --target radial-exponential --dim 10,100
  simulate limit --target iid-uniform --plot limit.svg
  simulate limit --target gaussian --noise optimal
  simulate limit --target gaussian --axes i`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			bestNoise, err := takeBestNoise(&g)
			if err != nil {
				return err
			}
			limits, err := app.Limits(cmd.Context(), g, bestNoise, reporter(cmd))
			if err != nil {
				return err
			}
			if err := printResult(cmd, format, render.NewLimits(limits)); err != nil || plot.path == "" {
				return err
			}
			if len(limits[0].Walks) == 0 || len(limits[0].Walks) == 1 && len(g.Dims) > 0 {
				g.Dims = []string{"2:1000:10"}
			}
			optima, err := app.Optima(cmd.Context(), g, app.Goal{BestNoise: bestNoise}, reporter(cmd))
			if err != nil {
				return err
			}
			return plot.drawOptima(cmd, optima)
		},
	}
	walkFlags(cmd, &g)
	bestNoiseFlag(cmd, &g)
	formatFlag(cmd, &format)
	plotFlag(cmd, &plot, "the optimal EAR against the dimension, with its limit,")
	return cmd
}
