package experiment

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

func TestAStratifiedErrorIsTheTextbookOne(t *testing.T) {
	inner, outer := []float64{1, 2, 4, 9}, []float64{0, 5, 7}
	got := combine([]sample{{Moments: infer.MomentsOf(inner), weight: 0.75}, {Moments: infer.MomentsOf(outer), weight: 0.25}})
	want := math.Hypot(0.75*stat.StdErr(stat.StdDev(inner, nil), 4), 0.25*stat.StdErr(stat.StdDev(outer, nil), 3))
	if !(math.Abs(got.SE/want-1) < 1e-12) {
		t.Errorf("the standard error is %v, want %v", got.SE, want)
	}
}

// A count k of rare events is Poisson, with skewness 1/√k. Its variance is estimated by k itself,
// which is as uncertain as a chi-squared with 2k degrees of freedom.
func TestWhereFewChainsCarryTheAnswerItsShapeIsPoissons(t *testing.T) {
	const n, k = 100_000, 9.0
	chains := slices.Concat(slices.Repeat([]float64{1}, k), make([]float64, n-k))
	got := combine([]sample{{Moments: infer.MomentsOf(chains), weight: 1}})
	const binomial = 4 * k / n // the relative difference from Poisson's is less
	if !(math.Abs(got.DF/(2*k)-1) < binomial && math.Abs(got.Skewness*math.Sqrt(k)-1) < binomial) {
		t.Errorf("got %v degrees of freedom and skewness %v, want %v and %v", got.DF, got.Skewness, 2*k, 1/math.Sqrt(k))
	}
}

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
