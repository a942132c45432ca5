package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/render"
)

func newSampleCommand() *cobra.Command {
	s := app.Sample{Chains: 4, Steps: 10_000, Thin: 1}
	cmd := &cobra.Command{
		Use:   "sample",
		Short: "Write chains as CSV",
		Long: `Sample runs chains on one cell and writes their states to standard output, as CSV that audit and
R's posterior read. Each chain starts from an exact draw of the target, so it needs no warm-up.`,
		Example: `  simulate sample --target gaussian --dim 10 --scale 0.75 > chains.csv
  simulate sample --target student-t:df=5 --axes 1,1,10 --steps 1e6 --thin 100 > chains.csv`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			out := render.NewDraws(cmd.OutOrStdout())
			return cmp.Or(s.Do(cmd.Context(), out.Write), out.Flush()) // even an interrupted run ends on a whole row
		},
	}
	oneCellFlags(cmd, &s.Grid)
	noiseFlag(cmd, &s.Grid)
	noise := cmd.Flags().Lookup("noise")
	noise.Usage = strings.Replace(noise.Usage, ", or a list", "", 1)
	cmd.Flags().Var((*count)(&s.Chains), "chains", "the number of chains")
	cmd.Flags().Var((*count)(&s.Steps), "steps", "steps a chain, before thinning")
	cmd.Flags().Var((*count)(&s.Thin), "thin", "write the state after every Nth step")
	seedFlag(cmd, &s.Seed)
	return cmd
}
