package theory_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

func TestProductsHaveTheirKnownFisherInformation(t *testing.T) {
	for target, want := range map[string]float64{
		"iid-laplace": 1, "iid-logistic": 1.0 / 3, "iid-gamma:shape=2.1": 1 / 0.1, "iid-gamma:shape=10000": 1 / 9998.0,
		"iid-beta:a=3,b=4": 6 * 5 * (1 + 1.0/2), "iid:logpdf=-log(1+x^2)": 0.5,
	} {
		limit, err := theory.NewLimit(targets.Config{Target: target})
		if err != nil || limit.Regime != theory.FiniteInformation {
			t.Fatalf("%s: %+v, %v", target, limit, err)
		}
		near(t, target, limit.FisherInformation, want, 1e-5)
		near(t, target+" EAR", limit.EAR, 0.23381, 1e-5)
	}
}

func TestProductOptimaApproachTheirLimits(t *testing.T) {
	for _, config := range sample([]targets.Config{
		{Target: "iid-uniform", Proposal: "cube"}, {Target: "iid-gamma:shape=1"}, {Target: "iid-beta:a=1,b=3"},
		{Target: "iid-logistic"}, {Target: "iid-gamma:shape=5", Proposal: "cube"},
	}) {
		limit, err := theory.NewLimit(config)
		if err != nil {
			t.Fatal(err)
		}
		config.Dim = 1_000_000
		scale, err := limit.Scale(config.Dim)
		if err != nil {
			t.Fatal(err)
		}
		best, tolerance := optimum(t, newWalk(t, config)), 1e-4
		if limit.Regime == theory.JumpsToZero { // the density's slope still matters, to order 1/√d
			tolerance = 10 / math.Sqrt(float64(config.Dim))
			near(t, config.Target+" limit", limit.EAR, math.Exp(-2), 1e-9)
		}
		near(t, config.Target+" scale", best.Scale, scale, tolerance)
		near(t, config.Target+" EAR", best.EAR, limit.EAR, tolerance)
	}
}

func TestAProductWithNoClassicalLimitNamesTheCondition(t *testing.T) {
	for target, want := range map[string]string{
		"iid-gamma:shape=2": "the Fisher information is infinite, as", "iid-gamma:shape=1.01": "the Fisher information is infinite, as",
		"iid-beta:a=3,b=2": "the Fisher information is infinite, as", twoSteps: "jumps at x = 0,", "iid:logpdf=-d*x^2": "changes with d",
	} {
		if _, err := theory.NewLimit(targets.Config{Target: target}); !errors.Is(err, theory.ErrNoClassicalLimit) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", target, err, want)
		}
	}
	if _, err := theory.NewLimit(targets.Config{Target: "funnel"}); !errors.Is(err, theory.ErrNoExactValues) {
		t.Errorf("the funnel gives %v", err)
	}
	if _, err := theory.NewLimit(targets.Config{Target: "iid-laplace", AxesFormula: "i"}); err == nil {
		t.Error("a product was given axes")
	}
}

func TestZeroValuesGiveErrors(t *testing.T) {
	for _, curve := range []*theory.Curve{nil, {}} {
		_, atErr := curve.At(1)
		_, scaleErr := curve.ScaleFor(0.5)
		if _, err := curve.Optimum(); err == nil || atErr == nil || scaleErr == nil {
			t.Errorf("an empty curve gives %v, %v and %v", err, atErr, scaleErr)
		}
	}
	for _, limit := range []*theory.Limit{nil, {}} {
		_, atErr := limit.At(1)
		if _, err := limit.Scale(2); err == nil || atErr == nil {
			t.Errorf("an empty limit gives %v and %v", err, atErr)
		}
	}
	if a, b := theory.Eccentricity(nil), theory.Eccentricity(&targets.Walk{}); !math.IsNaN(a) || !math.IsNaN(b) {
		t.Errorf("no walk has an eccentricity of %v or %v", a, b)
	}
}

func TestSmoothMeansPositiveWithBoundedCurvature(t *testing.T) {
	for target, want := range map[string]bool{
		"iid-logistic": true, "iid:logpdf=-3*log(1+x^2)": true,
		"iid-laplace": false, "iid-gamma:shape=5": false, "iid:logpdf=-x^4": false, "iid:logpdf=-abs(x)^1.2": false,
	} {
		if got := newLimit(t, targets.Config{Target: target}).Smooth; got != want {
			t.Errorf("%s: Smooth is %v", target, got)
		}
	}
}
