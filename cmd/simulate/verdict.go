package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/cost"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

// This file ends run, merge and report alike.

// judgeStored judges the cells of a study that a folder has finished.
func judgeStored(cmd *cobra.Command, folder *store.Folder, s study.Study) (compare.Report, []experiment.Result, error) {
	finished := study.Without(s.Cells, folder.Pending(s.Cells))
	if len(finished) == 0 {
		return compare.Report{Verdict: compare.Inconclusive}, nil, nil
	}
	exact, err := compare.Exact(cmd.Context(), study.Plain(finished))
	if err != nil {
		return compare.Report{}, nil, err
	}
	// Part of a study has that part of its alpha, so that an early look is no likelier to fail a cell.
	results, part := folder.Results(finished), float64(len(finished))/float64(len(s.Cells))
	report, err := compare.Judge(results, exact, s.Alpha*part)
	return report, results, err
}

// newComparison gives a study's verdicts, its formulas' included. One that is incomplete cannot pass.
func newComparison(report compare.Report, s study.Study) (render.Comparison, error) {
	c := render.NewComparison(report, s.Settings.Seed)
	formulas, err := compileFormulas(s.Criteria)
	if err != nil {
		return c, err
	}
	formulas.Judge(report, &c)
	c.Alpha, c.Stream, c.Unfinished = s.Alpha, s.Settings.Stream, len(s.Cells)-len(c.Cells)
	if c.Unfinished > 0 {
		c.Verdict = c.Verdict.Worse(compare.Inconclusive)
	}
	return c, nil
}

// conclude prints the verdicts, and returns the exit code.
func conclude(cmd *cobra.Command, format render.Format, c render.Comparison, results []experiment.Result, settings study.Settings) error {
	missed, precision := 0, cmp.Or(settings.Precision, experiment.DefaultPrecision)
	for _, r := range results {
		settled := settings.Precision == 0 && r.EAR.Value < cost.RareEAR
		if !settled && !(r.EAR.SE <= precision*r.EAR.Value && r.ESJD.SE <= precision*r.ESJD.Value) {
			missed++
		}
	}
	if err := render.Write(cmd.OutOrStdout(), format, c); err != nil {
		return err
	}
	if settings.Chains == 0 && missed > 0 {
		noteMissedPrecision(cmd, show.Plural(missed, "cell"), precision)
	}
	return exitOnFailure(c.Verdict)
}
