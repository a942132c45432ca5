package audit

import (
	"context"
	"math"
	"regexp"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// This file audits a sampler on a model of the user's own. Each row of one file is a draw from the prior, from which data
// were simulated, so it is an exact draw from their posterior. The same row of the other is where the sampler took it.

// maxColumns bounds the memory of the tests, which is some kilobytes a column.
const maxColumns = 100_000

func (s Settings) checkModel() error {
	switch {
	case s.After == "":
		return input.Errorf("before", "give --after too, with the same rows after the sampler's steps")
	case s.Before == "":
		return input.Errorf("after", "give --before too, with the draws from the prior that the sampler started from")
	case len(s.Paths) > 0:
		return input.Errorf("before", "%q would be a file of chains to audit; give those, or --before and --after", input.Clip(s.Paths[0]))
	case s.Before == "-" && s.After == "-":
		return input.Errorf("after", "--before reads standard input already; give a file for one of them")
	}
	return nil
}

func (a *auditor) auditModel(ctx context.Context) error {
	s := a.Settings
	before, err := datafile.ReadTable(ctx, s.Before, s.Stdin)
	if err != nil {
		return &input.Error{Setting: "before", Err: err}
	}
	if len(before.Names) > maxColumns {
		return input.Errorf("before", "%s has more than the limit of %s columns; give a row for each simulated data set",
			before.Name, show.Thousands(maxColumns))
	}
	after, err := datafile.ReadTable(ctx, s.After, s.Stdin)
	if err != nil {
		return &input.Error{Setting: "after", Err: err}
	}
	if err := matchTables(before, after); err != nil {
		return err
	}
	return a.judgeModel(ctx, before.Names, steptest.Paths{Dim: len(before.Names), Starts: before.Values, States: after.Values})
}

// matchTables puts the columns of after in the order of before, or says how the two differ.
func matchTables(before, after *datafile.Table) error {
	if before.Rows() == 0 {
		return input.Errorf("before", "%s has no rows; give one for each simulated data set", before.Name)
	}
	if before.Rows() != after.Rows() || len(before.Names) != len(after.Names) {
		return input.Errorf("after", "%s has %s, but %s has %s; save the same rows and columns in both",
			after.Name, describeTable(after), before.Name, describeTable(before))
	}
	if slices.Equal(before.Names, after.Names) {
		return nil
	}
	order := make([]int, len(before.Names))
	for i, name := range before.Names {
		order[i] = slices.Index(after.Names, name)
		if order[i] < 0 || slices.Contains(order[:i], order[i]) {
			return input.Errorf("after", "%s has no column for %q in %s, but has %s; give both files the same header",
				after.Name, input.Clip(name), before.Name, input.List(after.Names))
		}
	}
	saved := make([]float64, len(order))
	for row := range slices.Chunk(after.Values, len(order)) {
		copy(saved, row)
		for i, from := range order {
			row[i] = saved[from]
		}
	}
	return nil
}

func describeTable(t *datafile.Table) string {
	return show.Plural(t.Rows(), "row") + " of " + show.Plural(len(t.Names), "column") + " (" + input.List(t.Names) + ")"
}

func (a *auditor) judgeModel(ctx context.Context, names []string, rows steptest.Paths) error {
	a.Names, a.claim.Names, a.claim.Sequences = names, names, []steptest.Sequence{rows}
	a.Cell.Scale, a.Chains, a.Steps, a.PathLength = math.NaN(), rows.Count(), rows.Count(), 1
	tooCoarse := a.compareDigits(rows)
	result, err := steptest.KeepsPosterior(ctx, a.claim, rows)
	if err != nil {
		return err
	}
	a.record(result.Result)
	a.Moves, a.Columns = result.Moves, result.Coordinates
	switch doubt := result.DoubtPosterior(); {
	case tooCoarse != nil:
		a.Cause = steptest.Cause{}
		a.doubt("One file has far fewer digits than the other, in %s. Save both with all their digits.", input.List(tooCoarse))
	case doubt.Text != "" && rows.Dim > rows.Count():
		a.doubt("There are more columns than rows. Each row should be one draw of the parameters, so the tables may need transposing.")
		a.takeDoubt(doubt)
	default:
		a.takeDoubt(doubt)
	}
	a.conclude()
	if a.Verdict == compare.Pass {
		a.noteWhatAPassLeft(rows)
	}
	if a.Settings.Evidence {
		a.Evidence = a.gatherEvidence(ctx, nil)
	}
	return nil
}

// compareDigits allows for columns that one file rounds more than the other, and lists those that it rounds too much.
// Rounding both alike does no harm, as a rounded value is a function of the row like any other.
func (a *auditor) compareDigits(rows steptest.Paths) (tooCoarse []string) {
	const (
		farFewer  = 50   // times as large a last digit. By chance, one file's discrete values may have a digit less.
		manyFewer = 1e-4 // the relative unit from which the finer file's values may be discrete themselves
		mostBias  = 1    // in standard errors
	)
	a.claim.Resolution = make([]float64, rows.Dim)
	for i, name := range a.Names {
		finer, coarser := headOfColumn(rows.Starts, rows.Dim, i), headOfColumn(rows.States, rows.Dim, i)
		size := slice.TypicalSize(finer, 75)
		unitOf := func(values []float64) float64 { return datafile.PrecisionOf(values).UnitAt(size) }
		if unitOf(finer) > unitOf(coarser) {
			finer, coarser = coarser, finer
		}
		if unitOf(coarser) < farFewer*unitOf(finer) || datafile.PrecisionOf(finer).RelativeUnit() > manyFewer {
			continue
		}
		a.claim.Resolution[i] = unitOf(coarser)
		slices.Sort(finer)
		spread := finer[len(finer)*9/10] - finer[len(finer)/10]
		if spread > 0 && unitOf(coarser)*math.Sqrt(float64(rows.Count())) > mostBias*spread {
			tooCoarse = append(tooCoarse, name)
		}
	}
	return tooCoarse
}

// likelihoodName matches the names that a log likelihood goes by. The values cannot show that a column depends on data.
var likelihoodName = regexp.MustCompile(`(?i)lik|deviance|chi_?(2|sq)|^(n?ll|llh|lnl|logl)([^a-z]|$)`)

func (a *auditor) noteWhatAPassLeft(rows steptest.Paths) {
	var unchanged, slow []string
	likelihoodMoves := false
	for i, column := range a.Columns {
		switch name := a.Names[i]; {
		case column.Changes == 0:
			unchanged = append(unchanged, name)
		case column.HardlyMoved():
			slow = append(slow, name)
		case likelihoodName.MatchString(name):
			likelihoodMoves = true
		}
	}
	if unchanged != nil {
		a.note("These columns never moved, so they were not tested: %s. That is right only for data.", input.List(unchanged))
	}
	if slow != nil {
		a.note("These columns hardly moved, against their spread over the rows, so a gross error in them could have passed: %s.", input.List(slow))
	}
	if !likelihoodMoves {
		a.note("No column that moved is named as a log likelihood. Unless some column depends on the data, a sampler that " +
			"ignores the data would pass too. Add the log likelihood, as loglik.")
	}
	a.noteBarrier(rows)
}
