package steptest

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// caching is a random walk on a standard normal that keeps its log density and its scale between steps.
type caching struct {
	// keep returns the log density to cache after a step.
	keep func(cached, proposed float64, accepted bool) float64
	tune float64 // the share by which the scale grows with an acceptance, and falls with a rejection
}

func (c caching) sampler(scale float64) sampler {
	return func(rng *rand.Rand, x []float64) func() {
		cached, scale, y := standardNormal(x), scale, make([]float64, len(x))
		return func() {
			for i := range y {
				y[i] = x[i] + scale*rng.NormFloat64()
			}
			accepted := cached-standardNormal(y) < rng.ExpFloat64()
			if accepted {
				copy(x, y)
			}
			cached, scale = c.keep(cached, standardNormal(y), accepted), scale*(1+c.tune*(2*indicator(accepted)-1))
		}
	}
}

func keepRightly(cached, proposed float64, accepted bool) float64 {
	if accepted {
		return proposed
	}
	return cached
}

func TestPathsShowWhatIsKeptBetweenSteps(t *testing.T) {
	overwritten := caching{keep: func(_, proposed float64, _ bool) float64 { return proposed }}
	neverUpdated := caching{keep: func(cached, _ float64, _ bool) float64 { return cached }}
	for name, c := range map[string]struct {
		caching
		dim, length, points int
		scale               float64
		want                Fault
	}{
		"correct":                    {caching{keep: keepRightly}, 3, 3, 5000, 1.4, ""},
		"overwritten, in one step":   {overwritten, 3, 1, 5000, 1.4, ""},
		"overwritten":                {overwritten, 3, 3, 5000, 1.4, StaleDensity},
		"overwritten, d = 10":        {overwritten, 10, 2, 5000, 0.75, StaleDensity},
		"never updated":              {neverUpdated, 1, 5, 10_000, 2.4, StaleDensity},
		"never updated, d = 5":       {neverUpdated, 5, 4, 20_000, 1, StaleDensity},
		"the scale is tuned":         {caching{keep: keepRightly, tune: 0.2}, 3, 4, 5000, 1.4, Adapting},
		"the scale is tuned, d = 10": {caching{keep: keepRightly, tune: 0.2}, 10, 3, 5000, 0.75, Adapting},
	} {
		walk := normalWalk(t, c.dim)
		if r := testWalk(t, walk, c.scale, c.sampler(c.scale).paths(walk, c.points, c.length, 0)); r.Cause.Fault != c.want {
			t.Errorf("%s: got %v, want %q", name, r.Cause, c.want)
		}
	}

	walk := normalWalk(t, 3)
	if r, _ := testAny(t, walk, overwritten.sampler(1.4).paths(walk, 5000, 3, 0), 0); !strings.Contains(r.Cause.Text, "cached log density") {
		t.Errorf("as any sampler: got %v", r.Cause)
	}
	if r := testWalk(t, walk, 1.6, caching{keep: keepRightly}.sampler(1.4).paths(walk, 10_000, 3, 0)); r.Cause.Fault != WrongScale {
		t.Errorf("a fault in every step: got %v", r.Cause)
	}
}
