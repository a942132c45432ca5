package main

import (
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/auditpage"
)

type auditFlags struct {
	audit.Settings
	html   string
	format render.Format
}

func newAuditCommand() *cobra.Command {
	var f auditFlags
	cmd := &cobra.Command{
		Use:   "audit [FILE...]",
		Short: "Test your own sampler, from its chains or by running it",
		Long: `Audit tests whether your sampler is a random walk Metropolis on the target, and names the likely
fault if it is not. With --any-sampler it asks only whether the target is kept, which suits MALA,
HMC, slice and Gibbs samplers too. It exits 0 for a pass, 1 for a failure, and 3 if it cannot tell.

Give it files with every step of the chains, rejections included, as R, NumPy, pandas, emcee, Stan,
JAGS or Cobaya save them. The file - is standard input.

Or give it a program with --sampler. That reads one point a line from standard input, and prints the
states after each of a few steps from each, all on one line. It needs no long chain, and is the
sharper test.

A sampler that is tied to a model of your own needs no target. For each of many rows, draw
parameters from the prior, save them in --before, and simulate data from them. Run the sampler on
those data from there, and save where it ends in --after. Add the log likelihood as a column.`,
		Example: `  simulate audit chain1.csv chain2.csv --target gaussian --scale 0.75 --warmup 1000
  simulate audit walkers.npy --target student-t:df=5 --cov shape.csv --html audit.html
  simulate audit --sampler 'python3 step.py' --target gaussian --dim 3 --scale 1.4
  simulate audit --sampler 'Rscript mala.R' --target iid-logistic --dim 5 --any-sampler
  simulate audit --before prior.csv --after stepped.csv`,
		RunE: f.run,
	}
	oneCellFlags(cmd, &f.Grid)
	flags := cmd.Flags()
	flags.Lookup("dim").Usage = "the dimension `N` (default: that of the files)"
	flags.Lookup("scale").Usage = "the scale `X` that the sampler was given. " + scaleMeaning + " (default: estimated)"
	flags.Var((*nonEmpty)(&f.Mean), "mean", "the target's centre, as a `LIST` or one number for every coordinate (default 0)")
	flags.BoolVar(&f.AnySampler, "any-sampler", false, "test only that the target is kept, whatever the kind of sampler")
	flags.Var((*nonEmpty)(&f.Sampler), "sampler", "a `COMMAND` that takes steps from each point that it reads, in place of files")
	flags.Var((*count)(&f.Points), "points", "points to give that program (default: 1,000,000 at d = 3, and 150,000 at d = 100)")
	flags.Var((*nonEmpty)(&f.Before), "before", "a `FILE` of draws from your model's prior, with a row for each simulated data set")
	flags.Var((*nonEmpty)(&f.After), "after", "a `FILE` with the same rows after some steps of your sampler")
	flags.Var((*countFromZero)(&f.Warmup), "warmup", "draws to drop from the start of each chain")
	flags.Var((*nonEmpty)(&f.Columns), "columns", datafile.ColumnsHelp)
	flags.Var((*nonEmpty)(&f.Weights), "weights", datafile.WeightsHelp)
	flags.Var((*nonEmpty)(&f.html), "html", "also write a page with the evidence to `FILE`")
	seedFlag(cmd, &f.Seed)
	flags.Var((*count)(&f.Workers), "workers", "goroutines that compute the statistics (default: all allowed cores)")
	alphaFlag(cmd, &f.Alpha)
	formatFlag(cmd, &f.format)
	return cmd
}

func (f *auditFlags) run(cmd *cobra.Command, paths []string) error {
	if f.IsOwnModel() {
		if err := refuseFlagsOfTargets(cmd); err != nil {
			return err
		}
	} else if len(paths) == 0 && f.Sampler == "" {
		if isTerminal(cmd.InOrStdin()) {
			return errors.New("no file is given; name the files of draws, or - for standard input, or give a program with --sampler")
		}
		paths = []string{"-"}
	}
	f.Paths, f.Evidence, f.Stdin, f.Stderr = paths, f.html != "", cmd.InOrStdin(), cmd.ErrOrStderr()
	if err := f.checkPage(); err != nil {
		return err
	}
	_, stop := startProgress(cmd, "auditing")
	report, err := audit.Run(cmd.Context(), f.Settings)
	stop()
	if err != nil {
		return err
	}
	if err := render.Write(cmd.OutOrStdout(), f.format, render.AuditResult(report)); err != nil {
		return err
	}
	if f.html != "" {
		if err := atomicfile.Write(f.html, func(w io.Writer) error { return auditpage.Write(w, report) }); err != nil {
			return &input.Error{Setting: "html", Err: err}
		}
	}
	return exitUnlessPass(report.Verdict)
}

// refuseFlagsOfTargets refuses the flags that a model of the user's own would ignore.
func refuseFlagsOfTargets(cmd *cobra.Command) (err error) {
	harmless := []string{"before", "after", "any-sampler", "html", "alpha", "format", "seed", "workers"}
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && err == nil && !slices.Contains(harmless, flag.Name) {
			err = input.Errorf(flag.Name, "--before and --after need no target, and use every row and column; leave it out")
		}
	})
	return err
}

// checkPage refuses, before any work, a page that cannot be written or that would replace an input.
func (f *auditFlags) checkPage() error {
	if f.html == "" {
		return nil
	}
	for _, path := range append([]string{f.Grid.Cov, f.Grid.ProposalCov, f.Before, f.After}, f.Paths...) {
		if path != "" && atomicfile.Same(path, f.html) {
			return input.Errorf("html", "%s is also an input; give another name", f.html)
		}
	}
	if err := atomicfile.Check(f.html); err != nil {
		return &input.Error{Setting: "html", Err: err}
	}
	return nil
}
