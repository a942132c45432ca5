package sampler_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/sampler"
)

// terraces is 1 on [0, 1), 1/4 on [1, 2), NaN on [2, 3) and 0 elsewhere.
func terraces(x []float64) float64 {
	if x[0] < 0 || x[0] >= 3 {
		return math.Inf(-1)
	}
	return []float64{0, math.Log(0.25), math.NaN()}[int(x[0])]
}

func chainAt(start, jump float64) (*sampler.Chain, error) {
	return sampler.NewChain(terraces, func(_ *rand.Rand, y []float64) { y[0] = jump }, []float64{start})
}

func TestAJumpIsAcceptedWithTheRatioOfDensities(t *testing.T) {
	const trials = 10_000
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ start, jump, want float64 }{{0.5, 1, 0.25}, {1.5, -1, 1}, {0.25, 0.5, 1}, {0.5, -1, 0}} {
		rate := 0.0
		for range trials {
			chain, _ := chainAt(c.start, c.jump)
			accepted, err := chain.Step(rng)
			want := c.start
			if accepted {
				rate, want = rate+1, want+c.jump
			}
			if err != nil || chain.Position()[0] != want {
				t.Fatalf("the chain is at %v with error %v, want %v", chain.Position(), err, want)
			}
		}
		rate /= trials
		if math.Abs(rate-c.want) > 4*math.Sqrt(c.want*(1-c.want)/trials) {
			t.Errorf("%+v: accepted at a rate of %v", c, rate)
		}
	}
}

func TestBadDensitiesAreErrorsThatShowThePoint(t *testing.T) {
	_, outside := chainAt(-1, 1)
	_, atStart := chainAt(2.25, 1)
	chain, _ := chainAt(0.5, 2)
	_, proposed := chain.Step(rand.New(rand.NewPCG(1, 2)))
	for want, err := range map[string]error{"start [-1] is outside": outside, "NaN at [2.25]": atStart, "NaN at [2.5]": proposed} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %s", err, want)
		}
	}
	if chain.Position()[0] != 0.5 {
		t.Errorf("the error moved the chain to %v", chain.Position())
	}
}
