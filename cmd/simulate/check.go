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
	"github.com/rwmsim/rwmsim/internal/app/gate"
	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/shell"
	"github.com/rwmsim/rwmsim/internal/render"
)

type checkFlags struct {
	gate.Check
	baseline, saveBaseline, junit string
	format                        render.Format
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Test this program's own sampler, as a regression gate for CI",
		Long: `Check runs a fixed suite against exact values, and states the smallest error that it could have
caught. Against a baseline it also fails where an exact value moved, an estimate differs beyond
error, precision fell, or a cell vanished. It exits 0 for a pass, 1 for a failure and 3 if
inconclusive.`,
		Example: `  simulate check --save-baseline baseline.json
  simulate check --baseline baseline.json --junit report.xml`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.baseline, "baseline", "", "compare with the baseline in `FILE`")
	flags.StringVar(&f.saveBaseline, "save-baseline", "", "save the run to `FILE` as a baseline, if it passes")
	flags.StringVar(&f.junit, "junit", "", "also write the verdicts to `FILE` as JUnit XML")
	flags.StringSliceVar(&f.Names, "cell", nil, "run only the cell with this `NAME`, repeatable")
	complete(cmd, "cell", gate.Names())
	effortFlags(cmd, &f.Options)
	flags.Lookup("precision").Usage = "the relative standard error to reach, in place of --chains"
	flags.Lookup("chains").Usage = fmt.Sprintf("chains a cell (default %d)", gate.DefaultChains)
	engineFlags(cmd, &f.Options)
	alphaFlag(cmd, &f.Alpha)
	formatFlag(cmd, &f.format)
	return cmd
}

func (f *checkFlags) run(cmd *cobra.Command) error {
	if err := cmp.Or(f.Options.Validate(), f.checkFiles(cmd), f.readBaseline(cmd)); err != nil {
		return err
	}
	f.Command = repeatCommand(cmd)
	result, err := f.Do(cmd.Context(), reporter(cmd))
	if err != nil {
		return err
	}
	return cmp.Or(f.write(cmd, render.NewGate(result)), exitUnlessPass(result.Verdict))
}

// checkFiles refuses, before any work, a file that cannot or should not be written.
func (f *checkFlags) checkFiles(cmd *cobra.Command) error {
	switch {
	case len(f.Names) > 0 && f.saveBaseline != "":
		return input.Errorf("save-baseline", "a baseline of some cells would leave the others unguarded; leave out --cell")
	case f.junit != "" && (atomicfile.Same(f.junit, f.baseline) || atomicfile.Same(f.junit, f.saveBaseline)):
		return input.Errorf("junit", "%s is the baseline too; give another file", f.junit)
	}
	for _, file := range [][2]string{{"junit", f.junit}, {"save-baseline", f.saveBaseline}} {
		if cmd.Flags().Changed(file[0]) {
			if err := atomicfile.Check(file[1]); err != nil {
				return &input.Error{Setting: file[0], Err: err}
			}
		}
	}
	return nil
}

func (f *checkFlags) readBaseline(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("baseline") { // an empty name, as from an unset variable, is not "no baseline"
		return nil
	}
	file, err := os.Open(f.baseline)
	if err != nil {
		return input.Errorf("baseline", "%w; make one with simulate check --save-baseline FILE", err)
	}
	defer file.Close()
	f.Baseline, err = gate.ReadBaseline(file)
	if err != nil {
		return input.Errorf("baseline", "%s: %w", f.baseline, err)
	}
	return nil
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

func (f *checkFlags) write(cmd *cobra.Command, result render.Gate) error {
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
