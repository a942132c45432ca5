package steptest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
	"github.com/rwmsim/rwmsim/targets"
)

const (
	alpha = 0.001
	// looseAlpha is a level at which a few hundred seeds can measure the false-alarm rate.
	looseAlpha = 0.05
)

func newWalk(t testing.TB, config targets.Config) *targets.Walk {
	t.Helper()
	walk, err := targets.NewWalk(config)
	if err != nil {
		t.Fatal(err)
	}
	return walk
}

func normalWalk(t testing.TB, dim int) *targets.Walk {
	return newWalk(t, targets.Config{Target: "gaussian", Dim: dim})
}

// A sampler starts a chain at x, and returns a function that steps it in place.
type sampler func(rng *rand.Rand, x []float64) (step func())

// stateless makes a sampler of a step that remembers nothing.
func stateless(step func(rng *rand.Rand, x []float64)) sampler {
	return func(rng *rand.Rand, x []float64) func() { return func() { step(rng, x) } }
}

func (s sampler) paths(walk *targets.Walk, count, length int, seed uint64) Paths {
	p, rng := Paths{Dim: walk.Dim(), Starts: Starts(walk, count, seed)}, random.New(seed, "sampler", 0)
	for x := range slices.Chunk(slices.Clone(p.Starts), p.Dim) {
		step := s(rng, x)
		for range length {
			step()
			p.States = append(p.States, x...)
		}
	}
	return p
}

func standardNormal(x []float64) float64 { return -slice.Dot(x, x) / 2 }

// randomWalk is a correct sampler for a log density, with jumps that are symmetric.
func randomWalk(logDensity func([]float64) float64, jump func(rng *rand.Rand, y []float64)) sampler {
	var y []float64
	return stateless(func(rng *rand.Rand, x []float64) {
		y = slice.Resize(y, len(x))
		jump(rng, y)
		for i := range y {
			y[i] += x[i]
		}
		if logDensity(x)-logDensity(y) < rng.ExpFloat64() {
			copy(x, y)
		}
	})
}

func normalJumps(scale float64) func(*rand.Rand, []float64) { return squeezedJumps(scale, 0) }

// squeezedJumps are shorter by a share along the diagonal.
func squeezedJumps(scale, share float64) func(*rand.Rand, []float64) {
	return func(rng *rand.Rand, y []float64) {
		mean := 0.0
		for i := range y {
			y[i] = scale * rng.NormFloat64()
			mean += y[i] / float64(len(y))
		}
		for i := range y {
			y[i] -= share * mean
		}
	}
}

func testAny(t testing.TB, walk *targets.Walk, paths Paths, seed uint64) (Invariance, Doubt) {
	t.Helper()
	c := Claim{Walk: walk, Alpha: alpha, Seed: seed}
	r, err := KeepsTarget(t.Context(), c, paths)
	if err != nil {
		t.Fatal(err)
	}
	return r, r.Doubt(c)
}

func testWalk(t testing.TB, walk *targets.Walk, scale float64, paths Paths) Result {
	t.Helper()
	r, err := Metropolis(t.Context(), Claim{Sequences: []Sequence{paths}, Walk: walk, Scale: scale, Alpha: alpha})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// tooMany reports whether so many events are implausible at a rate of at most p.
func tooMany(events, trials int, p float64) bool {
	return events > 0 && distuv.Binomial{N: float64(trials), P: p}.Survival(float64(events-1)) < 1e-4
}

// An alarmCount tallies the tests of correct samplers.
type alarmCount struct{ seeds, failed, atLooseAlpha, doubted int }

func (c *alarmCount) add(tests Tests, doubt Doubt) {
	c.seeds++
	c.failed += int(indicator(tests.Rejected()))
	c.atLooseAlpha += int(indicator(tests.strongest().Adjusted < looseAlpha))
	c.doubted += int(indicator(doubt.Text != ""))
}

func (c alarmCount) check(t *testing.T, name string) {
	t.Helper()
	t.Logf("%-32s %+v", name, c)
	if tooMany(c.failed, c.seeds, alpha) || tooMany(c.atLooseAlpha, c.seeds, looseAlpha) {
		t.Errorf("%s: too many false alarms", name)
	}
}

func normalCDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
