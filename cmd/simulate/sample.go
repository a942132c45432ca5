package main

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

type sampleFlags struct {
	grid                grid.Grid
	chains, steps, thin int
	seed                uint64
}

func newSampleCommand() *cobra.Command {
	f := sampleFlags{chains: 4, steps: 10_000, thin: 1}
	cmd := &cobra.Command{
		Use:   "sample",
		Short: "Write chains as CSV",
		Long: `Sample runs chains on one cell and writes their states to standard output, as CSV that audit and
R's posterior read. Each chain starts from an exact draw of the target, so it needs no warm-up.`,
		Example: `  simulate sample --target gaussian --dim 10 --scale 0.75 > chains.csv
  simulate sample --target student-t:df=5 --axes 1,1,10 --steps 1e6 --thin 100 > chains.csv`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	oneCellFlags(cmd, &f.grid)
	cmd.Flags().Var((*count)(&f.chains), "chains", "the number of chains")
	cmd.Flags().Var((*count)(&f.steps), "steps", "steps a chain, before thinning")
	cmd.Flags().Var((*count)(&f.thin), "thin", "write the state after every Nth step")
	seedFlag(cmd, &f.seed)
	return cmd
}

func (f sampleFlags) run(cmd *cobra.Command) error {
	if f.thin > f.steps {
		return input.Errorf("thin", "%d leaves no draw of %d steps; thin less, or give more --steps", f.thin, f.steps)
	}
	cell, err := f.grid.Cell(cmd.Context(), 0)
	if err != nil {
		return err
	}
	out := render.NewDraws(cmd.OutOrStdout(), cell.Walk.Dim())
	for index := 1; index <= f.chains && err == nil; index++ {
		err = f.writeChain(cmd.Context(), out, cell, index)
	}
	return cmp.Or(err, out.Flush()) // even an interrupted run ends on a whole row
}

func (f sampleFlags) writeChain(ctx context.Context, out *render.Draws, cell targets.Cell, index int) error {
	walk := cell.Walk
	rng, start := random.New(f.seed, "sample "+walk.ID(), index), make([]float64, walk.Dim())
	walk.Draw(rng, start)
	chain, err := sampler.NewChain(walk.LogDensity, func(rng *rand.Rand, y []float64) { walk.Jump(rng, y, cell.Scale) }, start)
	if err != nil {
		return err
	}
	for iteration := 1; iteration <= f.steps/f.thin; iteration++ {
		for range f.thin {
			if _, err := chain.Step(rng); err != nil || ctx.Err() != nil {
				return cmp.Or(err, ctx.Err())
			}
		}
		if err := out.Write(index, iteration, chain.Position()); err != nil {
			return err
		}
	}
	return nil
}
