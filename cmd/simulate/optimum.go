package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/targets"
)

func newOptimumCommand() *cobra.Command {
	var (
		g      grid.Grid
		format render.Format
		search searchFlags
	)
	cmd := &cobra.Command{
		Use:   "optimum",
		Short: "Find every scale that maximises ESJD, and its EAR",
		Long: `Optimum finds every local maximum of ESJD by Theorem 1. Beside each it gives the scales and
acceptance rates that keep 95% of the best ESJD, and the share that tuning to 0.234 keeps.

With --simulate it also finds the optimum from chains alone, and judges it against the exact one.`,
		Example: `  simulate optimum --target gaussian --target radial-gaussian --dim 1,10,100
  simulate optimum --target 'mixture:p=1/d^2' --dim 10 --simulate
  simulate optimum --target student-t:df=5 --axes 1,1,2,10 --format json
  simulate optimum --target 'custom:logpdf=-r^4' --cov shape.csv`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := search.validate(cmd); err != nil {
				return err
			}
			walks, err := g.Walks(cmd.Context())
			if err != nil {
				return err
			}
			found, err := parallel.Map(cmd.Context(), walks, optimumCells)
			if err != nil {
				return err
			}
			cells := slices.Concat(found...)
			if search.simulate {
				return search.run(cmd, format, walks, cells)
			}
			return render.Write(cmd.OutOrStdout(), format, render.Optima{Format: render.Version, Cells: cells})
		},
	}
	walkFlags(cmd, &g)
	search.add(cmd)
	formatFlag(cmd, &format)
	return cmd
}

func optimumCells(walk *targets.Walk) ([]render.OptimumCell, error) {
	curve, err := theory.NewCurve(walk)
	if err != nil {
		return nil, err
	}
	optima, err := curve.Optima()
	if errors.Is(err, theory.ErrNoOptimum) {
		return []render.OptimumCell{render.NoOptimumCell(walk, errors.Unwrap(err).Error())}, nil
	}
	return render.OptimumCells(walk, optima), err
}
