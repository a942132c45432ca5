package audit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
)

// auditPaths audits a program that gives a path from each of s.Steps points. newPath returns the step of one path.
func (s setting) auditPaths(t *testing.T, length int, newPath func(rng *rand.Rand, x []float64) func()) *Report {
	cell, curve := s.cell(t)
	paths, rng := steptest.Paths{Dim: cell.Walk.Dim(), Starts: steptest.Starts(cell.Walk, s.Steps, 0)}, random.New(0, "paths", 0)
	for x := range slices.Chunk(slices.Clone(paths.Starts), paths.Dim) {
		step := newPath(rng, x)
		for range length {
			step()
			paths.States = append(paths.States, testchain.Setting(s).Rounded(x)...)
		}
	}
	a := s.newTestAuditor(t, cell, curve, 0)
	if err := a.judgePaths(t.Context(), paths); err != nil {
		t.Fatal(err)
	}
	return a.Report
}

// cachingWalk overwrites its cached density after a rejection too, if it is stale.
func cachingWalk(isStale bool) func(rng *rand.Rand, x []float64) func() {
	return func(rng *rand.Rand, x []float64) func() {
		cached, y := -testchain.Squares(x)/2, make([]float64, len(x))
		return func() {
			for i := range y {
				y[i] = x[i] + 1.4*rng.NormFloat64()
			}
			accepted := cached+testchain.Squares(y)/2 < rng.ExpFloat64()
			if accepted {
				copy(x, y)
			}
			if accepted || isStale {
				cached = -testchain.Squares(y) / 2
			}
		}
	}
}

func TestOnlyAPathShowsAStaleCacheAndOneStepSaysSo(t *testing.T) {
	s := setting{Config: gaussian(3), Scale: 1.4, Steps: 8000, Round: significantDigits(7)}
	correct := s.auditPaths(t, 3, cachingWalk(false))
	checkReport(t, "a correct path", correct, compare.Pass, "")
	if !(math.Abs(correct.EAR.Z) < 4) || correct.Steps != 3*s.Steps {
		t.Errorf("the EAR of %d steps is %+v", correct.Steps, correct.EAR)
	}
	checkReport(t, "a stale path", s.auditPaths(t, 3, cachingWalk(true)), compare.Fail, "cached log density")
	s.Steps *= 2
	checkReport(t, "one stale step", s.auditPaths(t, 1, cachingWalk(true)), compare.Pass, "between steps")
}

func TestAnErrorWhereTheSamplerMovesLeastIsNoPass(t *testing.T) {
	s := setting{Config: gaussian(3), Scale: 1.4, Steps: 20_000, AnySampler: true,
		Target: func(x []float64) float64 { return 0.5*floats.Sum(x) - testchain.Squares(x)/2 },
		Jump:   func(_ *testchain.Chain, y []float64) { floats.AddConst(-0.99*floats.Sum(y)/3, y) },
	}
	checkReport(t, "squeezed jumps", s.programAuditor(t)(0), compare.Inconclusive, "moves so little in some direction")
}

func TestAPassSaysThatModesWereNotCrossed(t *testing.T) {
	s := setting{Config: config("mixture:p=0.2", 20), Scale: 0.5, Steps: 30_000}
	checkReport(t, "a mixture", s.programAuditor(t)(0), compare.Pass, "weights were not tested")
}

func TestMoreDrawsAreNotAskedForWhereTheyWouldNotHelp(t *testing.T) {
	r := setting{Config: gaussian(3), Scale: 1.4, Chains: 2, Steps: 30_000, Keep: testchain.Every(10), AnySampler: true,
		Target: func(x []float64) float64 { return -testchain.Squares(x) / 2 / 0.79 }}.auditor(t)(0)
	checkReport(t, "a narrow target", r, compare.Inconclusive, "will not help")
	if r.MoreDraws != 0 {
		t.Errorf("it asks for %d more", r.MoreDraws)
	}
}

func TestAReseededGeneratorIsNamedForAnySampler(t *testing.T) {
	s := setting{Config: gaussian(3), Scale: 1.4, Steps: 5000, AnySampler: true}
	r := s.auditPaths(t, 1, func(_ *rand.Rand, x []float64) func() { return cachingWalk(false)(random.New(1, "again", 0), x) })
	if r.Cause.Fault != steptest.NotIndependent {
		t.Errorf("got %v %v", r.Verdict, r.Cause)
	}
}

func TestASlowRotationDoesNotFail(t *testing.T) {
	r := setting{Config: gaussian(1), Scale: 1, Steps: 20_000, AnySampler: true}.auditPaths(t, 1, func(_ *rand.Rand, x []float64) func() {
		return func() { x[0] = mathext.NormalQuantile(math.Mod(math.Erfc(-x[0]/math.Sqrt2)/2+1e-5, 1)) }
	})
	checkReport(t, "a rotation", r, compare.Inconclusive, "too rare to have been seen")
}

func TestACorrectSamplerOfAnotherKindFailsWithAHint(t *testing.T) {
	// This is a preconditioned Crank–Nicolson sampler, whose proposals keep a normal target.
	s := setting{Config: gaussian(3), Scale: 0.6, Chains: 2, Steps: 15_000, HideScale: true,
		Jump:   func(c *testchain.Chain, y []float64) { floats.AddScaled(y, -0.2, c.X) },
		Accept: func(c *testchain.Chain, _ float64) bool { return c.Coins.Float64() < 0.5 },
	}
	checkReport(t, "another sampler", s.auditor(t)(0), compare.Fail, "--any-sampler")
}
