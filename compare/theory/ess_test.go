package theory_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

func value(tb testing.TB, curve *theory.Curve, measure targets.Measure, scale float64, steps int) float64 {
	tb.Helper()
	v, err := curve.Value(measure, scale, steps)
	if err != nil {
		tb.Fatal(err)
	}
	return v
}

// The table is from an even grid and Richardson's rule, in NumPy. Its last column is its own error.
func TestESSMatchesTheReferenceTable(t *testing.T) {
	for _, row := range sample(table(t, "efficiency.csv")) {
		t.Run(strings.Join(row[:6], " "), func(t *testing.T) {
			curve := newCurve(t, targets.Config{Target: row[0], Proposal: row[1], Dim: int(number(t, row[2])), Noise: number(t, row[4])})
			for i, measure := range []targets.Measure{targets.EAR, targets.ESJD, targets.ESS, targets.DensityESS} {
				got := value(t, curve, measure, number(t, row[3]), int(number(t, row[5])))
				near(t, string(measure), got, number(t, row[6+i]), max(2e-6, number(t, row[10])))
			}
		})
	}
}

// In a run of two steps τ is 1 + ρ₁, and a coordinate's ρ₁ is 1 − ESJD/2E|X|², which Theorem 1 gives.
func TestESSOfTwoStepsFollowsFromESJD(t *testing.T) {
	for _, c := range sample([]struct {
		config            targets.Config
		scale, meanSquare float64
	}{
		{targets.Config{Target: "radial-gaussian", Dim: 10}, 0.3, 1},
		{targets.Config{Target: "student-t:df=3", Dim: 4}, 1.5, 12},
		{targets.Config{Target: "student-t:df=5", Proposal: "student-t:df=1", Dim: 1}, 2, 5.0 / 3},
		{targets.Config{Target: "ball", Dim: 100}, 0.02, 100.0 / 102},
		{targets.Config{Target: "gaussian", Dim: 10_000}, 0.02, 10_000},
		{targets.Config{Target: "gaussian", Dim: 3, Noise: 1.5}, 1, 3},
		{targets.Config{Target: "gaussian", Axes: []float64{3, 3}}, 4, 2},
		{targets.Config{Target: "mixture:p=0.2", Dim: 100}, 20, 80 + 0.2e6},
		{targets.Config{Target: "iid-beta:a=2,b=3", Proposal: "cube", Dim: 1}, 0.5, 0.04},
	}) {
		curve := newCurve(t, c.config)
		time := 1 / value(t, curve, targets.ESS, c.scale, 2)
		near(t, fmt.Sprint(c.config.Target, ": τ"), time, 2-at(t, curve, c.scale).ESJD/(2*c.meanSquare), 1e-6)
	}
}

// A cube that always covers a uniform target draws afresh with probability 1/scale, and else stays.
func TestAnIndependenceSamplerHasGeometricAutocorrelations(t *testing.T) {
	const scale = 40.0
	curve := newCurve(t, targets.Config{Target: "ball", Proposal: "cube", Dim: 1})
	near(t, "the long run", value(t, curve, targets.ESS, scale, 0), 1/(2*scale-1), 1e-9)
	for _, steps := range []int{1, 2, 7, 1000, 1e9} {
		time := 1.0
		for lag := 1; lag < min(steps, 5000); lag++ {
			time += 2 * (1 - float64(lag)/float64(steps)) * math.Pow(1-1/scale, float64(lag))
		}
		near(t, fmt.Sprint(steps, " steps"), value(t, curve, targets.ESS, scale, steps), 1/time, 1e-9)
	}
}

// Tiny jumps make a diffusion, whose τ is 4·E[s²]/(scale²·Var X) for Stein's kernel s = (df + x²)/(df − 1).
// With df = 4.5, a hundredth of that comes from beyond x = 10,000.
func TestAHeavyTailHasTheESSOfItsDiffusion(t *testing.T) {
	const df, scale = 4.5, 1e-7
	second, fourth := df/(df-2), 3*df*df/((df-2)*(df-4))
	time := 4 * (df*df + 2*df*second + fourth) / ((df - 1) * (df - 1) * scale * scale * second)
	near(t, "ESS", value(t, newCurve(t, targets.Config{Target: "student-t:df=4.5", Dim: 1}), targets.ESS, scale, 0), 1/time, 1e-6)
}

func TestAnESSThatIsNoNumberHasItsReason(t *testing.T) {
	for _, c := range []struct {
		config  targets.Config
		measure targets.Measure
		want    error
		reason  string
	}{
		{targets.Config{Target: "radial-gaussian", Dim: 4}, targets.ESS, theory.ErrZeroESS, "centre"},
		{targets.Config{Target: "radial-gaussian", Dim: 2}, targets.DensityESS, theory.ErrZeroESS, "centre"},
		{targets.Config{Target: "student-t:df=4", Dim: 3}, targets.ESS, theory.ErrZeroESS, "tail"},
		{targets.Config{Target: "student-t:df=3", Proposal: "student-t:df=1", Dim: 1}, targets.ESS, theory.ErrZeroESS, "tail"},
		{targets.Config{Target: "iid:logpdf=-log(1+x^2)", Dim: 1}, targets.DensityESS, theory.ErrZeroESS, "tail"},
		{targets.Config{Target: "lognormal", Dim: 100}, targets.ESS, theory.ErrZeroESS, "under 1e-50"},
		{targets.Config{Target: "iid:logpdf=log(max(0,x^2-1))-x^2", Proposal: "cube", Dim: 1}, targets.ESS, theory.ErrZeroESS, "for ever"},
		{targets.Config{Target: "student-t:df=2", Dim: 3}, targets.ESS, theory.ErrUndefinedESS, "infinite"},
		{targets.Config{Target: "ball", Dim: 3}, targets.DensityESS, theory.ErrUndefinedESS, "constant"},
		{targets.Config{Target: "gaussian", Proposal: "ball", Dim: 2}, targets.ESS, theory.ErrNoExactValues, "gaussian jumps"},
		{targets.Config{Target: "gaussian", Axes: []float64{1, 2}}, targets.ESS, theory.ErrNoExactValues, "spherical"},
		{targets.Config{Target: "iid-laplace", Dim: 2}, targets.ESS, theory.ErrNoExactValues, "d = 1"},
		{targets.Config{Target: "student-t:df=4.01", Dim: 1}, targets.ESS, theory.ErrNoExactValues, "accurately"},
	} {
		got, err := newCurve(t, c.config).Value(c.measure, 1, 0)
		if !errors.Is(err, c.want) || !strings.Contains(errors.Unwrap(err).Error(), c.reason) {
			t.Errorf("%+v: %s is %v, %v; want %q, about %q", c.config, c.measure, got, err, c.want, c.reason)
		}
	}
}

// These are from a plain Markov chain on 1,200 or 1,600 radii or points, and Richardson's rule, in NumPy. Halving
// that grid moved none by over 2.5e-5. For the poles it was even in log r near the centre.
func TestAwkwardTargetsMatchAPlainGrid(t *testing.T) {
	for _, c := range sample([]struct {
		config              targets.Config
		scale               float64
		steps               int
		coordinate, density float64 // zero where there is none
	}{
		{targets.Config{Target: "radial-gaussian", Dim: 3}, 0.8, 0, 0.0779676, 0},
		{targets.Config{Target: "radial-gaussian", Dim: 10}, 0.3, 1000, 0.01901455, 0.001155217},
		{targets.Config{Target: "ball", Dim: 10}, 0.2, 0, 0.03307779, 0},
		{targets.Config{Target: "student-t:df=12", Dim: 4}, 1.3, 0, 0.06868282, 0.04609998},
		{targets.Config{Target: "iid-beta:a=2,b=3", Proposal: "cube", Dim: 1}, 0.5, 0, 0.2466588, 0.283198},
		{targets.Config{Target: "gaussian", Proposal: "cube", Dim: 1}, 3.7, 0, 0.275953, 0.2469426},
		{targets.Config{Target: "iid-gamma:shape=3", Dim: 1}, 3, 50, 0.159984, 0.1491005},
		{targets.Config{Target: "iid:logpdf=cos(3*x)-x^2/2", Dim: 1}, 0.5, 0, 0.02815355, 0.04986659},
		{targets.Config{Target: "iid:logpdf=ifelse(x>0,2,0)-x^2/2", Dim: 1}, 0.1, 0, 0.002752259, 0.00376085},
		{targets.Config{Target: "custom:logpdf=ifelse(r<1,2,0)-r^2/2", Dim: 3}, 0.1, 0, 0.003136101, 0.002881878},
	}) {
		curve := newCurve(t, c.config)
		near(t, c.config.Target+", a coordinate", value(t, curve, targets.ESS, c.scale, c.steps), c.coordinate, 1e-5)
		if c.density > 0 {
			near(t, c.config.Target+", the log density", value(t, curve, targets.DensityESS, c.scale, c.steps), c.density, 1e-5)
		}
	}
}

// Whatever the cell, an ESS is a number within its bounds or has a stated reason. In the long run τ + 1
// is at least 2/(1 − ρ₁), and the ESS of two steps is 1/(1 + ρ₁).
func TestRandomCellsGiveAnESSOrAReason(t *testing.T) {
	laws := []string{
		"gaussian", "exponential", "radial-gaussian", "radial-exponential", "lognormal", "ball", "mixture:p=1/d", "mixture:p=0.9",
		"student-t:df=7", "student-t:df=2.5", "power:a=0,c=0.5", "power:a=-d/4,c=8", "custom:logpdf=log(max(0,1-r^2))",
	}
	rng := rand.New(rand.NewPCG(5, 6))
	for range testenv.Effort(2, 8, 400) {
		config := targets.Config{Target: laws[rng.IntN(len(laws))], Dim: 1 + int(math.Pow(3000, rng.Float64()))}
		if rng.IntN(4) == 0 && !strings.HasPrefix(config.Target, "mixture") {
			config.Dim, config.Proposal = 1, []string{"cube", "bactrian", "exponential", "student-t:df=3"}[rng.IntN(4)]
		}
		curve := newCurve(t, config)
		scale, err := curve.ScaleFor(math.Pow(0.001, rng.Float64()))
		if err != nil {
			t.Fatal(err)
		}
		measure, steps := []targets.Measure{targets.ESS, targets.DensityESS}[rng.IntN(2)], rng.IntN(2)*int(math.Pow(1e9, rng.Float64()))
		ess, err := curve.Value(measure, scale, steps)
		switch {
		case errors.Is(err, theory.ErrZeroESS) && steps == 0 || errors.Is(err, theory.ErrUndefinedESS):
		case err != nil:
			t.Errorf("%s, %d steps: %v", measure, steps, err)
		case steps > 0 && ess*float64(steps) < 1-1e-5:
			t.Errorf("%+v, scale %g: %s is %g a step, which is under 1 in all %d", config, scale, measure, ess, steps)
		case steps == 0 && 1/ess+1 < (1-1e-3)*2/(2-1/value(t, curve, measure, scale, 2)):
			t.Errorf("%+v, scale %g: %s is %g, which is more than its first lag allows", config, scale, measure, ess)
		}
	}
}
