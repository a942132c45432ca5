package compare_test

import (
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/targets"
)

// The values come from the step's transition matrix on a grid, in one dimension. A Gaussian target accepts a
// jump by its length alone, so its values are the same in any dimension.
func TestBactrianJumpsMatchTheReference(t *testing.T) {
	for _, c := range []struct {
		config           targets.Config
		scale, ear, esjd float64
	}{
		{targets.Config{Target: "gaussian", Dim: 1}, 2.3, 0.3036604, 1.136984},
		{targets.Config{Target: "gaussian", Dim: 7}, 2.3, 0.3036604, 1.136984},
		{targets.Config{Target: "gaussian", Dim: 1000, State: targets.RadiusState}, 2.3, 0.3036604, 1.136984},
		{targets.Config{Target: "exponential", Dim: 1}, 4, 0.1813511, 1.94113},
	} {
		c.config.Proposal = "bactrian:m=0.95"
		walk, err := targets.NewWalk(c.config)
		if err != nil {
			t.Fatal(err)
		}
		report, err := compare.Run(t.Context(), []targets.Cell{{Walk: walk, Scale: c.scale}}, experiment.Options{Precision: 0.005})
		if err != nil {
			t.Fatal(err)
		}
		got := report.Outcomes[0]
		if got.Verdict != compare.Pass || !(math.Abs(got.EAR.Exact/c.ear-1) < 1e-6 && math.Abs(got.ESJD.Exact/c.esjd-1) < 1e-6) {
			t.Errorf("got %v, want a pass at EAR %v and ESJD %v", got, c.ear, c.esjd)
		}
	}
}
