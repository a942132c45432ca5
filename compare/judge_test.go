package compare_test

import (
	"fmt"
	"math"
	"math/rand/v2"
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

func TestACellBeyondTheStreamsResolutionIsInconclusiveForThatReason(t *testing.T) {
	// These are the results of 2e7 chains. Normal draws that are exactly zero give far too many moves.
	cell := sphere(t, "gaussian", 1, 1e10)
	zero := experiment.Estimate{SE: 1e-4, DF: 1e6}
	result := experiment.Result{
		Cell: cell, Chains: 2e7, Steps: 128, Moved: 50, Drift: [2]experiment.Estimate{zero, zero},
		EAR: experiment.Estimate{Value: 3e-8, SE: 4e-9, DF: 100}, ESJD: experiment.Estimate{Value: 3e-23, SE: 5e-8, DF: 2},
	}
	exact, err := compare.Exact(t.Context(), []targets.Cell{cell})
	if err != nil {
		t.Fatal(err)
	}
	for ear, want := range map[float64]compare.Verdict{3e-8: compare.Inconclusive, 3e-6: compare.Fail} {
		result.EAR.Value = ear
		report, err := compare.Judge([]experiment.Result{result}, exact, compare.DefaultAlpha)
		if err != nil || report.Verdict != want || strings.Contains(report.Outcomes[0].Reason, "too coarse") != (want == compare.Inconclusive) {
			t.Errorf("an EAR of %g gives %v, %v", ear, report.Outcomes, err)
		}
	}
}

func TestATargetWithNoExactValuesIsEstimatedOrFailsByItsDrift(t *testing.T) {
	for deviation, want := range map[float64]compare.Verdict{1: compare.Estimated, 1.1: compare.Fail} {
		cell := newCell(t, targets.Config{
			Dim: 2, PointLogDensity: func(x []float64) float64 { return -(x[0]*x[0] + x[1]*x[1]) / 2 },
			Draw: func(rng *rand.Rand, x []float64) { x[0], x[1] = rng.NormFloat64(), deviation*rng.NormFloat64() },
		}, 1.5)
		report := run(t, experiment.Options{Chains: 20_000, Steps: 16}, cell)
		if o := report.Outcomes[0]; report.Verdict != want || (report.Err() == nil) != (want == compare.Estimated) || !math.IsNaN(o.EAR.Exact) {
			t.Errorf("draws with deviation %v give %v", deviation, o)
		}
	}
}

func TestAPrintedOutcomeShowsItsEstimates(t *testing.T) {
	const want = "gaussian at d = 2, scale 1: EAR 0.5000 ± 0.0010 (exact 0.5000), ESJD 1.0000 ± 0.0010 (exact 1.0000): pass"
	if got := fmt.Sprint(judge(t, 0, func(*experiment.Result) {})); got != want {
		t.Errorf("got %s", got)
	}
	if got := fmt.Sprint(compare.Outcome{}, experiment.Result{}); strings.Contains(got, "PANIC") {
		t.Errorf("zero values print as %s", got)
	}
}
