package compare_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

const faultDim, faultScale = 3, 1.39

// metropolis is a sampler for N(0, I) in parts, any of which a fault can replace.
type metropolis struct {
	logDensity func(x []float64) float64
	propose    func(rng *rand.Rand, y []float64)
	accepts    func(u, from, to float64) bool
	staleCache bool
}

func normalWithDeviation(deviation float64) func(x []float64) float64 {
	return func(x []float64) (sum float64) {
		for _, v := range x {
			sum -= v * v / (2 * deviation * deviation)
		}
		return sum
	}
}

func jumpEach(jump func(z float64) float64) func(rng *rand.Rand, y []float64) {
	return func(rng *rand.Rand, y []float64) {
		for i := range y {
			y[i] += jump(rng.NormFloat64())
		}
	}
}

func correctMetropolis() metropolis {
	return metropolis{
		logDensity: normalWithDeviation(1),
		propose:    jumpEach(func(z float64) float64 { return faultScale * z }),
		accepts:    func(u, from, to float64) bool { return math.Log(u) < to-from },
	}
}

func (m metropolis) newChain(start []float64) sampler.Step {
	y, cached := make([]float64, len(start)), m.logDensity(start)
	return func(rng *rand.Rand, x []float64) {
		copy(y, x)
		m.propose(rng, y)
		if proposed := m.logDensity(y); m.accepts(rng.Float64(), cached, proposed) {
			copy(x, y)
			if !m.staleCache {
				cached = proposed
			}
		}
	}
}

var faults = map[string]func(m *metropolis){
	"a scale 1% off": func(m *metropolis) { m.propose = jumpEach(func(z float64) float64 { return 1.01 * faultScale * z }) },
	"a variance used as the deviation": func(m *metropolis) {
		m.propose = jumpEach(func(z float64) float64 { return faultScale * faultScale * z })
	},
	"Barker's rule": func(m *metropolis) {
		m.accepts = func(u, from, to float64) bool { return u < 1/(1+math.Exp(from-to)) }
	},
	"the threshold's sign flipped": func(m *metropolis) {
		m.accepts = func(u, from, to float64) bool { return -math.Log(u) < to-from }
	},
	"a ratio of log densities": func(m *metropolis) { m.accepts = func(u, from, to float64) bool { return u < to/from } },
	"a uniform threshold on (0.3, 1)": func(m *metropolis) {
		m.accepts = func(u, from, to float64) bool { return math.Log(0.3+0.7*u) < to-from }
	},
	"one-sided steps":        func(m *metropolis) { m.propose = jumpEach(func(z float64) float64 { return faultScale * math.Abs(z) }) },
	"a stale cached density": func(m *metropolis) { m.staleCache = true },
	"one coordinate at a time": func(m *metropolis) {
		m.propose = func(rng *rand.Rand, y []float64) { y[rng.IntN(len(y))] += faultScale * rng.NormFloat64() }
	},
	"a target 2% too wide": func(m *metropolis) { m.logDensity = normalWithDeviation(1.02) },
	"never moving":         func(m *metropolis) { m.accepts = func(_, _, _ float64) bool { return false } },
}

// failures counts the seeds on which a sampler fails at the default effort.
func failures(t *testing.T, m metropolis, seeds int) (failed int) {
	cells, least := []targets.Cell{sphere(t, "gaussian", faultDim, faultScale)}, math.Inf(1)
	overSeeds(t, seeds, experiment.Options{NewChain: m.newChain}, cells, func(report compare.Report) {
		if report.Verdict == compare.Fail {
			failed++
		}
		least = min(least, max(math.Abs(report.Outcomes[0].EAR.Z), math.Abs(report.Outcomes[0].ESJD.Z)))
	})
	t.Logf("failed on %d of %d seeds; the larger |z| was at least %.1f", failed, seeds, least)
	return failed
}

func TestFaultySamplersFail(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under emulation")
	}
	seeds := testenv.Effort(1, 1, 100)
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := correctMetropolis()
			fault(&m)
			if failed := failures(t, m, seeds); 100*failed < 99*seeds {
				t.Errorf("it failed on only %d of %d seeds", failed, seeds)
			}
		})
	}
	t.Run("and a correct one does not", func(t *testing.T) {
		// Two failures in 100 have a chance of 0.5%.
		if failed := failures(t, correctMetropolis(), seeds); 100*failed > seeds {
			t.Errorf("it failed on %d of %d seeds", failed, seeds)
		}
	})
}

// On a sphere Theorem 1 holds for jumps in any direction, so Run needs an ellipse to show a fault in that.
func TestAnEllipseShowsJumpsThatKeepToOneAxis(t *testing.T) {
	for _, c := range []struct {
		axes []float64
		want compare.Verdict
	}{{[]float64{1, 1}, compare.Pass}, {[]float64{1, 3}, compare.Fail}} {
		cell, y := newCell(t, targets.Config{Target: "gaussian", Axes: c.axes}, 2), make([]float64, 2)
		step := func(rng *rand.Rand, x []float64) {
			cell.Walk.Jump(rng, y, cell.Scale)
			y[0], y[1] = x[0]+math.Copysign(math.Hypot(y[0], y[1]), y[0]), x[1]
			if math.Log(rng.Float64()) < cell.Walk.LogDensity(y)-cell.Walk.LogDensity(x) {
				copy(x, y)
			}
		}
		options := experiment.Options{Chains: 4096, Steps: 16, NewChain: func([]float64) sampler.Step { return step }}
		if got := run(t, options, cell); got.Verdict != c.want {
			t.Errorf("axes %v: got %v, want %v: %v", c.axes, got.Verdict, c.want, got.Err())
		}
	}
}

func TestSamplerExplainsWhatWentWrong(t *testing.T) {
	for want, step := range map[string]sampler.Step{
		"fail: gaussian at d = 2, scale 1: EAR is 1, not 0.55": func(rng *rand.Rand, x []float64) { x[0] += rng.NormFloat64() },
		"the sampler stepped to [NaN":                          func(_ *rand.Rand, x []float64) { x[0] = math.NaN() },
		"the sampler's step is nil":                            nil,
	} {
		err := compare.Sampler(t.Context(), sphere(t, "gaussian", 2, 1), step, experiment.Options{Chains: 500, Steps: 10})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %s", err, want)
		}
	}
}

// So far out x + jump is x, which would count as a rejection and fail a correct sampler.
func TestASamplerIsNotTestedWhereFloat64LosesItsJumps(t *testing.T) {
	err := compare.Sampler(t.Context(), sphere(t, "student-t:df=0.1", 1, 1), func(*rand.Rand, []float64) {}, experiment.Options{Chains: 100})
	if err == nil || !strings.Contains(err.Error(), "rounds a jump away") {
		t.Errorf("got error %v", err)
	}
}
