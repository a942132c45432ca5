package app

import (
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/targets"
)

func TestAMissedPrecisionIsExplainedUnlessTheCellSettledForLess(t *testing.T) {
	outcome := func(dim, chains int, ear, relativeSE float64) []compare.Outcome {
		walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: dim})
		if err != nil {
			t.Fatal(err)
		}
		q := compare.Quantity{Estimate: experiment.Estimate{Value: ear, SE: ear * relativeSE}}
		return []compare.Outcome{{Cell: targets.Cell{Walk: walk, Scale: 1}, Chains: chains, Steps: 128, EAR: q, ESJD: q}}
	}
	inconclusive := func(o []compare.Outcome) []compare.Outcome {
		o[0].Verdict = compare.Inconclusive
		return o
	}
	for _, c := range []struct {
		outcomes []compare.Outcome
		settings study.Settings
		want     string
	}{
		// Ten times the error takes a hundred times the chains, and a fifth is added.
		{outcome(1_000_000, 134, 0.2, 0.02), study.Settings{}, "the cap on effort stopped 1 cell short of the precision 0.002; --state radius is far faster here, or --chains 16000 would do"},
		{outcome(2, 5000, 0.2, 0.02), study.Settings{Precision: 0.01}, "misjudged the effort; --chains 24000 would do"},
		{outcome(2, 5000, 0.001, 0.02), study.Settings{Precision: 0.01}, "did not reach the precision 0.01"},
		{outcome(2, 5000, 0.001, 0.02), study.Settings{}, ""},
		{inconclusive(outcome(1000, 5000, 1e-5, 0.08)), study.Settings{}, "left 1 cell inconclusive; --state radius is far faster here, or --precision"},
		{outcome(2, 5000, 0.2, 0.02), study.Settings{Chains: 5000}, ""},
	} {
		if got := strings.Join(precisionNotes(c.outcomes, c.settings), "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
