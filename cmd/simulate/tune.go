package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/program"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/figure"
	"github.com/rwmsim/rwmsim/internal/tune"
)

type tuneFlags struct {
	files           datafile.Options
	options         tune.Options
	logpdf, saveCov string
	density         *program.Program
	sampler         render.Sampler
	plot            plotFile
	format          render.Format
}

func newTuneCommand() *cobra.Command {
	var f tuneFlags
	cmd := &cobra.Command{
		Use:   "tune FILE...",
		Short: "Find the best proposal for your own posterior",
		Long: `Tune reads draws of a posterior, from any sampler, and gives the covariance of the best Gaussian
random walk proposal and the acceptance rate to expect. If the draws are a Metropolis chain, it
also gives the factor by which to rescale that chain's proposal, however poorly it mixed.

From draws alone it assumes that the posterior is an ellipse, or gives safe advice if it seems not
to be. With --logpdf it measures which scale gives the slowest coordinate the highest effective
sample size. The density may be noisy, as a particle filter's is; tune then advises on the number
of particles too. Leave out derived quantities with --columns.

It exits 0 with advice, 1 if the density does not belong to the draws, and 3 if the draws are too
poor to give a covariance.`,
		Example: `  simulate tune pilot.csv --save-cov proposal.covmat
  simulate tune chain*.csv --columns beta,sigma --for metrop > setting.R
  simulate tune pilot.csv --logpdf 'python3 model.py' --plot tune.svg`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.Var((*nonEmpty)(&f.logpdf), "logpdf", "a `COMMAND` that reads one point a line, and prints the log density of each")
	flags.Var((*count)(&f.options.Evaluations), "evaluations",
		fmt.Sprintf("the most points that --logpdf is given, from %d (default %d)", tune.MinEvaluations, tune.DefaultEvaluations))
	flags.Var((*nonEmpty)(&f.options.By), "by", "the `CRITERION` to maximise with --logpdf: ess (the default) or esjd")
	complete(cmd, "by", tune.Criteria)
	flags.Var(&f.sampler, "for", "print a script that sets the proposal for: "+strings.Join(render.Samplers, ", "))
	complete(cmd, "for", render.Samplers)
	flags.Var((*nonEmpty)(&f.saveCov), "save-cov", "write the jump's covariance to this `FILE`; for cobaya the draws', and for dynare its inverse")
	plotFlag(cmd, &f.plot, "the efficiency and acceptance rate at each scale")
	flags.Var((*nonEmpty)(&f.files.Columns), "columns", datafile.ColumnsHelp)
	flags.Var((*nonEmpty)(&f.files.Weights), "weights", datafile.WeightsHelp)
	flags.Var((*countFromZero)(&f.files.Warmup), "warmup", "steps to drop from the start of each chain")
	flags.Var((*count)(&f.files.Dim), "dim", "the dimension, where a file could be read in two ways; 1 reads each column as a chain")
	seedFlag(cmd, &f.options.Seed)
	formatFlag(cmd, &f.format)
	return cmd
}

func (f *tuneFlags) run(cmd *cobra.Command, paths []string) error {
	if len(paths) == 0 {
		if isTerminal(cmd.InOrStdin()) {
			return errors.New("no file is given; name the files of draws, or - for standard input")
		}
		paths = []string{"-"}
	}
	if err := f.prepare(cmd, paths); err != nil {
		return err
	}
	chains, report, err := f.tune(cmd, paths)
	if err != nil {
		return err
	}
	// The advice is printed first, so that a file that cannot be written does not lose it.
	result := render.NewTuning(report, chains, f.sampler, f.options.Seed)
	if err := render.Write(cmd.OutOrStdout(), f.format, result); err != nil {
		return err
	}
	if err := f.save(cmd, result, report); err != nil {
		return err
	}
	switch report.Outcome {
	case tune.PoorDraws:
		return exitInconclusive
	case tune.WrongDensity:
		return exitFailed
	}
	return nil
}

// save writes the files that were asked for, where there is something to put in them.
func (f *tuneFlags) save(cmd *cobra.Command, result render.Tuning, report *tune.Report) error {
	switch {
	case f.saveCov == "":
	case report.Proposal() == nil:
		note(cmd, "no file is written for --save-cov, since there is no covariance to advise")
	default:
		if err := atomicfile.Write(f.saveCov, result.WriteCov); err != nil {
			return &input.Error{Setting: "save-cov", Err: err}
		}
	}
	if report.Advice != nil {
		return f.plot.draw(cmd, func(context.Context) figure.Figure { return figure.Tuning(report) })
	}
	if f.plot.path != "" {
		note(cmd, "no file is written for --plot, since there is no curve to draw")
	}
	return nil
}

// prepare refuses bad flags before any file is read.
func (f *tuneFlags) prepare(cmd *cobra.Command, paths []string) error {
	if f.saveCov != "" {
		if err := atomicfile.Check(f.saveCov); err != nil {
			return &input.Error{Setting: "save-cov", Err: err}
		}
		for _, other := range append([]string{f.plot.path}, paths...) {
			if other != "" && atomicfile.Same(f.saveCov, other) {
				return input.Errorf("save-cov", "it would replace %s; give another name", other)
			}
		}
	}
	if f.logpdf != "" {
		logpdf, err := program.New("logpdf", f.logpdf, f.options.Seed, cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		f.density = logpdf
		f.options.Density = func(ctx context.Context, points []float64, dim int, report func(done int)) ([]float64, error) {
			return logpdf.Run(ctx, points, dim, program.Reply{Numbers: 1, NonFinite: true, Progress: report})
		}
	}
	return f.options.Check()
}

func (f *tuneFlags) tune(cmd *cobra.Command, paths []string) (*datafile.Draws, *tune.Report, error) {
	f.files.Stdin, f.files.AnyDraws = cmd.InOrStdin(), true
	f.files.Check = func(names []string) error {
		if f.files.Dim != 0 && f.files.Dim != len(names) {
			return input.Errorf("dim", "it is %d, but the draws have d = %d; choose the coordinates with --columns", f.files.Dim, len(names))
		}
		return tune.CheckDim(len(names))
	}
	chains, err := datafile.Load(cmd.Context(), paths, f.files)
	if err != nil {
		return nil, nil, err
	}
	if f.density != nil {
		f.density.Names = chains.Names
	}
	var stop func()
	f.options.Progress, stop = startProgress(cmd, "tuning")
	defer stop()
	report, err := tune.Run(cmd.Context(), chains, f.options)
	return chains, report, err
}
