package main

import (
	"errors"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/atomicfile"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/studypage"
)

type reportFlags struct {
	app.Report
	html   string
	format render.Format
}

func newReportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Print and draw the results that a folder holds",
		Long: `Report sets stored results beside their exact values and judges them together. It simulates
nothing and does not change the folder. An incomplete study shows its finished cells, and is
never a pass.`,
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
	cmd.Flags().BoolVar(&f.Former, "all", false, "include the finished cells that the study no longer has")
	cmd.Flags().Var((*fraction)(&f.Alpha), "alpha", "the chance, at most, that a correct sampler fails (default: the study's)")
	formatFlag(cmd, &f.format)
	return cmd
}

func (f reportFlags) run(cmd *cobra.Command, dir string) error {
	if filepath.Ext(f.html) == ".jsonl" {
		return input.Errorf("html", "%s could be one of a study's own files; give a name that ends in .html", f.html)
	}
	f.Dir, f.Reporter = dir, reporter(cmd)
	comparison, shortfall, err := f.Do(cmd.Context())
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("html") {
		write := func(w io.Writer) error { return studypage.Write(cmd.Context(), w, comparison, shortfall) }
		if err := atomicfile.Write(f.html, write); err != nil {
			return &input.Error{Setting: "html", Err: err}
		}
	}
	return printComparison(cmd, f.format, comparison)
}
