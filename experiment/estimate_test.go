package experiment

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

func TestNoTwoChainsOfACellOrItsPilotShareRandomNumbers(t *testing.T) {
	chains, draws := 0, map[uint64]bool{}
	// This effort is cut into some tens of blocks.
	options := Options{Chains: 8192, Steps: 1024, NewChain: func([]float64) sampler.Step {
		started := false
		return func(rng *rand.Rand, _ []float64) {
			if !started {
				started, chains, draws[rng.Uint64()] = true, chains+1, true
			}
		}
	}}
	cell := targets.Cell{Walk: walkOf(t, targets.Config{Target: "gaussian", Dim: 1}), Scale: 1}
	if _, err := Run(t.Context(), []targets.Cell{cell}, options); err != nil || chains <= options.Chains || len(draws) != chains {
		t.Errorf("%d chains had %d different draws, with error %v", chains, len(draws), err)
	}
}

// The radius of the unit ball in one dimension is its own rank, and the scores are Legendre's P₁
// and 2·P₂ of 2r − 1. Each is averaged over the bin that holds r.
func TestFinalStatesAreScoredByLocationAndSpread(t *testing.T) {
	const bins = 32
	cell := targets.Cell{Walk: walkOf(t, targets.Config{Target: "ball", Dim: 1}), Scale: 1}
	for _, radius := range []float64{0.5 / bins, 16.5 / bins, 27.5 / bins} {
		results, err := Run(t.Context(), []targets.Cell{cell}, Options{Chains: 200, Steps: 1, NewChain: func([]float64) sampler.Step {
			return func(_ *rand.Rand, x []float64) { x[0] = radius }
		}})
		if err != nil {
			t.Fatal(err)
		}
		u, halfBin := 2*radius-1, 1.0/bins
		integral := func(u float64) float64 { return u*u*u - u } // of 2·P₂
		for k, want := range []float64{u, (integral(u+halfBin) - integral(u-halfBin)) / (2 * halfBin)} {
			if got := results[0].Drift[k].Value; !(math.Abs(got-want) < 1e-12) {
				t.Errorf("chains that end at radius %v have score %d of %v, want %v", radius, k+1, got, want)
			}
		}
	}
}
