package steptest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
	"github.com/rwmsim/rwmsim/targets"
)

// A powerSetting is a random walk on a standard normal, whose jumps are squeezed along the diagonal.
type powerSetting struct {
	mode         string // "walk", "any sampler" or "own model"
	dim, points  int
	steps        int // between a start and its end
	scale, short float64
}

// run reports whether the sampler fails, when it has the given log density, and what it could have caught.
func (s powerSetting) run(t *testing.T, logDensity func([]float64) float64, seed uint64) (bool, Detectable) {
	config := targets.Config{Target: "gaussian", Dim: s.dim}
	for i := 0; i < s.dim && s.short > 0 && s.mode == "walk"; i++ {
		row := slices.Repeat([]float64{s.short * (s.short - 2) / float64(s.dim)}, s.dim)
		row[i]++
		config.ProposalCov = append(config.ProposalCov, row)
	}
	walk, one := newWalk(t, config), randomWalk(logDensity, squeezedJumps(s.scale, s.short))
	paths := stateless(func(rng *rand.Rand, x []float64) {
		step := one(rng, x)
		for range s.steps {
			step()
		}
	}).paths(walk, s.points, 1, seed)

	switch s.mode {
	case "own model":
		r := testPosterior(t, paths)
		return r.Tests.Rejected(), r.Detectable
	case "any sampler":
		r, _ := testAny(t, walk, paths, seed)
		return r.Tests.Rejected(), r.Detectable
	}
	in := newInquiry(t.Context(), Claim{Sequences: []Sequence{paths}, Walk: walk, Alpha: alpha, Seed: seed})
	r := in.replay(in.correct(s.scale), 0) // naming the cause would take most of the time
	return r.tests.Rejected(), in.detectable(r)
}

// errorsAlong returns log densities that are off along one direction, or between it and another, by just what is detectable.
func errorsAlong(d Detectable, u, v []float64) map[string]func([]float64) float64 {
	variance := func(factor float64) func([]float64) float64 {
		return func(x []float64) float64 { return standardNormal(x) + math.Pow(slice.Dot(x, u), 2)*(1-1/factor)/2 }
	}
	return map[string]func([]float64) float64{
		"mean":            func(x []float64) float64 { return standardNormal(x) + d.Mean*slice.Dot(x, u) },
		"higher variance": variance(1 + d.Variance),
		"lower variance":  variance(1 - d.Variance),
		"correlation": func(x []float64) float64 {
			a, b, rho := slice.Dot(x, u), slice.Dot(x, v), d.Correlation
			return standardNormal(x) + b*b/2 - (b-rho*a)*(b-rho*a)/(1-rho*rho)/2
		},
	}
}

// orthonormalPair starts with the diagonal if it is the worst that is wanted. That is the direction in which squeezed
// jumps are short, and over which an error is spread most thinly.
func orthonormalPair(rng *rand.Rand, dim int, worst bool) (u, v []float64) {
	u, v = make([]float64, dim), make([]float64, dim)
	for i := range dim {
		u[i], v[i] = rng.NormFloat64(), rng.NormFloat64()
		if worst {
			u[i] = 1
		}
	}
	floats.Scale(1/length(u), u)
	floats.AddScaled(v, -slice.Dot(u, v), u)
	floats.Scale(1/length(v), v)
	return u, v
}

func TestErrorsOfTheSizeCalledDetectableFailInAnyDirection(t *testing.T) {
	settings := []powerSetting{
		{"any sampler", 3, 10_000, 5, 1.4, 0.5}, {"walk", 2, 20_000, 1, 1.7, 0}, {"walk", 4, 100_000, 1, 1.2, 0.6},
		{"walk", 10, 80_000, 1, 0.75, 0}, {"any sampler", 2, 10_000, 1, 1.7, 0}, {"any sampler", 5, 100_000, 2, 1.1, 0.8},
		{"any sampler", 15, 20_000, 5, 0.6, 0}, {"own model", 4, 10_000, 8, 1.2, 0.5},
	}
	seeds := testenv.Effort(1, 1, 25)
	for _, s := range settings[:testenv.Effort(1, 2, len(settings))] {
		_, d := s.run(t, standardNormal, 0)
		if !(max(d.Mean, d.Variance, d.Correlation) < 1) {
			t.Fatalf("%+v promises nothing: %+v", s, d)
		}
		missed, misses := map[string]int{}, 0
		for seed := range uint64(seeds) {
			for _, worst := range []bool{false, true} {
				u, v := orthonormalPair(random.New(seed, "directions", 0), s.dim, worst)
				for name, logDensity := range errorsAlong(d, u, v) {
					if failed, _ := s.run(t, logDensity, seed+1); !failed {
						missed[fmt.Sprint(name, ", worst ", worst)]++
						misses++
					}
				}
			}
		}
		t.Logf("%+v: mean %.2g, variance %.2g, correlation %.2g; %d of %d missed: %v", s, d.Mean, d.Variance, d.Correlation, misses, 8*seeds, missed)
		for name, count := range missed {
			if tooMany(count, seeds, 0.05) {
				t.Errorf("%s: %d of %d missed", name, count, seeds)
			}
		}
	}
}

// Every mean is 0.5 off, and the jumps along that direction are a hundredth as long as the others.
func TestNothingIsPromisedWhereTheSamplerHardlyMoves(t *testing.T) {
	off := func(x []float64) float64 { return standardNormal(x) + 0.5*floats.Sum(x) }
	for _, s := range []powerSetting{
		{"any sampler", 3, 20_000, 1, 1.4, 0.99}, {"any sampler", 40, 10_000, 2, 0.4, 0.99}, {"own model", 3, 20_000, 1, 1.4, 0.99}, {"walk", 3, 20_000, 1, 1.4, 0.99},
	} {
		if failed, d := s.run(t, off, 0); !failed && d.Mean < 0.5*math.Sqrt(float64(s.dim)) {
			t.Errorf("%+v promises %+v", s, d)
		}
	}
}

func TestStepsThatCouldCatchAlmostNothingAreInconclusiveUntilThereAreEnough(t *testing.T) {
	walk := normalWalk(t, 10)
	s := randomWalk(standardNormal, normalJumps(0.75))
	for name, doubtOf := range map[string]func(points int) (Doubt, Detectable){
		"a walk": func(points int) (Doubt, Detectable) {
			r := testWalk(t, walk, 0.75, s.paths(walk, points, 1, 0))
			return r.Doubt(), r.Detectable
		},
		"any sampler": func(points int) (Doubt, Detectable) {
			r, doubt := testAny(t, walk, s.paths(walk, points, 1, 0), 0)
			return doubt, r.Detectable
		},
	} {
		few, _ := doubtOf(3000)
		if few.Factor <= 1 {
			t.Fatalf("%s: got %v", name, few)
		}
		if enough, d := doubtOf(int(3000 * few.Factor)); enough.Text != "" || d.OneVariance > 1 {
			t.Errorf("%s, with %.1f times as many: got %v, %+v", name, few.Factor, enough, d)
		}
	}
}
