package main

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/shell"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/studypage"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

type reportFlags struct {
	html   string
	all    bool
	alpha  float64
	format render.Format
}

func newReportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Print and draw the results that a folder holds",
		Long: `Report sets stored results beside Theorem 1 and judges them together. It simulates nothing and
does not change the folder. An incomplete study shows its finished cells, and is never a pass.`,
		Example: `  simulate report results --format csv
  simulate report results --html results.html`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return errors.New("report takes one folder; name one that was given as --out, and join several with merge")
			}
			return f.run(cmd, args[0])
		},
	}
	cmd.Flags().StringVar(&f.html, "html", "", "also write a page with the curves and verdicts to `FILE`")
	cmd.Flags().BoolVar(&f.all, "all", false, "include the finished cells that the study no longer has")
	cmd.Flags().Var((*fraction)(&f.alpha), "alpha", "the chance, at most, that a correct sampler fails (default: the study's)")
	formatFlag(cmd, &f.format)
	return cmd
}

func (f reportFlags) run(cmd *cobra.Command, dir string) error {
	if filepath.Ext(f.html) == ".jsonl" {
		return input.Errorf("html", "%s could be one of a study's own files; give a name that ends in .html", f.html)
	}
	folder, err := store.Open(cmd.Context(), dir, noter(cmd))
	if err != nil {
		return err
	}
	if err := folder.RequireStudy(); err != nil {
		return err
	}
	s := folder.Study
	s.Alpha = cmp.Or(f.alpha, s.Alpha)
	shortfall := folder.Shortfall(s)
	if shortfall != "" {
		defer note(cmd, "%s; finish it with %s", shortfall, resumeCommand(dir))
	}
	if f.all {
		s.Cells = slices.Concat(s.Cells, folder.Former)
	} else if len(folder.Former) > 0 {
		defer note(cmd, "--all adds %s that the study no longer has", show.Plural(len(folder.Former), "stored cell"))
	}
	report, results, err := judgeStored(cmd, folder, s)
	if err != nil {
		return err
	}
	comparison, err := newComparison(report, s)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("html") {
		write := func(w io.Writer) error { return studypage.Write(cmd.Context(), w, report, comparison, shortfall) }
		if err := atomicfile.Write(f.html, write); err != nil {
			return &input.Error{Setting: "html", Err: err}
		}
	}
	return conclude(cmd, f.format, comparison, results, s.Settings)
}

func resumeCommand(dir string) string { return "simulate run --out " + shell.Quote(dir) }
