package compare_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// hastings returns a step whose proposal moves y in place, and gives the log of its Hastings ratio.
func hastings(walk *targets.Walk, propose func(rng *rand.Rand, y []float64) float64) sampler.Step {
	y := make([]float64, walk.Dim())
	return func(rng *rand.Rand, x []float64) {
		copy(y, x)
		if correction := propose(rng, y); math.Log(rng.Float64()) < walk.LogDensity(y)-walk.LogDensity(x)+correction {
			copy(x, y)
		}
	}
}

func checkVerdict(t *testing.T, name string, err error, want string) {
	t.Helper()
	if got := fmt.Sprint(err); !strings.Contains(got, want) {
		t.Errorf("%s: got %s, want %s", name, got, want)
	}
}

func TestSamplerSeesTheDirectionsOfJumps(t *testing.T) {
	const rho, scale = 0.3, 1.7
	cov, rest := [][]float64{{1, rho}, {rho, 1}}, math.Sqrt(1-rho*rho)
	ellipse := newCell(t, targets.Config{Target: "gaussian", Cov: cov, ProposalCov: cov}, scale)
	for name, c := range map[string]struct {
		cell targets.Cell
		jump func(a, b float64) (float64, float64)
		want string
	}{
		"the lower factor": {ellipse, func(a, b float64) (float64, float64) { return a, rho*a + rest*b }, "<nil>"},
		"its transpose":    {ellipse, func(a, b float64) (float64, float64) { return a + rho*b, rest * b }, "wrong-shape"},
		"one diagonal of a sphere": {sphere(t, "gaussian", 2, scale), func(a, b float64) (float64, float64) {
			along := math.Copysign(math.Hypot(a, b), a) / math.Sqrt2
			return along, along
		}, "wrong-shape"},
	} {
		step := hastings(c.cell.Walk, func(rng *rand.Rand, y []float64) float64 {
			a, b := c.jump(scale*rng.NormFloat64(), scale*rng.NormFloat64())
			y[0], y[1] = y[0]+a, y[1]+b
			return 0
		})
		checkVerdict(t, name, compare.Sampler(t.Context(), c.cell, step, experiment.Options{Chains: 4096, Steps: 24}), c.want)
	}
}

func TestSamplerTakesOneWithState(t *testing.T) {
	m := correctMetropolis()
	for want, stale := range map[string]bool{"<nil>": false, "fail": true} {
		m.staleCache = stale
		options := experiment.Options{Chains: 2048, Steps: 16, NewChain: m.newChain}
		checkVerdict(t, "a cached density", compare.Sampler(t.Context(), sphere(t, "gaussian", faultDim, faultScale), nil, options), want)
	}
}

func TestAnySamplerAsksOnlyThatTheTargetIsKept(t *testing.T) {
	normal, gamma := sphere(t, "gaussian", 3, 1).Walk, sphere(t, "iid-gamma:shape=2", 3, 1).Walk
	langevin := func(rng *rand.Rand, y []float64) (correction float64) {
		const h = 0.8
		for i, x := range y {
			y[i] = x - h*x/2 + math.Sqrt(h)*rng.NormFloat64()
			forth, back := y[i]-x+h*x/2, x-y[i]+h*y[i]/2
			correction += (forth*forth - back*back) / (2 * h)
		}
		return correction
	}
	onLogScale := func(jacobian float64) sampler.Step {
		return hastings(gamma, func(rng *rand.Rand, y []float64) (correction float64) {
			for i := range y {
				z := rng.NormFloat64()
				y[i], correction = y[i]*math.Exp(z), correction+jacobian*z
			}
			return correction
		})
	}
	eachCoordinate := func(walk *targets.Walk, move func(rng *rand.Rand, x float64) float64) sampler.Step {
		return hastings(walk, func(rng *rand.Rand, y []float64) float64 {
			for i := range y {
				y[i] = move(rng, y[i])
			}
			return 0
		})
	}
	for name, c := range map[string]struct {
		walk *targets.Walk
		step sampler.Step
		want string
	}{
		"MALA":                      {normal, hastings(normal, langevin), "<nil>"},
		"MALA with no accept step":  {normal, func(rng *rand.Rand, x []float64) { langevin(rng, x) }, "fail"},
		"a log-scale walk":          {gamma, onLogScale(1), "<nil>"},
		"the same with no Jacobian": {gamma, onLogScale(0), "fail"},
		"reflecting":                {gamma, eachCoordinate(gamma, func(rng *rand.Rand, x float64) float64 { return math.Abs(x + rng.NormFloat64()) }), "<nil>"},
		"redrawing": {gamma, eachCoordinate(gamma, func(rng *rand.Rand, x float64) float64 {
			for {
				if y := x + rng.NormFloat64(); y > 0 {
					return y
				}
			}
		}), "fail"},
		"a sweep, which is not reversible": {normal, func(rng *rand.Rand, x []float64) {
			copy(x, x[1:])
			x[2] = rng.NormFloat64()
		}, "<nil>"},
		"never moving":      {normal, func(*rand.Rand, []float64) {}, "never moves"},
		"hardly moving":     {normal, eachCoordinate(normal, func(rng *rand.Rand, x float64) float64 { return x + 1e-6*rng.NormFloat64() }), "moves so little"},
		"one is left out":   {normal, func(rng *rand.Rand, x []float64) { x[0], x[2] = rng.NormFloat64(), rng.NormFloat64() }, "never changes coordinate 2"},
		"only the sign":     {normal, func(rng *rand.Rand, x []float64) { x[rng.IntN(3)] *= -1 }, "inconclusive"},
		"leaving the range": {gamma, func(_ *rand.Rand, x []float64) { x[slices.Index(x, slices.Min(x))] -= 0.01 }, "fail"},
		"no step":           {normal, nil, "step is nil"},
		"no walk":           {nil, func(*rand.Rand, []float64) {}, "no walk"},
	} {
		checkVerdict(t, name, compare.AnySampler(t.Context(), c.walk, c.step, experiment.Options{Chains: 20_000}), c.want)
	}
}

func TestPosteriorJudgesASamplerOnItsOwnModel(t *testing.T) {
	// A standard normal mean is seen once, with unit noise. Its posterior has a variance of ½.
	rows := func(count int, variance float64) (before, after [][]float64) {
		rng := rand.New(rand.NewPCG(1, 2))
		for range count {
			mean := rng.NormFloat64()
			y := mean + rng.NormFloat64()
			drawn := y/2 + math.Sqrt(variance)*rng.NormFloat64()
			before, after = append(before, []float64{mean, -(y - mean) * (y - mean)}), append(after, []float64{drawn, -(y - drawn) * (y - drawn)})
		}
		return before, after
	}
	names := []string{"mean", "loglik"}
	before, after := rows(4000, 0.5)
	_, narrow := rows(4000, 0.25)
	for name, c := range map[string]struct {
		before, after [][]float64
		names         []string
		want          string
	}{
		"correct":        {before, after, nil, "<nil>"},
		"too narrow":     {before, narrow, names, "fail: your model: wrong-target"},
		"few rows":       {before[:20], after[:20], names, "times as many rows"},
		"no rows":        {nil, nil, nil, "before: it is empty"},
		"a row short":    {before, after[1:], names, "after: it has 3999 rows"},
		"a column short": {before[:1], [][]float64{{1}}, names, "after: row 1 has 1 columns"},
		"not a number":   {[][]float64{{math.NaN()}}, [][]float64{{1}}, nil, "before: row 1 has a number that is not finite"},
		"a name short":   {before, after, names[:1], "1 names for 2 columns"},
	} {
		checkVerdict(t, name, compare.Posterior(t.Context(), c.before, c.after, c.names), c.want)
	}
}
