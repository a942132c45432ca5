package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/grid"
	"github.com/rwmsim/rwmsim/internal/output"
)

type runFlags struct {
	grid    grid.Grid
	options experiment.Options
	alpha   float64
	format  output.Format
}

func newRunCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Simulate chains and set them beside Theorem 1",
		Long: `Run simulates each cell (a target, proposal, dimension and scale) with many chains from exact starts.
It prints the estimated EAR and ESJD with standard errors, the exact values, z-scores and a verdict.`,
		Example: `  simulate run --target gaussian --dim 10 --scale 0.2:3:12
  simulate run --target student-t:df=5 --axes 1,1,2,10 --scale 1.5
  simulate run --target 'custom:logpdf=-r^4' --dim 2,20 --precision 0.001 --format json`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cellFlags(cmd, &f.grid)
	effortFlags(cmd, &f.options)
	engineFlags(cmd, &f.options)
	alphaFlag(cmd, &f.alpha)
	formatFlag(cmd, &f.format)
	return cmd
}

func (f runFlags) run(cmd *cobra.Command) error {
	ctx := cmd.Context()
	if err := f.options.Validate(); err != nil {
		return err
	}
	cells, err := f.grid.Cells(ctx)
	if err != nil {
		return err
	}
	exact, err := compare.Exact(ctx, cells)
	if err != nil {
		return err
	}
	progress, clearBar := newProgress(cmd.ErrOrStderr(), "simulating")
	f.options.Progress = progress
	results, err := experiment.Run(ctx, cells, f.options)
	clearBar()
	if err != nil {
		return err
	}
	report, err := compare.Judge(results, exact, f.alpha)
	if err != nil {
		return err
	}
	if err := output.Write(cmd.OutOrStdout(), f.format, output.NewComparison(report, f.options.Seed)); err != nil {
		return err
	}
	warnOfMissedPrecision(cmd, results, f.options)
	if report.Verdict == compare.Fail {
		return exitFailed
	}
	return nil
}

func warnOfMissedPrecision(cmd *cobra.Command, results []experiment.Result, o experiment.Options) {
	precision, missed := cmp.Or(o.Precision, experiment.DefaultPrecision), 0
	for _, r := range results {
		if !(r.EAR.SE <= precision*r.EAR.Value && r.ESJD.SE <= precision*r.ESJD.Value) {
			missed++
		}
	}
	if o.Chains == 0 && missed > 0 {
		output.Wrap(cmd.ErrOrStderr(), "note: ", fmt.Sprintf("%s did not reach the precision %g within the cap on effort; --chains has no cap",
			output.Plural(missed, "cell"), precision))
	}
}
