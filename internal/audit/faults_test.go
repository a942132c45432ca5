package audit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/targets"
)

type fault struct {
	setting
	want steptest.Fault
	// reportedDim is the dimension of the input that once got the wrong verdict or cause, if there was one.
	reportedDim int
}

func normalWithVariances(i int, first float64, j int, second float64) func(x []float64) float64 {
	return func(x []float64) float64 {
		return -(squares(x) + x[i]*x[i]*(1/first-1) + x[j]*x[j]*(1/second-1)) / 2
	}
}

func normalWithCorrelation(i, j int, rho float64) func(x []float64) float64 {
	return func(x []float64) float64 {
		rest := x[j] - rho*x[i]
		return -(squares(x) - x[j]*x[j] + rest*rest/(1-rho*rho)) / 2
	}
}

func normalWithMean(i int, mean float64) func(x []float64) float64 {
	return func(x []float64) float64 { return -squares(x)/2 + mean*x[i] }
}

// transposedFactor draws with the upper Cholesky factor of a matrix with one correlation.
func transposedFactor(i, j int, rho float64) func(*testChain, []float64) {
	return func(c *testChain, y []float64) {
		for k := range y {
			y[k] = c.scale * c.jumps.NormFloat64()
		}
		y[i], y[j] = y[i]+rho*y[j], math.Sqrt(1-rho*rho)*y[j]
	}
}

func eachCoordinate(draw func(rng *rand.Rand) float64) func(*testChain, []float64) {
	return func(c *testChain, y []float64) {
		for i := range y {
			y[i] = c.scale * draw(c.jumps)
		}
	}
}

// commonFactor takes a share of each coordinate's variance from one draw, with signs that repeat.
func commonFactor(share float64, signs ...float64) func(*testChain, []float64) {
	return func(c *testChain, y []float64) {
		common := c.scale * math.Sqrt(share) * c.jumps.NormFloat64()
		for k := range y {
			y[k] = math.Sqrt(1-share)*y[k] + signs[k%len(signs)]*common
		}
	}
}

func uniform(rng *rand.Rand) float64 { return 2*rng.Float64() - 1 }

func studentT5(rng *rand.Rand) float64 {
	return rng.NormFloat64() / math.Sqrt(squares([]float64{
		rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(),
	})/5)
}

func redrawInside(c *testChain, y []float64) {
	for to := make([]float64, len(y)); ; c.walk.Jump(c.jumps, y, c.scale) {
		for i := range y {
			to[i] = c.x[i] + y[i]
		}
		if c.walk.LogDensity(to) > math.Inf(-1) {
			return
		}
	}
}

// faults are about 100,000 rows, by default on the Gaussian near its best scale. Those that concern
// particular coordinates or chains are put at i and j, where i < j.
func faults(dim, i, j int) []fault {
	const thinned = 50_000
	d, pair := float64(dim), matrix(dim, map[[2]int]float64{{i, j}: 0.5})
	scale := 2.3 / math.Sqrt(d+0.5)
	if math.Abs(math.Log(scale)) < 0.3 { // or the scale and its square would hardly differ
		scale = 0.7
	}
	all := []fault{
		{setting{name: "transposed factor", config: targets.Config{Cov: pair, ProposalCov: pair}, jump: transposedFactor(i, j, 0.5)},
			steptest.WrongShape, 2},
		{setting{name: "swapped scales", config: targets.Config{ProposalCov: matrix(dim, map[[2]int]float64{{i, i}: 1.25, {j, j}: 0.78})},
			jump: func(_ *testChain, y []float64) { y[i], y[j] = y[j], y[i] }}, steptest.WrongShape, 2},
		{setting{name: "variances 1.44 and 0.69", target: normalWithVariances(i, 1.44, j, 0.69)}, steptest.WrongTarget, 10},
		{setting{name: "a correlation of 0.3", target: normalWithCorrelation(i, j, 0.3)}, steptest.WrongTarget, 10},
		{setting{name: "stacked copies", chains: 1, steps: 10_000, rearrange: func(one [][][]float64) [][][]float64 {
			return stacked(slices.Repeat(one, 4))
		}}, steptest.NotIndependent, 3},
		{setting{name: "reseeded", chains: 1, steps: 100_000, jump: func(c *testChain, _ []float64) {
			if c.step%10_000 == 0 {
				c.jumps, c.coins = random.New(5, "jumps", 0), random.New(5, "coins", 0)
			}
		}}, steptest.NotIndependent, 10},
		{setting{name: "endless adaptation", jump: func(c *testChain, _ []float64) {
			c.scale *= math.Exp(-0.05 * 0.2631)
			if c.moved {
				c.scale *= math.Exp(0.05)
			}
		}}, steptest.Adapting, 10},
		{setting{name: "always accepts", accept: func(*testChain, float64) bool { return true }}, steptest.AlwaysAccepts, 3},
		{setting{name: "uniform jumps", scale: 1.5 * scale, jump: eachCoordinate(uniform)},
			steptest.WrongProposal, 3},
		{setting{name: "independent t jumps", config: targets.Config{Proposal: "student-t:df=5"}, scale: 0.75 * scale, jump: eachCoordinate(studentT5)},
			steptest.WrongProposal, 3},
		{setting{name: "Barker's rule", accept: func(c *testChain, logRatio float64) bool {
			return c.coins.Float64() < 1/(1+math.Exp(-logRatio))
		}}, steptest.WrongAcceptance, 3},
		{setting{name: "redraws at the boundary", config: targets.Config{Target: "ball"}, scale: 0.5 / d, jump: redrawInside}, steptest.Redraws, 1},
		{setting{name: "one stuck chain", accept: func(c *testChain, logRatio float64) bool {
			return (c.index != i%4 || c.step < 600*i) && metropolisRule(c, logRatio)
		}}, steptest.StuckChain, 3},

		{setting: setting{name: "scale 10% high", jump: times(1.1)}, want: steptest.WrongScale},
		{setting: setting{name: "scale 10% low", jump: times(0.9)}, want: steptest.WrongScale},
		{setting: setting{name: "one chain at its own scale", jump: func(c *testChain, y []float64) {
			if c.index == j%4 {
				times(1.3)(c, y)
			}
		}}, want: steptest.WrongScale},
		{setting: setting{name: "scale taken as a variance", jump: times(1 / math.Sqrt(scale))}, want: steptest.Variance},
		{setting: setting{name: "variance taken as the scale", jump: times(scale)}, want: steptest.Variance},
		{setting: setting{name: "tuning left in", jump: func(c *testChain, y []float64) {
			times(1-0.8*max(1-float64(c.step)/2000, 0))(c, y)
		}}, want: steptest.Adapting},
		{setting: setting{name: "thinned by 2", keep: every(2), steps: thinned}, want: steptest.Thinning},
		{setting: setting{name: "thinned by 7", keep: every(7), steps: thinned}, want: steptest.Thinning},
		{setting: setting{name: "thinned by 50", keep: every(50), steps: thinned}, want: steptest.Thinning},
		{setting: setting{name: "thinned by 3, scale unknown", keep: every(3), steps: thinned, hideScale: true}, want: steptest.Thinning},
		{setting: setting{name: "uniform jumps, scale unknown", hideScale: true, scale: 1.5 * scale, jump: eachCoordinate(uniform)}, want: steptest.WrongProposal},
		{setting: setting{name: "rejections dropped", keep: func(_ int, moved bool) bool { return moved }}, want: steptest.DroppedRejections},
		{setting: setting{name: "one coordinate at a time", jump: func(c *testChain, y []float64) {
			k := c.jumps.IntN(dim)
			clear(y[:k])
			clear(y[k+1:])
		}}, want: steptest.OneCoordinate},
		{setting: setting{name: "half the coordinates at a time", jump: func(c *testChain, y []float64) {
			clear([][]float64{y[:dim/2], y[dim/2:]}[c.jumps.IntN(2)])
		}}, want: steptest.OneCoordinate},
		{setting: setting{name: "correlations of the wrong sign", config: targets.Config{ProposalCov: banded(dim, 0.7)},
			jump: func(_ *testChain, y []float64) {
				for k := 0; k < dim; k += 2 {
					y[k] = -y[k]
				}
			}}, want: steptest.WrongShape},
		{setting: setting{name: "jumps of one size", jump: eachCoordinate(func(rng *rand.Rand) float64 { return math.Copysign(1, uniform(rng)) })},
			want: steptest.NotIndependent}, // the same jumps come again, and are not to be excused as rounding
		{setting: setting{name: "every pair of jumps slightly correlated", jump: commonFactor(0.5/d, 1)}, want: steptest.WrongShape},
		// These signs cancel under equal weights, so only learnt ones can find it.
		{setting: setting{name: "correlations of mixed sign", jump: commonFactor(0.85/d, 1, 1, -1, -1)}, want: steptest.WrongShape},
		{setting: setting{name: "chains that lean opposite ways", jump: func(c *testChain, y []float64) {
			factor := []float64{1.2, 1 / 1.2}[c.index%2]
			y[i], y[j] = y[i]*factor, y[j]/factor
		}}, want: steptest.WrongShape},
		{setting: setting{name: "every mean slightly off", target: func(x []float64) float64 { return 0.1*floats.Sum(x) - squares(x)/2 }},
			want: steptest.WrongTarget},
		{setting: setting{name: "shared jumps", sameJumps: true}, want: steptest.NotIndependent},
		{setting: setting{name: "shared acceptance draws", sameCoins: true}, want: steptest.NotIndependent},
		{setting: setting{name: "one seed and start", sameJumps: true, sameCoins: true, start: make([]float64, dim)}, want: steptest.NotIndependent},
		{setting: setting{name: "target 10% too wide", target: func(x []float64) float64 { return -squares(x) / 2 / 1.21 }}, want: steptest.WrongTarget},
		{setting: setting{name: "one mean off by 0.5", target: normalWithMean(j, 0.5)}, want: steptest.WrongTarget},
		{setting: setting{name: "one mean off by 20", target: normalWithMean(i, 20)}, want: steptest.WrongTarget},
		{setting: setting{name: "a tail cut at 2", start: make([]float64, dim), target: func(x []float64) float64 {
			if x[j] > 2 {
				return math.Inf(-1)
			}
			return -squares(x) / 2
		}}, want: steptest.WrongTarget},
		{setting: setting{name: "a threshold on (0.3, 1)", accept: func(c *testChain, logRatio float64) bool {
			return 0.3+0.7*c.coins.Float64() < math.Exp(logRatio)
		}}, want: steptest.WrongAcceptance},
		{setting: setting{name: "a fifth of acceptances lost", accept: func(c *testChain, logRatio float64) bool {
			return metropolisRule(c, logRatio) && c.coins.Float64() < 0.8
		}}, want: steptest.WrongAcceptance},
	}
	for k := range all {
		s := &all[k].setting
		s.config.Target, s.config.Dim = cmp.Or(s.config.Target, "gaussian"), dim
		if s.target == nil && s.config.Target == "gaussian" && s.config.Cov == nil {
			s.target = normalWithMean(0, 0) // quicker than the walk's own
		}
		s.scale, s.chains, s.steps = cmp.Or(s.scale, scale), cmp.Or(s.chains, 4), cmp.Or(s.steps, 25_000)
	}
	return all
}

func TestReportedFaultsFailWithTheirCause(t *testing.T) {
	for k, f := range faults(2, 0, 1)[:testenv.Effort(2, 13, 13)] {
		f = faults(f.reportedDim, 0, min(1, f.reportedDim-1))[k]
		if r := f.auditor(t)(0); r.Verdict != compare.Fail || r.Cause.Fault != f.want {
			t.Errorf("%s: %v %v", f.name, r.Verdict, r.Cause)
		}
	}
}

func faultNamed(t *testing.T, name string, dim, i, j int) fault {
	all := faults(dim, i, j)
	k := slices.IndexFunc(all, func(f fault) bool { return f.name == name })
	if k < 0 {
		t.Fatal("no fault is named", name)
	}
	return all[k]
}

func TestCauseSaysWhereTheFaultShows(t *testing.T) {
	for name, want := range map[string]string{
		"a correlation of 0.3": "correlation between x2 and x4 is too high", "one stuck chain": "Chain 2 is stuck from draw",
		"one chain at its own scale": "that of chain 4", "thinned by 2": "by about 2", "chains that lean opposite ways": "The jumps of chain",
	} {
		f := faultNamed(t, name, 4, 1, 3)
		f.steps = 6000
		if r := f.auditor(t)(0); r.Cause.Fault != f.want || !strings.Contains(r.Cause.Text, want) {
			t.Errorf("%s: got %v, want %q", name, r.Cause, want)
		}
	}
}

// In 30 dimensions any one mean or correlation hardly shows these, and the pooled tests must.
func TestErrorsThatAreSpreadThinlyFail(t *testing.T) {
	isPooledAndRejected := func(t Test) bool { return t.Rejected && t.Group == Steps && t.place.Pooled != "" }
	for _, name := range []string{"every pair of jumps slightly correlated", "correlations of mixed sign", "every mean slightly off"}[:testenv.Effort(1, 3, 3)] {
		f := faultNamed(t, name, 30, 1, 3)
		f.steps = 10_000
		if r := f.auditor(t)(0); r.Cause.Fault != f.want || !slices.ContainsFunc(r.Tests, isPooledAndRejected) {
			t.Errorf("%s: got %v", name, r.Cause)
		}
	}
}

func TestAGrosslyWrongVarianceIsBlamedOnItsOwnCoordinate(t *testing.T) {
	s := setting{config: gaussian(3), scale: 1.4, chains: 2, steps: 10_000,
		target: normalWithVariances(1, 100, 2, 4), jump: func(_ *testChain, y []float64) { y[1], y[2] = 10*y[1], 2*y[2] }}
	if r := s.auditor(t)(0); !strings.Contains(r.Cause.Text, "variance in x2 is too high") {
		t.Errorf("got %v", r.Cause)
	}
}

// Each seed has its own dimension and positions.
func TestFaultsFailAtAnyDimensionAndPosition(t *testing.T) {
	testenv.Long(t)
	dims := []int{2, 30, 3, 20, 5, 10}
	for k, f := range faults(2, 0, 1) {
		t.Run(f.name, func(t *testing.T) {
			seeds, failed, named := *seedCount, 0, 0
			if f.reportedDim == 0 { // these are gross
				seeds = min(seeds, len(dims))
			}
			for seed := range uint64(seeds) {
				dim := dims[seed%uint64(len(dims))]
				positions := random.New(seed, "positions", k).Perm(dim)[:2]
				r := faults(dim, slices.Min(positions), slices.Max(positions))[k].auditor(t)(seed)
				if r.Verdict == compare.Fail {
					failed++
				}
				if r.Cause.Fault == f.want {
					named++
				} else {
					t.Logf("seed %d, d = %d: %v %v", seed, dim, r.Verdict, r.Cause)
				}
			}
			t.Logf("of %d seeds, %d failed and %d named the cause", seeds, failed, named)
			if 100*failed < 95*seeds || tooMany(failed-named, failed, 0.05) {
				t.Fail()
			}
		})
	}
}
