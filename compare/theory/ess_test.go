package theory_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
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
