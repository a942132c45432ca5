package compare_test

import (
	"math"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/targets"
)

// judge gives the verdict on a sound result that change has altered, among some that are unaltered.
func judge(t *testing.T, others int, change func(r *experiment.Result)) compare.Outcome {
	t.Helper()
	around := func(value float64) experiment.Estimate { return experiment.Estimate{Value: value, SE: 0.001, DF: 1e6} }
	sound := experiment.Result{
		Cell: sphere(t, "gaussian", 2, 1), Chains: 1000, Steps: 100, Moved: 1000,
		EAR: around(0.5), ESJD: around(1), Drift: [2]experiment.Estimate{around(0), around(0)},
	}
	var results []experiment.Result
	var exact []theory.Values
	for range 1 + others {
		results, exact = append(results, sound), append(exact, theory.Values{EAR: 0.5, ESJD: 1})
	}
	change(&results[0])
	report, err := compare.Judge(results, exact, compare.DefaultAlpha)
	if err != nil {
		t.Fatal(err)
	}
	if first := report.Outcomes[0].Verdict; report.Verdict != first || (report.Err() == nil) != (first == compare.Pass) {
		t.Errorf("the report says %s and %v, though its worst cell says %s", report.Verdict, report.Err(), first)
	}
	return report.Outcomes[0]
}

func TestVerdictsFollowTheRules(t *testing.T) {
	type result = experiment.Result
	// One cell makes three tests, so it fails from z = 3.59. A hundred cells fail from z = 4.65.
	for _, c := range []struct {
		others int
		change func(r *result)
		want   compare.Verdict
		reason string
	}{
		{0, func(r *result) { r.EAR.Value += 0.0035 }, compare.Pass, ""},
		{0, func(r *result) { r.EAR.Value += 0.0037 }, compare.Fail, "EAR is 0.5037, not 0.5"},
		{0, func(r *result) { r.ESJD.Value -= 0.0037 }, compare.Fail, "ESJD is 0.9963, not 1"},
		{99, func(r *result) { r.ESJD.Value -= 0.0046 }, compare.Pass, ""},
		{99, func(r *result) { r.ESJD.Value -= 0.0047 }, compare.Fail, "ESJD"},
		{0, func(r *result) { r.ESJD.Value -= 0.0037; r.ESJD.Skewness = 0.1 }, compare.Pass, ""},
		{0, func(r *result) { r.ESJD.Value -= 0.0037; r.ESJD.DF = 20 }, compare.Pass, ""},
		{0, func(r *result) { r.Drift[0].Value = 0.004 }, compare.Fail, "final states"},
		{0, func(r *result) { r.Drift[1].Value = -0.004 }, compare.Fail, "final states"},
		{0, func(r *result) { r.Moved = 29 }, compare.Inconclusive, "too few chains moved"},
		{0, func(r *result) { r.Moved, r.EAR.Value = 0, 0 }, compare.Fail, "EAR is 0"},
		{0, func(r *result) { r.EAR.SE = 0.024 }, compare.Pass, ""},
		{0, func(r *result) { r.EAR.SE = 0.026 }, compare.Inconclusive, "over 5%"},
		{0, func(r *result) { r.ESJD.Value -= 0.01; r.ESJD.Skewness = 0.3 }, compare.Inconclusive, "rests on too few chains"},
		{0, func(r *result) { r.ESJD.SE, r.ESJD.Skewness = 0.045, 0.3 }, compare.Inconclusive, "rests on too few chains"},
		{0, func(r *result) { r.Chains, r.Steps = 59, 1 }, compare.Inconclusive, "too few rejections"},
		{0, func(r *result) { r.ESJD.DF = 5 }, compare.Inconclusive, "rests on too few chains"},
		{0, func(r *result) { r.ESJD.Value = math.NaN() }, compare.Inconclusive, "ESJD"},
		{0, func(r *result) { r.EAR.SE = 0 }, compare.Inconclusive, "EAR"},
		{0, func(r *result) { r.Drift[1].SE = math.NaN() }, compare.Inconclusive, "final states"},
	} {
		if got := judge(t, c.others, c.change); got.Verdict != c.want || !strings.Contains(got.Reason, c.reason) {
			t.Errorf("got %s (%s), want %s (%s)", got.Verdict, got.Reason, c.want, c.reason)
		}
	}
}

func TestCellsThatCannotShowAnErrorAreInconclusive(t *testing.T) {
	heavy := func(df string) targets.Cell {
		return newCell(t, targets.Config{Target: "student-t:df=" + df, Proposal: "student-t:df=" + df, Dim: 2}, 1)
	}
	cells := []targets.Cell{
		sphere(t, "gaussian", 10, 1e6), sphere(t, "ball", 2, 1e9), sphere(t, "student-t:df=5", 3, 1e300),
		sphere(t, "gaussian", 1, 1e-300), heavy("1"), heavy("2"),
	}
	for _, o := range run(t, experiment.Options{Chains: 5000}, cells...).Outcomes {
		if o.Verdict != compare.Inconclusive {
			t.Errorf("%v: %s (%s)", o.Cell, o.Verdict, o.Reason)
		}
	}
}

func TestEveryTargetPassesWithEveryProposalOnAnEllipse(t *testing.T) {
	var cells []targets.Cell
	for i, target := range targets.Names() {
		for j, proposal := range targets.ProposalNames() {
			if !testing.Short() || i == j {
				cells = append(cells, newCell(t, targets.Config{Target: target, Proposal: proposal, Axes: []float64{0.5, 3}}, 0.8))
			}
		}
	}
	if err := run(t, experiment.Options{Precision: 0.01}, cells...).Err(); err != nil {
		t.Error(err)
	}
}
