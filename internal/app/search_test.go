package app

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// The command uses chains for this only where there are no exact values. Here there are, to test it by.
func TestChainsEstimateWhatTuningTo234Keeps(t *testing.T) {
	for _, config := range []targets.Config{{Target: "gaussian", Dim: 1}, {Target: "radial-exponential", Dim: 5}} {
		walk, err := targets.NewWalk(config)
		if err != nil {
			t.Fatal(err)
		}
		exact := Optimum{Walk: walk}
		if err := exact.findExactly(); err != nil {
			t.Fatal(err)
		}
		best, _ := exact.Best()
		seeds, sum, squares := testenv.Effort(2, 5, 200), 0.0, 0.0
		for seed := range uint64(seeds) {
			options := experiment.Options{Precision: 0.04, Steps: 16, Seed: seed}
			found, err := experiment.Optimise(t.Context(), []*targets.Walk{walk}, options)
			if err != nil {
				t.Fatal(err)
			}
			top := found[0].Peaks[0]
			peak := compare.Peak{Scale: compare.Quantity{Estimate: top.Scale}, ESJD: compare.Quantity{Estimate: top.ESJD}, Chains: top.Chains}
			kept, err := newSimulatedPeak(compare.OptimumOutcome{Walk: walk, Peaks: []compare.Peak{peak}}, Goal{}, options).keptAt234(t.Context())
			if err != nil || kept == nil || kept.SE > 0.03 {
				t.Fatalf("%v: got %v, with error %v", walk, kept, err)
			}
			z := (kept.Value - best.KeptAt234) / kept.SE
			sum, squares = sum+z, squares+z*z
		}
		n := float64(seeds)
		t.Logf("%v: over %d seeds z has mean %.2f and root mean square %.2f", walk, seeds, sum/n, math.Sqrt(squares/n))
		// The standard error adds two correlated errors in full, so only z-scores that are too large are a fault.
		if math.Abs(sum) > 4*math.Sqrt(n) || (distuv.ChiSquared{K: n}).Survival(squares) < 1e-4 {
			t.Errorf("%v: the estimates are biased, or their errors too small", walk)
		}
	}
}

// On a Gaussian, the scale that is best for the log density is well below ESJD's.
func TestChainsEstimateWhatTheUsualRulesKeepOfTheBestESS(t *testing.T) {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 4})
	if err != nil {
		t.Fatal(err)
	}
	o := Optimum{Goal: Goal{By: targets.DensityESS, Steps: 100}, Walk: walk}
	if err := o.findExactly(); err != nil {
		t.Fatal(err)
	}
	best, _ := o.Best()
	exactly := func(value float64) compare.Quantity {
		return compare.Quantity{Estimate: experiment.Estimate{Value: value}}
	}
	o.Simulated = &compare.OptimumOutcome{Walk: walk, Peaks: []compare.Peak{{Scale: exactly(best.Scale), ESS: exactly(best.Value)}}}
	if err := o.estimateKept(t.Context(), experiment.Options{Steps: o.Steps}); err != nil {
		t.Fatal(err)
	}
	for want, got := range map[float64]*experiment.Estimate{best.KeptAt234: o.KeptAt234, best.KeptByESJD: o.KeptByESJD} {
		if got == nil || !(math.Abs(got.Value-want) < 4*got.SE && got.SE < 0.04) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
