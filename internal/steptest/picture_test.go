package steptest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAPictureShowsWhatTheStrongestTestFound(t *testing.T) {
	const points, shift = 20_000, 0.2
	walk := normalWalk(t, 2)
	shifted := stateless(func(rng *rand.Rand, x []float64) { x[0], x[1] = rng.NormFloat64(), shift+rng.NormFloat64() })
	r, _ := testAny(t, walk, shifted.paths(walk, points, 1, 0), 0)
	p := r.Picture(t.Context())
	// The scores are centred between the starts and the ends.
	beyond := func(x float64) float64 { return normalCDF(shift/2-x) - normalCDF(-shift/2-x) }
	for bin := 1; bin < ScoreBins-1; bin++ {
		if want := 1000 * (beyond(p.X[bin]-0.25) - beyond(p.X[bin]+0.25)); math.Abs(p.Y[bin]-want) > 4*p.SE[bin] {
			t.Errorf("%s at %v: got %v ± %v, want %v", p.Quantity, p.X[bin], p.Y[bin], p.SE[bin], want)
		}
	}
}

func TestAPictureOfAWalkIsDrawnAfterItsTestHasEnded(t *testing.T) {
	walk := normalWalk(t, 2)
	reseeded := sampler(func(rng *rand.Rand, x []float64) func() {
		return randomWalk(standardNormal, normalJumps(1.7))(rand.New(rand.NewPCG(rng.Uint64N(500), 0)), x)
	})
	for name, s := range map[string]sampler{"excess": randomWalk(standardNormal, normalJumps(2.2)), "growth": reseeded} {
		ctx, end := context.WithCancel(t.Context())
		r, err := Metropolis(ctx, Claim{Sequences: []Sequence{s.paths(walk, 8000, 1, 0)}, Walk: walk, Scale: 1.7, Alpha: alpha})
		end()
		if err != nil {
			t.Fatal(err)
		}
		switch p := r.Picture(t.Context()); {
		case name == "excess" && (p.Quantity == "" || slices.Min(p.Y) > -4*slices.Max(p.SE)):
			t.Errorf("got %+v", p)
		case name == "growth" && (len(p.Y) < 3 || p.Y[len(p.Y)-2] < p.Threshold):
			t.Errorf("got %+v", p)
		}
	}
}
