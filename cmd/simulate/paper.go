package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/paper"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

type paperFlags struct {
	out     string
	quick   bool
	options experiment.Options
	alpha   float64
	format  render.Format
}

func newPaperCommand() *cobra.Command {
	var f paperFlags
	cmd := &cobra.Command{
		Use:   "paper --out DIR",
		Short: "Reproduce the paper's figures and check its claims",
		Long: `Paper reproduces Sherlock and Roberts (2009) from real chains. It writes each figure as SVG, PNG and
CSV, a table of the paper's claims, and a report as index.html and README.md.

A claim that differs from the print is a finding. Only simulation against exact values can fail.
Work is saved as it finishes, and the same command resumes it.`,
		Example: `  simulate paper --out results
  simulate paper --out trial --quick`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the folder `DIR` to write; other files in it are left alone")
	cmd.Flags().BoolVar(&f.quick, "quick", false, "make the same files in seconds, with fewer dimensions and wider errors")
	engineFlags(cmd, &f.options)
	alphaFlag(cmd, &f.alpha)
	formatFlag(cmd, &f.format)
	return cmd
}

func (f *paperFlags) run(cmd *cobra.Command) error {
	if f.out == "" {
		return input.Errorf("out", "the report needs a folder; give one, such as --out results")
	}
	if err := f.options.Validate(); err != nil {
		return err
	}
	if err := paper.Prepare(f.out); err != nil {
		return &input.Error{Setting: "out", Err: err}
	}
	var report *paper.Report
	err := store.Resumable(cmd.Context(), filepath.Join(f.out, ".work"), reporter(cmd).Note, func(ctx context.Context, journal experiment.Journal) (err error) {
		var stop func()
		f.options.Progress, stop = startProgress(cmd, "simulating")
		f.options.Journal = journal
		report, err = paper.Reproduce(ctx, f.options, f.alpha, f.quick)
		stop()
		if err != nil {
			return err
		}
		return report.Save(ctx, f.out)
	})
	if err != nil {
		reporter(cmd).NoteInterruption(cmd.Context(), err)
		return err
	}
	if err := render.Write(cmd.OutOrStdout(), f.format, report); err != nil {
		return err
	}
	note(cmd, "the report is %s", filepath.Join(f.out, "index.html"))
	return exitOnFailure(report.Verdict)
}
