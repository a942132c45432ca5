package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app/gate"
	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/shell"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
)

type checkFlags struct {
	cells                         []string
	baseline, saveBaseline, junit string
	options                       experiment.Options
	alpha                         float64
	format                        render.Format
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Run the regression gate: every law, proposal and kind of ellipse",
		Long: `Check runs a fixed suite against Theorem 1, and states the smallest error that it could have caught.
Against a baseline it also fails where an exact value moved, an estimate differs beyond error,
precision fell, or a cell vanished. It exits 0 for a pass, 1 for a failure and 3 if inconclusive.`,
		Example: `  simulate check --save-baseline baseline.json
  simulate check --baseline baseline.json --junit report.xml`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.baseline, "baseline", "", "compare with the baseline in `FILE`")
	flags.StringVar(&f.saveBaseline, "save-baseline", "", "save the run to `FILE` as a baseline, if it passes")
	flags.StringVar(&f.junit, "junit", "", "also write the verdicts to `FILE` as JUnit XML")
	flags.StringSliceVar(&f.cells, "cell", nil, "run only the cell with this `NAME`, repeatable")
	complete(cmd, "cell", gate.Names())
	effortFlags(cmd, &f.options)
	flags.Lookup("precision").Usage = "the relative standard error to reach, in place of --chains"
	flags.Lookup("chains").Usage = fmt.Sprintf("chains a cell (default %d)", gate.DefaultChains)
	engineFlags(cmd, &f.options)
	alphaFlag(cmd, &f.alpha)
	formatFlag(cmd, &f.format)
	return cmd
}

func (f checkFlags) run(cmd *cobra.Command) error {
	run, err := f.prepare(cmd)
	if err != nil {
		return err
	}
	cells, err := gate.Cells(run.Names)
	if err != nil {
		return err
	}
	if run.Exact, err = compare.Exact(cmd.Context(), cells); err != nil {
		return err
	}
	if f.options.Precision == 0 {
		f.options.Chains = cmp.Or(f.options.Chains, gate.DefaultChains)
	}
	clearBar := showProgress(cmd, "checking", &f.options)
	run.Results, err = experiment.Run(cmd.Context(), cells, f.options)
	clearBar()
	if err != nil {
		return err
	}
	result, err := run.Judge()
	if err != nil {
		return err
	}
	if err := f.write(cmd, result); err != nil {
		return err
	}
	return exitUnlessPass(result.Verdict)
}

// prepare refuses bad options and files before any work.
func (f checkFlags) prepare(cmd *cobra.Command) (run gate.Run, err error) {
	run = gate.Run{Alpha: f.alpha, Seed: f.options.Seed, Command: repeatCommand(cmd)}
	for _, name := range f.cells {
		if !slices.Contains(run.Names, name) {
			run.Names = append(run.Names, name)
		}
	}
	if len(f.cells) == 0 {
		run.Names = gate.Names()
	}
	if err := f.options.Validate(); err != nil {
		return run, err
	}
	switch {
	case len(f.cells) > 0 && f.saveBaseline != "":
		return run, input.Errorf("save-baseline", "a baseline of some cells would leave the others unguarded; leave out --cell")
	case f.junit != "" && (atomicfile.Same(f.junit, f.baseline) || atomicfile.Same(f.junit, f.saveBaseline)):
		return run, input.Errorf("junit", "%s is the baseline too; give another file", f.junit)
	}
	for _, file := range [][2]string{{"junit", f.junit}, {"save-baseline", f.saveBaseline}} {
		if cmd.Flags().Changed(file[0]) {
			if err := atomicfile.Check(file[1]); err != nil {
				return run, &input.Error{Setting: file[0], Err: err}
			}
		}
	}
	if !cmd.Flags().Changed("baseline") { // an empty name, as from an unset variable, is not "no baseline"
		return run, nil
	}
	file, err := os.Open(f.baseline)
	if err != nil {
		return run, input.Errorf("baseline", "%w; make one with simulate check --save-baseline FILE", err)
	}
	defer file.Close()
	if run.Baseline, err = gate.ReadBaseline(file); err != nil {
		return run, input.Errorf("baseline", "%s: %w", f.baseline, err)
	}
	if len(f.cells) > 0 {
		run.Baseline = slices.DeleteFunc(run.Baseline, func(c gate.Cell) bool { return !slices.Contains(f.cells, c.Name) })
	}
	if lacking := run.Unguarded(); len(lacking) > 0 {
		note(cmd, "%s lacks %d of %s, such as %s, which only Theorem 1 will test; --save-baseline adds them",
			f.baseline, len(lacking), show.Plural(len(run.Names), "cell"), lacking[0])
	}
	return run, nil
}

// repeatCommand is the command line with the flags that decide a verdict.
func repeatCommand(cmd *cobra.Command) string {
	words := []string{"simulate", "check"}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"baseline", "precision", "chains", "steps", "seed", "alpha"}, flag.Name) {
			words = append(words, "--"+flag.Name, shell.Quote(flag.Value.String()))
		}
	})
	return strings.Join(words, " ")
}

func (f checkFlags) write(cmd *cobra.Command, result gate.Result) error {
	if err := render.Write(cmd.OutOrStdout(), f.format, result); err != nil {
		return err
	}
	if f.junit != "" {
		if err := atomicfile.Write(f.junit, result.WriteJUnit); err != nil {
			return &input.Error{Setting: "junit", Err: err}
		}
	}
	switch {
	case f.saveBaseline == "":
	case result.Verdict != compare.Pass:
		note(cmd, "no baseline was saved, since the run did not pass")
	default:
		return atomicfile.Write(f.saveBaseline, func(w io.Writer) error { return render.Write(w, render.JSON, result) })
	}
	return nil
}
