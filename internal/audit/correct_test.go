package audit

import (
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
	"github.com/rwmsim/rwmsim/targets"
)

var seedCount = flag.Int("seeds", 100, "audits of each setting in the long tests")

var correlated = [][]float64{{4, 1.8, 0}, {1.8, 1, 0.1}, {0, 0.1, 9}}

func config(target string, dim int) targets.Config { return targets.Config{Target: target, Dim: dim} }

var wellMixed = []setting{
	{Name: "gaussian, d = 1, one chain", Config: gaussian(1), Chains: 1, Steps: 10000},
	{Name: "gaussian, d = 10", Config: gaussian(10), Chains: 4, Steps: 10000},
	{Name: "gaussian, d = 2, 32 chains", Config: gaussian(2), Chains: 32, Steps: 600},
	{Name: "exponential proposal", Config: targets.Config{Target: "exponential", Proposal: "exponential", Dim: 2}, Chains: 2, Steps: 10000},
	{Name: "student-t proposal", Config: targets.Config{Target: "gaussian", Proposal: "student-t:df=1", Dim: 2}, Chains: 2, Steps: 10000},
	{Name: "bactrian proposal", Config: targets.Config{Target: "gaussian", Proposal: "bactrian", Dim: 2}, Chains: 2, Steps: 10000},
	{Name: "ball and cube", Config: targets.Config{Target: "ball", Proposal: "cube", Dim: 3}, Chains: 2, Steps: 10000},
	{Name: "axes", Config: targets.Config{Target: "gaussian", Axes: []float64{1, 1, 3}}, Chains: 4, Steps: 10000},
	{Name: "tiny axes", Config: targets.Config{Target: "gaussian", Axes: []float64{1e-20, 2e-20}}, Chains: 2, Steps: 10000},
	{Name: "preconditioned", Config: targets.Config{Target: "student-t:df=10", Cov: correlated, ProposalCov: correlated}, Chains: 4, Steps: 10000},
	{Name: "correlated proposal", Config: targets.Config{Target: "gaussian", ProposalCov: testchain.Banded(3, 0.7)}, Chains: 4, Steps: 10000},
	{Name: "custom", Config: config("custom:logpdf=-r^4", 3), Chains: 2, Steps: 10000},
	{Name: "three decimals", Config: gaussian(2), Chains: 2, Steps: 10000, Round: decimals(3)},

	{Name: "three decimals, d = 1", Config: config("ball", 1), Scale: 1, Chains: 2, Steps: 10000, Round: decimals(3)},
	{Name: "float32", Config: gaussian(1), Chains: 2, Steps: 10000, Round: func(x float64) float64 { return float64(float32(x)) }},
	{Name: "three decimals, then rescaled", Config: gaussian(1), Chains: 2, Steps: 10000,
		Round: func(x float64) float64 { return decimals(3)(x*math.Pi+1)/math.Pi - 1/math.Pi }},
	{Name: "float16", Config: gaussian(1), Chains: 2, Steps: 10000, Round: func(x float64) float64 {
		fraction, exponent := math.Frexp(x)
		return math.Ldexp(math.Round(math.Ldexp(fraction, 11)), exponent-11)
	}},
	{Name: "nearly a line", Config: targets.Config{Target: "gaussian", Cov: testchain.Banded(2, 1-1e-10), ProposalCov: testchain.Banded(2, 1-1e-10)}, Chains: 2, Steps: 10000},
	{Name: "unknown scale", Config: gaussian(5), Scale: 0.7, Chains: 2, Steps: 10000, HideScale: true},
	{Name: "unknown scales", Config: gaussian(2), Scale: 1, Chains: 3, Steps: 5000, HideScale: true,
		Jump: func(c *testchain.Chain, y []float64) { testchain.Times(1+0.5*float64(c.Index))(c, y) }},
	{Name: "stacked with no label", Config: gaussian(2), Chains: 64, Steps: 400, Rearrange: testchain.Stacked},
	{Name: "gamma", Config: config("iid-gamma:shape=2", 3), Scale: 1.3, Chains: 4, Steps: 10000},
	{Name: "uniform, three decimals", Config: config("iid-uniform", 4), Scale: 0.5, Chains: 2, Steps: 10000, Round: decimals(3)},
	{Name: "any sampler, thinned", Config: gaussian(5), Chains: 4, Steps: 10000, Keep: testchain.Every(10), AnySampler: true},
	{Name: "any sampler, beta", Config: config("iid-beta:a=2,b=5", 2), Scale: 0.25, Chains: 2, Steps: 10000, AnySampler: true},
}

var unjudgeable = []setting{
	{Name: "short", Config: gaussian(10), Chains: 4, Steps: 200},
	{Name: "unequal, stacked with no label", Config: gaussian(20), Chains: 200, Steps: 400, Rearrange: func(chains [][][]float64) [][][]float64 {
		for i := range chains {
			chains[i] = chains[i][i:]
		}
		return testchain.Stacked(chains)
	}},
	{Name: "many, very short", Config: gaussian(1), Chains: 500, Steps: 10},
	{Name: "one far start for all", Config: gaussian(3), Scale: 1, Chains: 8, Steps: 500, Start: []float64{100, 100, 100}},
	{Name: "one decimal", Config: gaussian(1), Chains: 2, Steps: 10000, Round: decimals(1)},
	{Name: "one decimal, in float32", Config: gaussian(1), Chains: 2, Steps: 10000,
		Round: func(x float64) float64 { return float64(float32(decimals(1)(x))) }},
	{Name: "two decimals across a thin ridge", Config: targets.Config{Target: "gaussian", Cov: testchain.Banded(3, 0.9999), ProposalCov: testchain.Banded(3, 0.9999)},
		Chains: 2, Steps: 10000, Round: decimals(2)},
	{Name: "two decimals across a thin proposal", Config: targets.Config{Target: "gaussian", ProposalCov: testchain.Banded(3, 0.9999)},
		Scale: 2, Chains: 2, Steps: 10000, Round: decimals(2)},
	{Name: "short, unknown scale", Config: gaussian(3), Chains: 2, Steps: 300, HideScale: true},
	{Name: "far start, unknown scale", Config: gaussian(3), Scale: 1, Chains: 2, Steps: 500, Start: []float64{100, 100, 100}, HideScale: true},
	{Name: "funnel", Config: config("funnel", 5), Scale: 1, Chains: 2, Steps: 5000},
	{Name: "rosenbrock", Config: config("rosenbrock", 2), Scale: 0.5, Chains: 2, Steps: 5000},
	{Name: "radial-exponential, d = 30", Config: config("radial-exponential", 30), Chains: 4, Steps: 10000},
	{Name: "mixture, wide peak", Config: config("mixture:p=1/d^2", 10), Scale: 7.5, Chains: 4, Steps: 10000},
	{Name: "mixture, narrow peak", Config: config("mixture:p=1/d^2", 10), Scale: 0.75, Chains: 2, Steps: 10000},
}

func TestCorrectChainsPass(t *testing.T) {
	for _, s := range wellMixed[:testenv.Effort(1, len(wellMixed), len(wellMixed))] {
		if r := s.auditor(t)(0); r.Verdict != compare.Pass {
			t.Errorf("%s: %v %v %v", s.Name, r.Verdict, r.Doubts, r.Cause)
		}
	}
}

func TestCorrectChainsThatCannotBeJudgedAreInconclusive(t *testing.T) {
	for _, s := range unjudgeable[:testenv.Effort(3, len(unjudgeable), len(unjudgeable))] {
		if r := s.auditor(t)(0); r.Verdict != compare.Inconclusive || len(r.Doubts) == 0 {
			t.Errorf("%s: %v %v", s.Name, r.Verdict, r.Cause)
		}
	}
}

// tally counts outcomes over seeds.
type tally struct {
	seeds, pass, inconclusive, fail int
	alarms                          int // failures, had alpha been looseAlpha
	earMissed, esjdMissed           int // by their 95% intervals, among the passes
}

// looseAlpha is a level at which a few hundred seeds can measure the false-alarm rate.
const looseAlpha = 0.05

func countOutcomes(t *testing.T, name string, seeds int, audit func(seed uint64) *Report) tally {
	c := tally{seeds: seeds}
	count := func(n *int, happened bool) {
		if happened {
			*n++
		}
	}
	for seed := range uint64(seeds) {
		r := audit(seed)
		count(&c.pass, r.Verdict == compare.Pass)
		count(&c.inconclusive, r.Verdict == compare.Inconclusive)
		count(&c.fail, r.Verdict == compare.Fail)
		count(&c.alarms, slices.ContainsFunc(r.Tests, func(t Test) bool { return t.Topic != OfAverages && t.Adjusted < looseAlpha }))
		count(&c.earMissed, r.Verdict == compare.Pass && math.Abs(r.EAR.Z) > 1.96)
		count(&c.esjdMissed, r.Verdict == compare.Pass && math.Abs(r.ESJD.Z) > 1.96)
	}
	t.Logf("%-28s %+v", name, c)
	return c
}

// tooMany reports whether so many events are implausible at a rate of at most p.
func tooMany(events, trials int, p float64) bool {
	return events > 0 && distuv.Binomial{N: float64(trials), P: p}.Survival(float64(events-1)) < 1e-4
}

func (c tally) hasTooManyAlarms() bool {
	return tooMany(c.fail, c.seeds, compare.DefaultAlpha) || tooMany(c.alarms, c.seeds, looseAlpha)
}

func TestWellMixedChainsPassWithHonestErrors(t *testing.T) {
	testenv.Long(t)
	for _, s := range wellMixed {
		c := countOutcomes(t, s.Name, *seedCount, s.auditor(t))
		if c.hasTooManyAlarms() || tooMany(c.seeds-c.pass, c.seeds, 0.01) || tooMany(max(c.earMissed, c.esjdMissed), c.pass, 0.05) {
			t.Error(s.Name)
		}
	}
}

func TestUnjudgeableChainsNeitherFailNorPass(t *testing.T) {
	testenv.Long(t)
	for _, s := range unjudgeable {
		if c := countOutcomes(t, s.Name, *seedCount, s.auditor(t)); c.hasTooManyAlarms() || c.pass > 0 {
			t.Error(s.Name)
		}
	}
}
