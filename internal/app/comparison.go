package app

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/cost"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/store"
	"github.com/rwmsim/rwmsim/internal/tails"
	"github.com/rwmsim/rwmsim/targets"
)

// A Comparison holds the verdicts on a study's cells. It ends run, merge and report alike.
type Comparison struct {
	Judgement
	Outcomes   []Outcome
	Unfinished int      // cells of an incomplete study that are not among the outcomes
	Notes      []string // on cells that missed their precision
}

// An Outcome is the verdict on one cell, with the tests of a user's formulas. It has no chains if it
// holds only exact values.
type Outcome struct {
	compare.Outcome
	Stream                  int
	EARFormula, ESJDFormula *FormulaTest // or nil
}

// Compared returns the outcomes without what a study adds to them.
func Compared(outcomes []Outcome) []compare.Outcome {
	plain := make([]compare.Outcome, len(outcomes))
	for i, o := range outcomes {
		plain[i] = o.Outcome
	}
	return plain
}

// judgeStudy judges the cells of a study that a folder has finished. It finds their exact values
// unless it is given them.
func (r Reporter) judgeStudy(ctx context.Context, folder *store.Folder, s study.Study, exact []theory.Values) (c Comparison, err error) {
	finished := study.Without(s.Cells, folder.Pending(s.Cells))
	c = Comparison{Judgement: Judgement{compare.Pass, s.Alpha, s.Settings.Seed, s.Settings.Stream}, Unfinished: len(s.Cells) - len(finished)}
	if c.Unfinished > 0 { // an incomplete study cannot pass
		c.Add(compare.Inconclusive)
	}
	formulas, err := compileFormulas(s.Criteria)
	if err != nil || len(finished) == 0 {
		return c, err
	}
	if exact == nil {
		exact, err = r.exactValues(ctx, study.Plain(finished))
		if err != nil {
			return c, err
		}
	}
	// Part of a study has that part of its alpha, so that an early look is no likelier to fail a cell.
	alpha := s.Alpha * (float64(len(finished)) / float64(len(s.Cells)))
	if (s.EAR != "" || s.ESJD != "") && slices.ContainsFunc(exact, func(v theory.Values) bool { return math.IsNaN(v.EAR) }) {
		alpha /= 2 // the chains' tests of a formula can then fail a cell too
	}
	report, err := compare.JudgeContext(ctx, folder.Results(finished), exact, alpha)
	if err != nil {
		return c, err
	}
	for i, compared := range report.Outcomes {
		o := Outcome{Outcome: compared, Stream: folder.Stream(finished[i])}
		formulas.judge(&o, alpha/float64(2*len(finished)))
		c.Outcomes, c.Stream = append(c.Outcomes, o), max(c.Stream, o.Stream)
		c.Add(o.Verdict)
	}
	c.Notes = precisionNotes(report.Outcomes, s.Settings)
	return c, nil
}

// precisionNotes says how many cells missed the precision, and what would reach it.
func precisionNotes(outcomes []compare.Outcome, settings study.Settings) (notes []string) {
	precision := settings.Goal()
	var (
		capped, misjudged int
		rare              int     // settled for less, and got no verdict
		chains            float64 // that would do for every cell
		radiusWouldHelp   bool
	)
	for _, o := range outcomes {
		excess := largestRelativeSE(o) / precision
		settled := settings.Precision == 0 && o.EAR.Value < cost.RareEAR
		if settled && settings.Chains == 0 && o.Verdict == compare.Inconclusive && o.EAR.Value > 0 && !tails.JumpVarianceIsInfinite(o.Walk) {
			rare, radiusWouldHelp = rare+1, radiusWouldHelp || fasterByRadius(o.Walk)
		}
		underflowed := o.EAR.Value > 0 && o.ESJD.Value < cost.LeastSquare
		beyondEffort := underflowed || tails.JumpVarianceIsInfinite(o.Walk)
		if settings.Chains != 0 || settled || excess <= 1 || beyondEffort {
			continue
		}
		if cost.Chains(o.Walk, o.Chains+1, o.Steps) > cost.Cap {
			capped, radiusWouldHelp = capped+1, radiusWouldHelp || fasterByRadius(o.Walk)
		} else {
			misjudged++
		}
		chains = max(chains, 1.2*excess*excess*float64(o.Chains))
	}
	advice := "give --chains, which has no cap"
	if chains < 1e15 { // not if nothing moved
		advice = fmt.Sprintf("--chains %s would do, and has no cap", show.Short(chains, 2))
	}
	radius := ""
	if radiusWouldHelp {
		radius = "--state radius is far faster here, or "
	}
	if rare > 0 {
		notes = append(notes, fmt.Sprintf("the default effort is capped where moves are rare, which left %s inconclusive; "+
			"%s--precision 0.02 raises the cap, and --chains has none", show.Plural(rare, "cell"), radius))
	}
	advice = radius + advice
	if capped > 0 {
		notes = append(notes, fmt.Sprintf("the cap on effort stopped %s short of the precision %g; %s", show.Plural(capped, "cell"), precision, advice))
	}
	if misjudged > 0 {
		notes = append(notes, fmt.Sprintf("%s did not reach the precision %g, as the pilot run misjudged the effort; %s",
			show.Plural(misjudged, "cell"), precision, advice))
	}
	return notes
}

// largestRelativeSE leaves out any estimate that was withheld.
func largestRelativeSE(o compare.Outcome) (largest float64) {
	for _, m := range o.Measures() {
		if q := o.Of(m); q.Reason == "" {
			largest = max(largest, q.SE/q.Value)
		}
	}
	return largest
}

// fasterByRadius reports whether a full walk could keep only its radius, and would gain much by it.
func fasterByRadius(walk *targets.Walk) bool {
	return walk.State() == targets.FullState && walk.Dim() >= 32 && walk.Elliptical() && walk.Axes() == nil && !walk.Proposal().IsCube()
}
