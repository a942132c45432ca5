package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/targets"
)

// The tests in this file repeat a case on fresh draws, and log how often it turns out well. The figures
// of docs/tune-method.md are their logs, with RWMSIM_LONG set.

// A tally counts how often something held.
type tally struct{ held, tried int }

func (c *tally) add(held bool) {
	c.tried++
	if held {
		c.held++
	}
}

func (c tally) String() string { return fmt.Sprintf("%d/%d", c.held, c.tried) }

// atLeast fails if a chance of p would give so low a count less than once in 10,000 times.
func (c tally) atLeast(t *testing.T, p float64, what string) {
	t.Helper()
	if c.tried == 0 || (distuv.Binomial{N: float64(c.tried), P: p}).CDF(float64(c.held)) < 1e-4 {
		t.Errorf("%s in %v, which is under %g", what, c, p)
	}
}

// A source gives pilot draws of a posterior.
type source struct {
	name  string
	pilot func(p posterior, rng *rand.Rand) [][]float64
}

func independent(n int) source {
	return source{fmt.Sprint(n, " draws"), func(p posterior, rng *rand.Rand) [][]float64 { return p.draws(rng, n) }}
}

// metropolis is a chain with the posterior's covariance and a usual scale, so ESS is about 0.3 steps/d at best.
func metropolis(stepsPerDim int) source {
	return source{fmt.Sprint("a chain of ", stepsPerDim, "d"), func(p posterior, rng *rand.Rand) [][]float64 {
		_, cov := meanAndCov(resample(chainsOf(p.draws(rng, 2000)).Chains, []int{0}, allColumns(p.dim)).draws)
		cov.ScaleSym(3/float64(p.dim), cov)
		return p.chain(rng, p.draw(rng), withCov(cov), stepsPerDim*p.dim)
	}}
}

func checkAdvice(t *testing.T, p posterior, from source, measured bool) {
	t.Run(p.name+" from "+from.name, func(t *testing.T) {
		var keeps, near, coversEAR, coversESJD, accepted tally
		worstKept, worstError := 1.0, 0.0
		for seed := range testenv.Effort(1, 1, 40) {
			rng, o := newRand(seed), Options{Seed: uint64(seed), By: ByESJD}
			if measured {
				o.Density = Pointwise(p.logDensity)
			}
			r := run(t, chainsOf(from.pilot(p, rng)), o)
			accepted.add(r.Outcome != WrongDensity)
			if r.Advice == nil {
				continue
			}
			a := r.Advice
			ear, esjd, kept := p.truth(rng, a, testenv.Effort(50_000, 50_000, 200_000))
			// One run must be able to fail too.
			if kept < 0.9 || math.Abs(a.EAR.Value-ear) > 6*a.EAR.SE || math.Abs(a.ESJD.Value-esjd) > 6*a.ESJD.SE {
				t.Errorf("promised %+v; got EAR %g and ESJD %g, which is %g of the best", a.Point, ear, esjd, kept)
			}
			keeps.add(kept >= 0.95)
			near.add(math.Abs(a.EAR.Value-ear) <= 0.02)
			coversEAR.add(math.Abs(a.EAR.Value-ear) <= 2*a.EAR.SE)
			coversESJD.add(math.Abs(a.ESJD.Value-esjd) <= 2*a.ESJD.SE)
			worstKept, worstError = min(worstKept, kept), max(worstError, math.Abs(a.EAR.Value-ear))
		}
		t.Logf("density accepted %v; keeps 95%% %v, worst %.3f; EAR within 0.02 %v, worst %.4f; 2 SE cover EAR %v, ESJD %v",
			accepted, keeps, worstKept, near, worstError, coversEAR, coversESJD)
		accepted.atLeast(t, 1-mismatchAlpha, "the density was accepted")
		keeps.atLeast(t, 0.99, "95% was kept")
		coversEAR.atLeast(t, 0.9, "EAR was covered")
		coversESJD.atLeast(t, 0.9, "ESJD was covered")
	})
}

func TestMeasuredAdviceKeepsItsPromises(t *testing.T) {
	posteriors := []posterior{banana(6, 2), gammas(10, 2).rotated(), student(10, 5).rotated()}
	for _, p := range posteriors[:testenv.Effort(1, 1, len(posteriors))] {
		checkAdvice(t, p, independent(10_000), true)
	}
}

func TestMeasuredAdviceKeepsItsPromisesFromShortPilots(t *testing.T) {
	testenv.Long(t)
	checkAdvice(t, gaussian(30), independent(300), true)
	for _, p := range []posterior{gaussian(1), gaussian(10), logGammas(4, 3), cube(3)} {
		checkAdvice(t, p, metropolis(1500), true)
	}
}

func TestAdviceFromDrawsAloneKeepsItsPromisesOnAnEllipse(t *testing.T) {
	for _, p := range []posterior{student(10, 5).rotated(), student(6, 3), gaussian(2).rotated()} {
		checkAdvice(t, p, independent(10_000), false)
	}
}

func bestGaussianScale(t *testing.T, dim int) float64 {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: dim})
	if err != nil {
		t.Fatal(err)
	}
	curve, err := theory.NewCurve(walk)
	if err != nil {
		t.Fatal(err)
	}
	best, err := curve.Optimum()
	if err != nil {
		t.Fatal(err)
	}
	return best.Scale
}

func TestTheFactorUndoesAWrongScale(t *testing.T) {
	testenv.Long(t)
	for _, dim := range []int{1, 2, 5, 10, 20, 50} {
		best := bestGaussianScale(t, dim)
		for _, wrong := range []float64{0.25, 2.5, 4} {
			for _, steps := range []int{300, 2000, 20_000} {
				var hasRate, within, covered, bounded tally
				worst := 0.0
				for seed := range 30 {
					rng, p := newRand(100+seed), gaussian(dim)
					s := run(t, chainsOf(p.chain(rng, p.draw(rng), spherical(wrong*best), steps)), Options{}).Rescaling
					hasRate.add(s != nil)
					if s == nil {
						continue
					}
					switch ratio := s.Factor * wrong; s.Bound {
					case Upper:
						bounded.add(ratio >= 1)
					case Lower:
						bounded.add(ratio <= 1)
					default:
						within.add(math.Abs(ratio-1) <= 0.15)
						covered.add(s.Interval[0] <= 1/wrong && 1/wrong <= s.Interval[1])
						worst = max(worst, math.Abs(ratio-1))
					}
				}
				t.Logf("d %d, scale × %g, %d steps: has a rate %v; within 15%% %v, worst %.2f; covered %v; bound holds %v",
					dim, wrong, steps, hasRate, within, worst, covered, bounded)
				hasRate.atLeast(t, 0.995, "there was a rate")
				if bounded.tried > 0 {
					bounded.atLeast(t, 0.95, "the bound held")
				}
				if covered.tried > 0 {
					covered.atLeast(t, 0.9, "the interval covered the factor")
				}
				if within.tried > 0 && steps > 300 { // 60 rejections cannot give the rate to 15%
					within.atLeast(t, 0.95, "the factor was within 15%")
				}
			}
		}
	}
}

// fileOf saves draws as text and reads them back, with a column for the log density if there is one.
func fileOf(t *testing.T, rows [][]float64, logDensity func([]float64) float64) *datafile.Draws {
	names := chainsOf(rows[:1]).Names
	if logDensity != nil {
		names = append(names, "lp__") // Stan's name is believed, where on a sharp bend a plain "lp" is asked about
	}
	text := []byte(strings.Join(names, " "))
	for _, row := range rows {
		text = append(text, '\n')
		if logDensity != nil {
			row = append(slices.Clone(row), logDensity(row))
		}
		for _, x := range row {
			text = append(strconv.AppendFloat(text, x, 'g', -1, 64), ' ')
		}
	}
	return load(t, string(text))
}

func load(t *testing.T, text string) *datafile.Draws {
	o := datafile.Options{Stdin: strings.NewReader(text), AnyDraws: true}
	chains, err := datafile.Load(t.Context(), []string{"-"}, o)
	if err != nil {
		t.Fatal(err)
	}
	return chains
}

func thinned(rows [][]float64, by int) (kept [][]float64) {
	for i := 0; i < len(rows); i += by {
		kept = append(kept, rows[i])
	}
	return kept
}

func TestThinningIsNoticedWithoutStepNumbers(t *testing.T) {
	testenv.Long(t)
	for _, p := range []posterior{gaussian(1), student(3, 4), gaussian(10), logGammas(6, 2), banana(4, 1), cube(2)} {
		for _, scale := range []float64{0.4, 2.4, 6} {
			var line strings.Builder
			for _, by := range []int{1, 2, 10} {
				var plain, withDensity tally
				for seed := range 10 {
					rng := newRand(seed)
					rows := thinned(p.chain(rng, p.draw(rng), spherical(scale/math.Sqrt(float64(p.dim))), 5000*by), by)
					plain.add((run(t, chainsOf(rows), Options{}).Rescaling != nil) == (by == 1))
					withDensity.add((run(t, fileOf(t, rows, p.logDensity), Options{}).Rescaling != nil) == (by == 1))
				}
				fmt.Fprintf(&line, "; by %d, %v and %v", by, plain, withDensity)
				if by == 1 || by == 10 && scale < 6 { // where moves are rare, thinning seldom joins two
					plain.atLeast(t, 0.99, p.name+" was judged rightly")
					withDensity.atLeast(t, 0.99, p.name+" with its density was judged rightly")
				}
			}
			t.Logf("%s, scale %g/√d, judged rightly without and with a column for the density%s", p.name, scale, &line)
		}
	}
}

func TestWarningsAreForPosteriorsThatAreNoEllipse(t *testing.T) {
	testenv.Long(t)
	check := func(p posterior, isEllipse bool) {
		for _, from := range []source{independent(300), independent(4000), metropolis(1500)} {
			var plain, withDensity tally
			for seed := range 20 {
				rows := from.pilot(p, newRand(100+seed))
				if r := run(t, fileOf(t, rows, p.logDensity), Options{}); r.Advice != nil {
					withDensity.add(isEllipse == (len(r.Signs) == 0))
					plain.add(isEllipse == !slices.ContainsFunc(r.Signs, func(sign string) bool { return !strings.Contains(sign, "log density") }))
				}
			}
			t.Logf("%s from %s: judged rightly %v, and %v with a column for the density", p.name, from.name, plain, withDensity)
			if withDensity.tried > 0 && (isEllipse || from.name == independent(4000).name) {
				withDensity.atLeast(t, 0.98, p.name+" was judged rightly")
			}
		}
	}
	for _, p := range []posterior{gaussian(1), gaussian(3).rotated(), gaussian(20), student(1, 4), student(2, 3), student(8, 5).rotated()} {
		check(p, true)
	}
	for _, p := range []posterior{banana(2, 0.5), banana(6, 2).rotated(), gammas(1, 1), gammas(20, 2).rotated(), logGammas(6, 3), cube(4)} {
		check(p, false)
	}
}

func TestADensityIsRefusedOnlyIfItIsNotThatOfTheDraws(t *testing.T) {
	testenv.Long(t)
	faults := []struct {
		name  string
		apply func(p posterior, x []float64) float64
	}{
		{"none", func(p posterior, x []float64) float64 { return p.logDensity(x) }},
		{"sign", func(p posterior, x []float64) float64 { return -p.logDensity(x) }},
		{"doubled", func(p posterior, x []float64) float64 { return 2 * p.logDensity(x) }},
		{"not logged", func(p posterior, x []float64) float64 { return math.Exp(p.logDensity(x)) }},
		{"swap", func(p posterior, x []float64) float64 { x[0], x[1] = x[1], x[0]; return p.logDensity(x) }},
		{"Jacobian", func(p posterior, x []float64) float64 { return p.logDensity(x) - x[0] }}, // if x[0] is a log
	}
	for _, p := range []posterior{logGammas(3, 2), logGammas(10, 10), banana(4, 1), student(4, 3).rotated(), gammas(3, 1).rotated()} {
		for _, from := range []source{independent(4000), metropolis(1500)} {
			var line strings.Builder
			for _, fault := range faults {
				// The logs are exchangeable, so to swap two is no fault.
				if isLog := strings.HasPrefix(p.name, "log"); fault.name == "swap" && isLog || fault.name == "Jacobian" && !isLog {
					continue
				}
				var refused tally
				repeats := 10
				if fault.name == "none" {
					repeats = 100
				}
				for seed := range repeats {
					density := Pointwise(func(x []float64) float64 { return fault.apply(p, x) })
					r := run(t, chainsOf(from.pilot(p, newRand(seed))), Options{Density: density, Evaluations: 50_000, Seed: uint64(seed)})
					if r.Outcome != PoorDraws {
						refused.add(r.Outcome == WrongDensity)
					}
				}
				fmt.Fprintf(&line, "; %s %v", fault.name, refused)
				if fault.name == "none" {
					tally{refused.tried - refused.held, refused.tried}.atLeast(t, 1-mismatchAlpha, "the right density was accepted")
				} else if fault.name != "Jacobian" { // that one may shift the density by less than the draws can show
					refused.atLeast(t, 0.95, fault.name+" was refused")
				}
			}
			t.Logf("%s from %s, refused%s", p.name, from.name, &line)
		}
	}
}
