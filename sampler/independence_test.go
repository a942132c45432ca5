package sampler_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Chains that shared a draw would keep every mean right, and make every standard error too small.
func TestChainsThatRunSideBySideAreUncorrelated(t *testing.T) {
	const chains = 8192
	configs := []targets.Config{
		{Target: "gaussian", Dim: 3, State: targets.RadiusState},
		{Target: "exponential", Proposal: "student-t:df=5", Dim: 50, State: targets.RadiusState},
		{Target: "iid-laplace", Dim: 3},
	}
	for _, proposal := range targets.ProposalNames() {
		configs = append(configs, targets.Config{Target: "gaussian", Proposal: proposal, Dim: 2})
	}
	for _, config := range configs {
		b := block(config, 1, chains, 2)
		totals := collect(t, must(sampler.NewEngine(1, "")), b)[0]
		for name, values := range map[string][]float64{
			"moves": totals.Accepted, "jumps": totals.Jumped, "final states": append(totals.SquaredRadii, totals.Drift[1]...), // one is empty
		} {
			for _, lag := range []int{1, kernel.Tile, 256} { // the next lane, tile and batch
				if z := stat.Correlation(values[lag:], values[:chains-lag], nil) * math.Sqrt(chains); !(math.Abs(z) < 5) {
					t.Errorf("%v: the %s of chains %d apart are correlated (z = %.1f)", b.Cell, name, lag, z)
				}
			}
		}
	}
}
