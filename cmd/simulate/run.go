package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/internal/study/studyfile"
	"github.com/rwmsim/rwmsim/targets"
)

type runFlags struct {
	app.Run
	grid   grid.Grid
	dryRun bool
	format render.Format
	plot   plotFile
}

func newRunCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run [STUDY.yaml]",
		Short: "Simulate chains, and set their acceptance rate, ESJD and ESS beside the exact values",
		Long: `Run simulates each cell (a target, proposal, dimension and scale) with many chains from exact
starts. It prints the acceptance rate (EAR) and the mean squared jump (ESJD) with standard errors,
the exact values, z-scores and a verdict. With --ess it does the same for the effective sample size
(ESS) a step, which says how small the Monte Carlo errors are. A larger ESJD need not mean a larger
ESS.

` + esjdUnits + `

A study file has the flags as its keys, and a flag overrides it. With --out, work is saved as it
finishes and the same command resumes it; so does --out alone.`,
		Example: `  simulate run --target gaussian --dim 10 --scale 0.2:3:12
  simulate run --target student-t:df=5 --axes 1,1,2,10 --scale 1.5
  simulate run --target 'custom:logpdf=-r^4' --dim 2,20 --precision 0.001 --format json
  simulate run --target exponential --dim 1000000 --state radius
  simulate run --target gaussian --dim 10 --scale 0.7 --noise 0,1,2 --ess --steps 1000
  simulate run study.yaml --out results --slurm 50 --sbatch time=2:00:00`,
		Args: func(cmd *cobra.Command, args []string) error { return noArguments(cmd, args[min(len(args), 1):]) },
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := readSource(cmd, args)
			if err != nil {
				return err
			}
			return source.blame(f.run(cmd, source))
		},
	}
	cellFlags(cmd, &f.grid)
	noiseFlag(cmd, &f.grid)
	stateFlag(cmd, &f.grid)
	effortFlags(cmd, &f.Options)
	essFlag(cmd, &f.Options.ESS)
	cmd.Flags().Lookup("steps").Usage += "; with --ess, the length of the runs that ESS is for (default: the long run)"
	cmd.Flags().Lookup("precision").Usage += fmt.Sprintf("; with --ess the default is %g", experiment.DefaultESSPrecision)
	engineFlags(cmd, &f.Options)
	alphaFlag(cmd, &f.Criteria.Alpha)
	formulaFlags(cmd, &f.Criteria)
	formatFlag(cmd, &f.format)
	plotFlag(cmd, &f.plot, "the cells")
	flags := cmd.Flags()
	flags.StringVar(&f.Dir, "out", "", "save work in the folder `DIR`, and resume what it holds")
	flags.BoolVar(&f.dryRun, "dry-run", false, "list the cells and estimate the time; with --slurm, show the script")
	flags.Var(&f.Shard, "shard", "do only part I of N, from 1, for merge to join")
	flags.Var((*count)(&f.Slurm.Tasks), "slurm", "submit what is missing of N shards as a Slurm job array, and a merge to follow")
	flags.StringArrayVar(&f.Slurm.Options, "sbatch", nil, "a long `OPTION` for sbatch, repeatable: partition=short, time=2:00:00, cpus-per-task=8")
	flags.BoolVar(&f.Slurm.Wait, "wait", false, "wait for the Slurm jobs, and print the results")
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, source source) error {
	if cmd.Flags().Changed("out") && f.Dir == "" { // as from an unset variable
		return input.Errorf("out", "the name is empty; give a folder")
	}
	f.SeedGiven, f.AlphaGiven, f.Reporter = cmd.Flags().Changed("seed"), cmd.Flags().Changed("alpha"), reporter(cmd)
	if f.Dir == "" || source.Path != "" || slices.ContainsFunc(source.typed, studyfile.IsGridFlag) {
		f.Draft = func(ctx context.Context) ([]targets.Cell, error) { return source.draft(ctx, f.grid) }
	}
	if f.dryRun {
		return f.preview(cmd)
	}
	comparison, err := f.Do(cmd.Context())
	if err != nil {
		return err
	}
	if comparison == nil {
		if f.plot.path != "" {
			note(cmd, "nothing is drawn until the study is finished; then run --out DIR --plot FILE draws it")
		}
		return nil
	}
	verdict := printComparison(cmd, f.format, *comparison)
	return cmp.Or(f.plot.drawSweep(cmd, comparison.Outcomes), verdict)
}

func (f *runFlags) preview(cmd *cobra.Command) error {
	preview, err := f.Preview(cmd.Context())
	if err != nil {
		return err
	}
	defer render.Wrap(cmd.ErrOrStderr(), "", preview.Summary)
	if f.Slurm.Tasks > 0 {
		_, err = io.WriteString(cmd.OutOrStdout(), preview.Script)
		return err
	}
	return printResult(cmd, f.format, render.NewListing(preview))
}
