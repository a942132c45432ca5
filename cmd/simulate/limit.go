package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
)

func newLimitCommand() *cobra.Command {
	var (
		g      grid.Grid
		format render.Format
	)
	cmd := &cobra.Command{
		Use:   "limit",
		Short: "Find the optimum as the dimension goes to infinity",
		Long: `Limit gives the optimal transformed scale mu and the optimal EAR as d goes to infinity, by
Theorems 2-5. With --dim it adds the asymptotically optimal scale of Corollary 4.`,
		Example: `  simulate limit --target gaussian --target radial-exponential --dim 10,100
  simulate limit --target 'mixture:p=1/d'
  simulate limit --target gaussian --axes i`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			families, err := g.Families(cmd.Context())
			if err != nil {
				return err
			}
			cells, err := parallel.Map(cmd.Context(), families, limitCells)
			if err != nil {
				return err
			}
			return render.Write(cmd.OutOrStdout(), format, render.Limits{Format: render.Version, Cells: slices.Concat(cells...)})
		},
	}
	walkFlags(cmd, &g)
	formatFlag(cmd, &format)
	return cmd
}

// limitCells gives a cell for each of a family's dimensions, or just one if it has none.
func limitCells(family grid.Family) ([]render.LimitCell, error) {
	names := make([]render.Cell, max(len(family.Walks), 1))
	names[0] = render.Cell{Target: family.Config.Target, Proposal: family.Config.Proposal, Axes: family.Config.AxesFormula}
	for i, walk := range family.Walks {
		names[i] = render.WalkCell(walk)
	}
	limit, err := theory.NewLimit(family.Config)
	if err != nil && !errors.Is(err, theory.ErrNoOptimum) {
		return nil, err
	}
	cells := make([]render.LimitCell, len(names))
	for i, named := range names {
		if limit == nil {
			cells[i] = render.NoLimitCell(named, errors.Unwrap(err).Error())
			continue
		}
		if named.Dim > 0 {
			scale, err := limit.Scale(named.Dim)
			if err != nil {
				return nil, err
			}
			named.Scale = render.Ptr(scale)
		}
		cells[i] = render.NewLimitCell(named, limit)
	}
	return cells, nil
}
