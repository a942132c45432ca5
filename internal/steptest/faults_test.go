package steptest

import (
	"cmp"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
	"github.com/rwmsim/rwmsim/targets"
)

var seedCount = flag.Int("seeds", 100, "audits of each fault in the long tests")

type setting = testchain.Setting

type fault struct {
	setting
	want Fault
	// reportedDim is the dimension of the input that once got the wrong verdict or cause, if there was one.
	reportedDim int
}

// transposedFactor draws with the upper Cholesky factor of a matrix with one correlation.
func transposedFactor(i, j int, rho float64) func(*testchain.Chain, []float64) {
	return func(c *testchain.Chain, y []float64) {
		for k := range y {
			y[k] = c.Scale * c.Jumps.NormFloat64()
		}
		y[i], y[j] = y[i]+rho*y[j], math.Sqrt(1-rho*rho)*y[j]
	}
}

func eachCoordinate(draw func(rng *rand.Rand) float64) func(*testchain.Chain, []float64) {
	return func(c *testchain.Chain, y []float64) {
		for i := range y {
			y[i] = c.Scale * draw(c.Jumps)
		}
	}
}

// commonFactor takes a share of each coordinate's variance from one draw, with signs that repeat.
func commonFactor(share float64, signs ...float64) func(*testchain.Chain, []float64) {
	return func(c *testchain.Chain, y []float64) {
		common := c.Scale * math.Sqrt(share) * c.Jumps.NormFloat64()
		for k := range y {
			y[k] = math.Sqrt(1-share)*y[k] + signs[k%len(signs)]*common
		}
	}
}

func uniform(rng *rand.Rand) float64 { return 2*rng.Float64() - 1 }

func studentT5(rng *rand.Rand) float64 {
	return rng.NormFloat64() / math.Sqrt(testchain.Squares([]float64{
		rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(),
	})/5)
}

func redrawInside(c *testchain.Chain, y []float64) {
	for to := make([]float64, len(y)); ; c.Walk.Jump(c.Jumps, y, c.Scale) {
		for i := range y {
			to[i] = c.X[i] + y[i]
		}
		if c.Walk.LogDensity(to) > math.Inf(-1) {
			return
		}
	}
}

// faults are about 100,000 rows, by default on the Gaussian near its best scale. Those that concern
// particular coordinates or chains are put at i and j, where i < j.
func faults(dim, i, j int) []fault {
	const thinned = 50_000
	d, pair := float64(dim), testchain.Matrix(dim, map[[2]int]float64{{i, j}: 0.5})
	scale := 2.3 / math.Sqrt(d+0.5)
	if math.Abs(math.Log(scale)) < 0.3 { // or the scale and its square would hardly differ
		scale = 0.7
	}
	all := []fault{
		{setting{Name: "transposed factor", Config: targets.Config{Cov: pair, ProposalCov: pair}, Jump: transposedFactor(i, j, 0.5)},
			WrongShape, 2},
		{setting{Name: "swapped scales", Config: targets.Config{ProposalCov: testchain.Matrix(dim, map[[2]int]float64{{i, i}: 1.25, {j, j}: 0.78})},
			Jump: func(_ *testchain.Chain, y []float64) { y[i], y[j] = y[j], y[i] }}, WrongShape, 2},
		{setting{Name: "variances 1.44 and 0.69", Target: testchain.NormalWithVariances(i, 1.44, j, 0.69)}, WrongTarget, 10},
		{setting{Name: "a correlation of 0.3", Target: testchain.NormalWithCorrelation(i, j, 0.3)}, WrongTarget, 10},
		{setting{Name: "stacked copies", Chains: 1, Steps: 10_000, Rearrange: func(one [][][]float64) [][][]float64 {
			return testchain.Stacked(slices.Repeat(one, 4))
		}}, NotIndependent, 3},
		{setting{Name: "reseeded", Chains: 1, Steps: 100_000, Jump: func(c *testchain.Chain, _ []float64) {
			if c.Step%10_000 == 0 {
				c.Jumps, c.Coins = random.New(5, "jumps", 0), random.New(5, "coins", 0)
			}
		}}, NotIndependent, 10},
		{setting{Name: "endless adaptation", Jump: func(c *testchain.Chain, _ []float64) {
			c.Scale *= math.Exp(-0.05 * 0.2631)
			if c.Moved {
				c.Scale *= math.Exp(0.05)
			}
		}}, Adapting, 10},
		{setting{Name: "always accepts", Accept: func(*testchain.Chain, float64) bool { return true }}, AlwaysAccepts, 3},
		{setting{Name: "uniform jumps", Scale: 1.5 * scale, Jump: eachCoordinate(uniform)},
			WrongProposal, 3},
		{setting{Name: "independent t jumps", Config: targets.Config{Proposal: "student-t:df=5"}, Scale: 0.75 * scale, Jump: eachCoordinate(studentT5)},
			WrongProposal, 3},
		{setting{Name: "Barker's rule", Accept: func(c *testchain.Chain, logRatio float64) bool {
			return c.Coins.Float64() < 1/(1+math.Exp(-logRatio))
		}}, WrongAcceptance, 3},
		{setting{Name: "redraws at the boundary", Config: targets.Config{Target: "ball"}, Scale: 0.5 / d, Jump: redrawInside}, Redraws, 1},
		{setting{Name: "one stuck chain", Accept: func(c *testchain.Chain, logRatio float64) bool {
			return (c.Index != i%4 || c.Step < 600*i) && testchain.MetropolisRule(c, logRatio)
		}}, StuckChain, 3},

		{setting: setting{Name: "scale 10% high", Jump: testchain.Times(1.1)}, want: WrongScale},
		{setting: setting{Name: "scale 10% low", Jump: testchain.Times(0.9)}, want: WrongScale},
		{setting: setting{Name: "one chain at its own scale", Jump: func(c *testchain.Chain, y []float64) {
			if c.Index == j%4 {
				testchain.Times(1.3)(c, y)
			}
		}}, want: WrongScale},
		{setting: setting{Name: "scale taken as a variance", Jump: testchain.Times(1 / math.Sqrt(scale))}, want: Variance},
		{setting: setting{Name: "variance taken as the scale", Jump: testchain.Times(scale)}, want: Variance},
		{setting: setting{Name: "tuning left in", Jump: func(c *testchain.Chain, y []float64) {
			testchain.Times(1-0.8*max(1-float64(c.Step)/2000, 0))(c, y)
		}}, want: Adapting},
		{setting: setting{Name: "thinned by 2", Keep: testchain.Every(2), Steps: thinned}, want: Thinning},
		{setting: setting{Name: "thinned by 7", Keep: testchain.Every(7), Steps: thinned}, want: Thinning},
		{setting: setting{Name: "thinned by 50", Keep: testchain.Every(50), Steps: thinned}, want: Thinning},
		{setting: setting{Name: "thinned by 3, scale unknown", Keep: testchain.Every(3), Steps: thinned, HideScale: true}, want: Thinning},
		{setting: setting{Name: "uniform jumps, scale unknown", HideScale: true, Scale: 1.5 * scale, Jump: eachCoordinate(uniform)}, want: WrongProposal},
		{setting: setting{Name: "rejections dropped", Keep: func(_ int, moved bool) bool { return moved }}, want: DroppedRejections},
		{setting: setting{Name: "one coordinate at a time", Jump: func(c *testchain.Chain, y []float64) {
			k := c.Jumps.IntN(dim)
			clear(y[:k])
			clear(y[k+1:])
		}}, want: OneCoordinate},
		{setting: setting{Name: "half the coordinates at a time", Jump: func(c *testchain.Chain, y []float64) {
			clear([][]float64{y[:dim/2], y[dim/2:]}[c.Jumps.IntN(2)])
		}}, want: OneCoordinate},
		{setting: setting{Name: "correlations of the wrong sign", Config: targets.Config{ProposalCov: testchain.Banded(dim, 0.7)},
			Jump: func(_ *testchain.Chain, y []float64) {
				for k := 0; k < dim; k += 2 {
					y[k] = -y[k]
				}
			}}, want: WrongShape},
		{setting: setting{Name: "jumps of one size", Jump: eachCoordinate(func(rng *rand.Rand) float64 { return math.Copysign(1, uniform(rng)) })},
			want: NotIndependent}, // the same jumps come again, and are not to be excused as rounding
		{setting: setting{Name: "every pair of jumps slightly correlated", Jump: commonFactor(0.5/d, 1)}, want: WrongShape},
		// These signs cancel under equal weights, so only learnt ones can find it.
		{setting: setting{Name: "correlations of mixed sign", Jump: commonFactor(0.85/d, 1, 1, -1, -1)}, want: WrongShape},
		{setting: setting{Name: "chains that lean opposite ways", Jump: func(c *testchain.Chain, y []float64) {
			factor := []float64{1.2, 1 / 1.2}[c.Index%2]
			y[i], y[j] = y[i]*factor, y[j]/factor
		}}, want: WrongShape},
		{setting: setting{Name: "every mean slightly off", Target: func(x []float64) float64 { return 0.1*floats.Sum(x) - testchain.Squares(x)/2 }},
			want: WrongTarget},
		{setting: setting{Name: "shared jumps", SameJumps: true}, want: NotIndependent},
		{setting: setting{Name: "shared acceptance draws", SameCoins: true}, want: NotIndependent},
		{setting: setting{Name: "one seed and start", SameJumps: true, SameCoins: true, Start: make([]float64, dim)}, want: NotIndependent},
		{setting: setting{Name: "target 10% too wide", Target: func(x []float64) float64 { return -testchain.Squares(x) / 2 / 1.21 }}, want: WrongTarget},
		{setting: setting{Name: "one mean off by 0.5", Target: testchain.NormalWithMean(j, 0.5)}, want: WrongTarget},
		{setting: setting{Name: "one mean off by 20", Target: testchain.NormalWithMean(i, 20)}, want: WrongTarget},
		{setting: setting{Name: "a tail cut at 2", Start: make([]float64, dim), Target: func(x []float64) float64 {
			if x[j] > 2 {
				return math.Inf(-1)
			}
			return -testchain.Squares(x) / 2
		}}, want: WrongTarget},
		{setting: setting{Name: "a threshold on (0.3, 1)", Accept: func(c *testchain.Chain, logRatio float64) bool {
			return 0.3+0.7*c.Coins.Float64() < math.Exp(logRatio)
		}}, want: WrongAcceptance},
		{setting: setting{Name: "a fifth of acceptances lost", Accept: func(c *testchain.Chain, logRatio float64) bool {
			return testchain.MetropolisRule(c, logRatio) && c.Coins.Float64() < 0.8
		}}, want: WrongAcceptance},
	}
	for k := range all {
		s := &all[k].setting
		s.Config.Target, s.Config.Dim = cmp.Or(s.Config.Target, "gaussian"), dim
		if s.Target == nil && s.Config.Target == "gaussian" && s.Config.Cov == nil {
			s.Target = testchain.NormalWithMean(0, 0) // quicker than the walk's own
		}
		s.Scale, s.Chains, s.Steps = cmp.Or(s.Scale, scale), cmp.Or(s.Chains, 4), cmp.Or(s.Steps, 25_000)
	}
	return all
}

// test makes the fault's chains, and tests their steps.
func (f fault) test(t *testing.T, seed uint64) Result {
	c := Claim{Walk: newWalk(t, f.Config), Scale: f.Scale, Alpha: alpha, Seed: seed}
	for _, rows := range f.Simulate(targets.Cell{Walk: c.Walk, Scale: c.Scale}, seed) {
		c.Sequences = append(c.Sequences, rowSteps(rows))
	}
	if f.HideScale {
		c.Scale = 0
	}
	r, err := Metropolis(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// rowSteps is a chain as a [Sequence].
type rowSteps [][]float64

func (r rowSteps) Len() int                        { return len(r) - 1 }
func (r rowSteps) Step(t int) (from, to []float64) { return stepBetween(r[t], r[t+1]) }

func TestFaultsInOneStepFromEachExactDrawFailWithTheirCause(t *testing.T) {
	for _, name := range []string{
		"transposed factor", "variances 1.44 and 0.69", "always accepts", "Barker's rule", "redraws at the boundary", "scale 10% low",
	}[:testenv.Effort(1, 3, 6)] {
		f := faultNamed(t, name, 3, 0, 2)
		walk := newWalk(t, f.Config)
		chain, step := f.NewChain(targets.Cell{Walk: walk, Scale: f.Scale}, 0, 0)
		oneStep := stateless(func(_ *rand.Rand, x []float64) {
			chain.X = x
			step()
		})
		if r := testWalk(t, walk, f.Scale, oneStep.paths(walk, f.Steps, 1, 0)); r.Cause.Fault != f.want {
			t.Errorf("%s: %v", name, r.Cause)
		}
	}
}

func TestReportedFaultsFailWithTheirCause(t *testing.T) {
	for k, f := range faults(2, 0, 1)[:testenv.Effort(2, 13, 13)] {
		f = faults(f.reportedDim, 0, min(1, f.reportedDim-1))[k]
		if r := f.test(t, 0); r.Cause.Fault != f.want {
			t.Errorf("%s: %v", f.Name, r.Cause)
		}
	}
}

func faultNamed(t *testing.T, name string, dim, i, j int) fault {
	all := faults(dim, i, j)
	k := slices.IndexFunc(all, func(f fault) bool { return f.Name == name })
	if k < 0 {
		t.Fatal("no fault is named", name)
	}
	return all[k]
}

func TestCauseSaysWhereTheFaultShows(t *testing.T) {
	for name, want := range map[string]string{
		"a correlation of 0.3": "correlation between coordinate 2 and coordinate 4 is too high", "one stuck chain": "Chain 2 is stuck from draw",
		"one chain at its own scale": "that of chain 4", "thinned by 2": "by about 2", "chains that lean opposite ways": "The jumps of chain",
	} {
		f := faultNamed(t, name, 4, 1, 3)
		f.Steps = 6000
		if r := f.test(t, 0); r.Cause.Fault != f.want || !strings.Contains(r.Cause.Text, want) {
			t.Errorf("%s: got %v, want %q", name, r.Cause, want)
		}
	}
}

// In 30 dimensions any one mean or correlation hardly shows these, and the pooled tests must.
func TestErrorsThatAreSpreadThinlyFail(t *testing.T) {
	isPooledAndRejected := func(t Test) bool { return t.Rejected && t.Pooled != "" }
	for _, name := range []string{"every pair of jumps slightly correlated", "correlations of mixed sign", "every mean slightly off"}[:testenv.Effort(1, 3, 3)] {
		f := faultNamed(t, name, 30, 1, 3)
		f.Steps = 10_000
		if r := f.test(t, 0); r.Cause.Fault != f.want || !slices.ContainsFunc(r.Tests, isPooledAndRejected) {
			t.Errorf("%s: got %v", name, r.Cause)
		}
	}
}

// Each seed has its own dimension and positions.
func TestFaultsFailAtAnyDimensionAndPosition(t *testing.T) {
	testenv.Long(t)
	dims := []int{2, 30, 3, 20, 5, 10}
	for k, f := range faults(2, 0, 1) {
		t.Run(f.Name, func(t *testing.T) {
			seeds, failed, named := *seedCount, 0, 0
			if f.reportedDim == 0 { // these are gross
				seeds = min(seeds, len(dims))
			}
			for seed := range uint64(seeds) {
				dim := dims[seed%uint64(len(dims))]
				positions := random.New(seed, "positions", k).Perm(dim)[:2]
				r := faults(dim, slices.Min(positions), slices.Max(positions))[k].test(t, seed)
				if r.Tests.Rejected() {
					failed++
				}
				if r.Cause.Fault == f.want {
					named++
				} else {
					t.Logf("seed %d, d = %d: %v", seed, dim, r.Cause)
				}
			}
			t.Logf("of %d seeds, %d failed and %d named the cause", seeds, failed, named)
			if 100*failed < 95*seeds || tooMany(failed-named, failed, 0.05) {
				t.Fail()
			}
		})
	}
}
