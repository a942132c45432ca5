package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

type runFlags struct {
	grid     grid.Grid
	options  experiment.Options
	criteria study.Criteria
	format   render.Format
	plot     plotFile

	out    string
	dryRun bool
	shard  study.Shard
	slurm  slurmFlags
}

func newRunCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run [STUDY.yaml]",
		Short: "Simulate chains and set them beside Theorem 1",
		Long: `Run simulates each cell (a target, proposal, dimension and scale) with many chains from exact
starts. It prints EAR and ESJD with standard errors, the exact values, z-scores and a verdict.

A study file has the flags as its keys, and a flag overrides it. With --out, work is saved as it
finishes and the same command resumes it; so does --out alone.`,
		Example: `  simulate run --target gaussian --dim 10 --scale 0.2:3:12
  simulate run --target student-t:df=5 --axes 1,1,2,10 --scale 1.5
  simulate run --target 'custom:logpdf=-r^4' --dim 2,20 --precision 0.001 --format json
  simulate run --target gaussian --dim 1 --scale 1,2,4 --ear '2/pi*atan(2/scale)'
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
	effortFlags(cmd, &f.options)
	engineFlags(cmd, &f.options)
	alphaFlag(cmd, &f.criteria.Alpha)
	formulaFlags(cmd, &f.criteria)
	formatFlag(cmd, &f.format)
	plotFlag(cmd, &f.plot)
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "save work in the folder `DIR`, and resume what it holds")
	flags.BoolVar(&f.dryRun, "dry-run", false, "list the cells and estimate the time; with --slurm, show the script")
	flags.Var(&f.shard, "shard", "do only share I of N, from 1, for merge to join")
	f.slurm.add(cmd)
	return cmd
}

// run goes from the flags to the verdict. Without --out the folder is held in memory.
func (f *runFlags) run(cmd *cobra.Command, source source) error {
	if err := f.validate(cmd); err != nil {
		return err
	}
	folder, err := store.Open(cmd.Context(), f.out, noter(cmd))
	if err != nil {
		return err
	}
	s, err := f.study(cmd, source, folder)
	if err != nil {
		return err
	}
	switch {
	case f.dryRun:
		return f.preview(cmd, s, folder)
	case f.shard.Count > 0: // verdicts wait for the whole study
		return f.simulate(cmd, s, folder, f.shard)
	}
	exact, err := compare.Exact(cmd.Context(), study.Plain(s.Cells)) // first, since it may refuse a cell
	if err != nil {
		return err
	}
	if f.slurm.tasks > 0 {
		folder, err = f.submit(cmd, s, folder)
	} else {
		err = f.simulate(cmd, s, folder, study.Whole)
	}
	if err != nil || folder == nil {
		return err
	}
	results := folder.Results(s.Cells)
	report, err := compare.Judge(results, exact, s.Alpha)
	if err != nil {
		return err
	}
	comparison, err := newComparison(report, s)
	if err != nil {
		return err
	}
	verdict := conclude(cmd, f.format, comparison, results, s.Settings)
	return cmp.Or(f.plot.draw(cmd.Context(), study.Plain(s.Cells), comparison.Cells), verdict)
}

func (f *runFlags) validate(cmd *cobra.Command) error {
	const needsOut = "its work must be saved somewhere; give --out DIR"
	switch {
	case cmd.Flags().Changed("out") && f.out == "": // as from an unset variable
		return input.Errorf("out", "the name is empty; give a folder")
	case f.shard.Count > 0 && f.slurm.tasks > 0:
		return input.Errorf("shard", "--slurm shares the work out itself; give one or the other")
	case f.shard.Count > 0 && f.out == "":
		return input.Errorf("shard", needsOut)
	case f.slurm.tasks > 0 && f.out == "":
		return input.Errorf("slurm", needsOut)
	case f.plot.path != "" && (f.shard.Count > 0 || f.slurm.tasks > 0 && !f.slurm.wait):
		note(cmd, "nothing is drawn until the study is finished; then run --out DIR --plot FILE draws it")
	}
	if err := f.options.Validate(); err != nil {
		return err
	}
	return f.slurm.validate(cmd, f.dryRun)
}

// simulate does what the folder lacks of one shard of the study.
func (f *runFlags) simulate(cmd *cobra.Command, s study.Study, folder *store.Folder, shard study.Shard) error {
	if err := f.adopt(cmd, s, folder); err != nil {
		return err
	}
	clearBar := showProgress(cmd, "simulating", &f.options)
	err := folder.Run(cmd.Context(), shard, f.options)
	clearBar()
	switch {
	case err != nil && f.out != "":
		noteInterruption(cmd, err)
	case err == nil && f.shard.Count > 0:
		note(cmd, "shard %v is finished; merge joins the shards and gives the verdicts", &shard)
	}
	return err
}

// adopt makes the study the folder's, and says what is left to do.
func (f *runFlags) adopt(cmd *cobra.Command, s study.Study, folder *store.Folder) error {
	if err := folder.Adopt(s); err != nil || f.out == "" {
		return err
	}
	pending := folder.Pending(s.Cells)
	if stored := len(s.Cells) - len(pending); stored > 0 {
		note(cmd, "%s of %s stored already", show.Thousands(stored), show.Plural(len(s.Cells), "cell"))
	}
	noteLongBlocks(cmd, s.Settings, pending)
	return nil
}
