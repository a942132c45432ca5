package main

import (
	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

func newExactCommand() *cobra.Command {
	var (
		g      grid.Grid
		format render.Format
	)
	cmd := &cobra.Command{
		Use:   "exact",
		Short: "Compute EAR and ESJD by Theorem 1, without simulating",
		Example: `  simulate exact --target gaussian --dim 1,10,100 --scale '2.38/sqrt(d)'
  simulate exact --target 'mixture:p=1/d^2' --dim 10 --scale 0.1:30:50 --format csv`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cells, err := g.Cells(cmd.Context())
			if err != nil {
				return err
			}
			exact, err := compare.Exact(cmd.Context(), cells)
			if err != nil {
				return err
			}
			return render.Write(cmd.OutOrStdout(), format, render.NewExactValues(cells, exact))
		},
	}
	cellFlags(cmd, &g)
	formatFlag(cmd, &format)
	return cmd
}
