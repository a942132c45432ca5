package audit

import (
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

var seedCount = flag.Int("seeds", 100, "audits of each setting in the long tests")

var correlated = [][]float64{{4, 1.8, 0}, {1.8, 1, 0.1}, {0, 0.1, 9}}

func config(target string, dim int) targets.Config { return targets.Config{Target: target, Dim: dim} }

var wellMixed = []setting{
	{name: "gaussian, d = 1, one chain", config: gaussian(1), chains: 1, steps: 10000},
	{name: "gaussian, d = 10", config: gaussian(10), chains: 4, steps: 10000},
	{name: "gaussian, d = 2, 32 chains", config: gaussian(2), chains: 32, steps: 600},
	{name: "exponential proposal", config: targets.Config{Target: "exponential", Proposal: "exponential", Dim: 2}, chains: 2, steps: 10000},
	{name: "student-t proposal", config: targets.Config{Target: "gaussian", Proposal: "student-t:df=1", Dim: 2}, chains: 2, steps: 10000},
	{name: "bactrian proposal", config: targets.Config{Target: "gaussian", Proposal: "bactrian", Dim: 2}, chains: 2, steps: 10000},
	{name: "ball and cube", config: targets.Config{Target: "ball", Proposal: "cube", Dim: 3}, chains: 2, steps: 10000},
	{name: "axes", config: targets.Config{Target: "gaussian", Axes: []float64{1, 1, 3}}, chains: 4, steps: 10000},
	{name: "tiny axes", config: targets.Config{Target: "gaussian", Axes: []float64{1e-20, 2e-20}}, chains: 2, steps: 10000},
	{name: "preconditioned", config: targets.Config{Target: "student-t:df=10", Cov: correlated, ProposalCov: correlated}, chains: 4, steps: 10000},
	{name: "correlated proposal", config: targets.Config{Target: "gaussian", ProposalCov: banded(3, 0.7)}, chains: 4, steps: 10000},
	{name: "custom", config: config("custom:logpdf=-r^4", 3), chains: 2, steps: 10000},
	{name: "three decimals", config: gaussian(2), chains: 2, steps: 10000, round: decimals(3)},

	{name: "three decimals, d = 1", config: config("ball", 1), scale: 1, chains: 2, steps: 10000, round: decimals(3)},
	{name: "float32", config: gaussian(1), chains: 2, steps: 10000, round: func(x float64) float64 { return float64(float32(x)) }},
	{name: "three decimals, then rescaled", config: gaussian(1), chains: 2, steps: 10000,
		round: func(x float64) float64 { return decimals(3)(x*math.Pi+1)/math.Pi - 1/math.Pi }},
	{name: "float16", config: gaussian(1), chains: 2, steps: 10000, round: func(x float64) float64 {
		fraction, exponent := math.Frexp(x)
		return math.Ldexp(math.Round(math.Ldexp(fraction, 11)), exponent-11)
	}},
	{name: "nearly a line", config: targets.Config{Target: "gaussian", Cov: banded(2, 1-1e-10), ProposalCov: banded(2, 1-1e-10)}, chains: 2, steps: 10000},
	{name: "unknown scale", config: gaussian(5), scale: 0.7, chains: 2, steps: 10000, hideScale: true},
	{name: "unknown scales", config: gaussian(2), scale: 1, chains: 3, steps: 5000, hideScale: true,
		jump: func(c *testChain, y []float64) { times(1+0.5*float64(c.index))(c, y) }},
	{name: "stacked with no label", config: gaussian(2), chains: 64, steps: 400, rearrange: stacked},
	{name: "gamma", config: config("iid-gamma:shape=2", 3), scale: 1.3, chains: 4, steps: 10000},
	{name: "uniform, three decimals", config: config("iid-uniform", 4), scale: 0.5, chains: 2, steps: 10000, round: decimals(3)},
	{name: "any sampler, thinned", config: gaussian(5), chains: 4, steps: 10000, keep: every(10), anySampler: true},
	{name: "any sampler, beta", config: config("iid-beta:a=2,b=5", 2), scale: 0.25, chains: 2, steps: 10000, anySampler: true},
}

var unjudgeable = []setting{
	{name: "short", config: gaussian(10), chains: 4, steps: 200},
	{name: "unequal, stacked with no label", config: gaussian(20), chains: 200, steps: 400, rearrange: func(chains [][][]float64) [][][]float64 {
		for i := range chains {
			chains[i] = chains[i][i:]
		}
		return stacked(chains)
	}},
	{name: "many, very short", config: gaussian(1), chains: 500, steps: 10},
	{name: "one far start for all", config: gaussian(3), scale: 1, chains: 8, steps: 500, start: []float64{100, 100, 100}},
	{name: "one decimal", config: gaussian(1), chains: 2, steps: 10000, round: decimals(1)},
	{name: "one decimal, in float32", config: gaussian(1), chains: 2, steps: 10000,
		round: func(x float64) float64 { return float64(float32(decimals(1)(x))) }},
	{name: "two decimals across a thin ridge", config: targets.Config{Target: "gaussian", Cov: banded(3, 0.9999), ProposalCov: banded(3, 0.9999)},
		chains: 2, steps: 10000, round: decimals(2)},
	{name: "two decimals across a thin proposal", config: targets.Config{Target: "gaussian", ProposalCov: banded(3, 0.9999)},
		scale: 2, chains: 2, steps: 10000, round: decimals(2)},
	{name: "short, unknown scale", config: gaussian(3), chains: 2, steps: 300, hideScale: true},
	{name: "far start, unknown scale", config: gaussian(3), scale: 1, chains: 2, steps: 500, start: []float64{100, 100, 100}, hideScale: true},
	{name: "funnel", config: config("funnel", 5), scale: 1, chains: 2, steps: 5000},
	{name: "rosenbrock", config: config("rosenbrock", 2), scale: 0.5, chains: 2, steps: 5000},
	{name: "radial-exponential, d = 30", config: config("radial-exponential", 30), chains: 4, steps: 10000},
	{name: "mixture, wide peak", config: config("mixture:p=1/d^2", 10), scale: 7.5, chains: 4, steps: 10000},
	{name: "mixture, narrow peak", config: config("mixture:p=1/d^2", 10), scale: 0.75, chains: 2, steps: 10000},
}

func TestCorrectChainsPass(t *testing.T) {
	for _, s := range wellMixed[:testenv.Effort(1, len(wellMixed), len(wellMixed))] {
		if r := s.auditor(t)(0); r.Verdict != compare.Pass {
			t.Errorf("%s: %v %v %v", s.name, r.Verdict, r.Doubts, r.Cause)
		}
	}
}

func TestCorrectChainsThatCannotBeJudgedAreInconclusive(t *testing.T) {
	for _, s := range unjudgeable[:testenv.Effort(3, len(unjudgeable), len(unjudgeable))] {
		if r := s.auditor(t)(0); r.Verdict != compare.Inconclusive || len(r.Doubts) == 0 {
			t.Errorf("%s: %v %v", s.name, r.Verdict, r.Cause)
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
		c := countOutcomes(t, s.name, *seedCount, s.auditor(t))
		if c.hasTooManyAlarms() || tooMany(c.seeds-c.pass, c.seeds, 0.01) || tooMany(max(c.earMissed, c.esjdMissed), c.pass, 0.05) {
			t.Error(s.name)
		}
	}
}

func TestUnjudgeableChainsNeitherFailNorPass(t *testing.T) {
	testenv.Long(t)
	for _, s := range unjudgeable {
		if c := countOutcomes(t, s.name, *seedCount, s.auditor(t)); c.hasTooManyAlarms() || c.pass > 0 {
			t.Error(s.name)
		}
	}
}
