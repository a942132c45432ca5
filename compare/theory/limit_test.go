package theory_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

const shellEAR = 0.2338101613

func newLimit(t *testing.T, config targets.Config) *theory.Limit {
	t.Helper()
	limit, err := theory.NewLimit(config)
	if err != nil {
		t.Fatal(err)
	}
	return limit
}

func TestLimitsMatchTheReferenceTable(t *testing.T) {
	for _, row := range table(t, "limits.csv") {
		limit := newLimit(t, targets.Config{Target: row[0]})
		near(t, row[0]+" mu", limit.Mu, number(t, row[1]), 1e-8)
		near(t, row[0]+" EAR", limit.EAR, number(t, row[2]), 1e-8)
		near(t, row[0]+" scaled ESJD", limit.ScaledESJD, number(t, row[3]), 1e-8)
		if limit.TargetShell != (number(t, row[2]) == shellEAR) {
			t.Errorf("%s: TargetShell is %v", row[0], limit.TargetShell)
		}
	}
}

// approached checks a limit against Theorem 1's optimum at d = 1e6, which is O(1/d) away.
func approached(t *testing.T, config targets.Config) *theory.Limit {
	t.Helper()
	limit := newLimit(t, config)
	config.Dim = 1_000_000
	walk := newWalk(t, config)
	best := optimum(t, walk)
	scale, err := limit.Scale(config.Dim)
	if err != nil {
		t.Fatal(err)
	}
	near(t, walk.String()+": scale", scale, best.Scale, 2e-5)
	if math.Abs(limit.EAR-best.EAR) > 1e-5 {
		t.Errorf("%v: EAR is %v, and its limit %v", walk, best.EAR, limit.EAR)
	}
	return limit
}

func TestOptimaApproachTheirLimits(t *testing.T) {
	skipIfShort(t)
	for _, config := range sample([]targets.Config{
		{Target: "student-t:df=5", Proposal: "student-t:df=3"},
		{Target: "ball", Proposal: "exponential"},
		{Target: "power:a=3-d,c=1.5", Proposal: "cube"},
		{Target: "lognormal", Proposal: "ball"},
		{Target: "custom:logpdf=(1-d)*log(r)-r^3"},
	}) {
		approached(t, config)
	}
}

func TestMixturesFallIntoThreeRegimes(t *testing.T) {
	for i, c := range []struct {
		p      string
		regime theory.Regime
		ear    float64
	}{
		{"0.2", theory.WideLasts, shellEAR / 5},
		{"1/d", theory.WideWins, 0},
		{"1/d^3", theory.NarrowWins, shellEAR},
		{"0.2+1/d", theory.WideLasts, shellEAR / 5},
		{"2/d^2", theory.WideWins, 0},
		{"1/d^2", theory.NarrowWins, shellEAR},
		{"0", theory.NoMixture, shellEAR},
	} {
		find := approached
		if testing.Short() || i > 2 {
			find = newLimit
		}
		limit := find(t, targets.Config{Target: "mixture:p=" + c.p})
		near(t, "EAR for p = "+c.p, limit.EAR, c.ear, 1e-8)
		if limit.Regime != c.regime {
			t.Errorf("p = %s is %q, want %q", c.p, limit.Regime, c.regime)
		}
	}
}

func TestCustomMixturesAreNotMistakenForOneShell(t *testing.T) {
	skipIfShort(t)
	mixture := func(odds string) targets.Config {
		return targets.Config{Target: "custom:logpdf=max(-r^2/2, log(" + odds + ")-d*log(d)-r^2/(2*d^2))"}
	}
	near(t, "EAR with a negligible wide weight", newLimit(t, mixture("1/d^3")).EAR, shellEAR, 1e-6)
	if limit, err := theory.NewLimit(mixture("1/d")); err == nil {
		t.Errorf("an optimum that drifts away has the limit %+v", limit)
	}
}

func TestMildEllipsesMeetCondition23(t *testing.T) {
	for _, formula := range []string{"1/i", "sqrt(i)"} {
		limit := newLimit(t, targets.Config{Target: "gaussian", AxesFormula: formula})
		near(t, formula+" eccentricity", limit.Eccentricity, 0, 0)
		near(t, formula+" EAR", limit.EAR, shellEAR, 1e-8)
	}
	fixed := newLimit(t, targets.Config{Target: "gaussian", Axes: []float64{1, 1, 0.5, 0.5}})
	scale, _ := fixed.Scale(0)
	near(t, "Theorem 5's scale", scale, 2*fixed.Mu/math.Sqrt(1+1+4+4), 1e-12)
	if !math.IsNaN(fixed.Eccentricity) {
		t.Errorf("a list of axes has a limiting eccentricity of %v", fixed.Eccentricity)
	}
}

// Where one axis shrinks much faster than the rest, only it matters: the walk is one-dimensional.
func TestOneDominantAxisGivesTheOptimumOfOneDimension(t *testing.T) {
	skipIfShort(t)
	limit := newLimit(t, targets.Config{Target: "gaussian", AxesFormula: "min(1, i-1+1/d^2)"})
	near(t, "eccentricity", limit.Eccentricity, 1, 1e-8)
	near(t, "EAR", limit.EAR, 0.4388621893, 1e-7)
}

// With axes i, the limit of Y² has the Laplace transform √(x/sinh x), x = √(12t), by Euler's product.
func TestAxesIBreakCondition23(t *testing.T) {
	testenv.Long(t)
	limit := approached(t, targets.Config{Target: "gaussian", AxesFormula: "i"})
	near(t, "eccentricity", limit.Eccentricity, 6/math.Pi/math.Pi, 1e-8)
	ear := 2 / math.Pi * smoothly(func(y float64) float64 {
		x := math.Sqrt(6) * limit.Mu * math.Cosh(y)
		return math.Sqrt(x/math.Sinh(x)) / math.Cosh(y)
	}, 0, 5)
	near(t, "EAR", limit.EAR, ear, 1e-8)
	approached(t, targets.Config{Target: "exponential", Proposal: "cube", AxesFormula: "i"})
	approached(t, targets.Config{Target: "radial-gaussian", Proposal: "student-t:df=4", AxesFormula: "1/i"})
}

func TestLimitsThatDoNotExistAreErrors(t *testing.T) {
	if _, err := theory.NewLimit(targets.Config{Target: "student-t:df=1.5"}); !errors.Is(err, theory.ErrNoOptimum) {
		t.Errorf("a target without variance gives %v", err)
	}
	for want, config := range map[string]targets.Config{
		"does not settle":       {Target: "mixture:p=0.2+1/log(d)"},
		"which the limit needs": {Target: "gaussian", AxesFormula: "10-i"},
		"unknown law":           {Target: "gausian"},
	} {
		if limit, err := theory.NewLimit(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, %v; want an error with %q", config, limit, err, want)
		}
	}
}
