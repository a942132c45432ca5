package theory_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// On a Gaussian target a jump y gives a log ratio of N(−s/2, s), with s = |y|² + 2σ², and so is accepted
// with probability 2Φ(−√s/2).
func TestNoisyGaussiansMatchTheirClosedForm(t *testing.T) {
	for _, c := range sample([]struct {
		target       string
		dim          int
		scale, noise float64
	}{
		{"gaussian", 1, 2, 0.01}, {"gaussian", 3, 1.4, 5}, {"gaussian", 100, 0.7, 1.8},
		{"iid:logpdf=-x^2/2", 1, 2, 1}, {"iid:logpdf=-x^2/2", 2, 1.7, 0.3}, {"iid:logpdf=-x^2/2", 100, 0.25, 2.5},
	}) {
		mean := func(power float64) float64 {
			return quad.Fixed(func(length float64) float64 {
				square := c.scale * c.scale * length * length
				accepted := math.Erfc(math.Sqrt((square + 2*c.noise*c.noise) / 8))
				return distuv.Chi{K: float64(c.dim)}.Prob(length) * math.Pow(square, power) * accepted
			}, 0, 20, 2000, nil, 0)
		}
		got := at(t, newCurve(t, targets.Config{Target: c.target, Dim: c.dim, Noise: c.noise}), c.scale)
		near(t, fmt.Sprint(c, " EAR"), got.EAR, mean(0), 1e-6)
		near(t, fmt.Sprint(c, " ESJD"), got.ESJD, mean(1), 1e-6)
	}
}

// Where the density is level, only the noise can reject a proposal that stays inside.
func TestNoiseScalesTheValuesOfALevelDensity(t *testing.T) {
	const noise, scale = 1.3, 0.2
	for _, target := range []string{"ball", "iid-uniform"} {
		plain := at(t, newCurve(t, targets.Config{Target: target, Dim: 5}), scale)
		noisy := at(t, newCurve(t, targets.Config{Target: target, Dim: 5, Noise: noise}), scale)
		kept := 2 * distuv.UnitNormal.CDF(-noise/math.Sqrt2)
		near(t, target+" EAR", noisy.EAR, kept*plain.EAR, 1e-6)
		near(t, target+" ESJD", noisy.ESJD, kept*plain.ESJD, 1e-6)
	}
}

// At d = 1 a product's values come from a Fourier integral, and a sphere's from plain quadrature.
func TestNoisyProductsAgreeWithNoisySpheres(t *testing.T) {
	product := at(t, newCurve(t, targets.Config{Target: "iid-laplace", Proposal: "cube", Dim: 1, Noise: 0.7}), 3)
	sphere := at(t, newCurve(t, targets.Config{Target: "exponential", Proposal: "cube", Dim: 1, Noise: 0.7}), 3)
	near(t, "EAR", product.EAR, sphere.EAR, 1e-6)
	near(t, "ESJD", product.ESJD, sphere.ESJD, 1e-6)
}

func TestOtherNoisyWalksHaveNoExactValues(t *testing.T) {
	for _, config := range []targets.Config{
		{Target: "gaussian", Proposal: "ball", Dim: 2, Noise: 1}, {Target: "gaussian", Axes: []float64{1, 2}, Noise: 1},
	} {
		if _, err := theory.NewCurve(newWalk(t, config)); !errors.Is(err, theory.ErrNoExactValues) {
			t.Errorf("%+v gave %v", config, err)
		}
	}
}

func TestARateThatNoiseForbidsIsRefused(t *testing.T) {
	curve := newCurve(t, targets.Config{Target: "gaussian", Dim: 10, Noise: 1.7})
	if scale, err := curve.ScaleFor(0.234); err == nil || !strings.Contains(err.Error(), "below 0.2293") {
		t.Errorf("got %v, %v", scale, err)
	}
	scale, err := curve.ScaleFor(0.2)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "EAR", at(t, curve, scale).EAR, 0.2, 1e-6)
}

// Sherlock, Thiery, Roberts and Rosenthal (2015) give these figures.
func TestTheBestNoiseHasItsPublishedLimit(t *testing.T) {
	config := targets.Config{Target: "gaussian"}
	var err error
	config.Noise, err = theory.BestNoiseInLimit(config)
	if err != nil {
		t.Fatal(err)
	}
	limit := newLimit(t, config)
	near(t, "σ²", config.Noise*config.Noise, 3.283, 2e-4)
	near(t, "EAR", limit.EAR, 0.07001, 1e-4)
	near(t, "scale × √d", 2*limit.Mu, 2.562, 2e-4)
}

func TestNoisyOptimaApproachTheirLimits(t *testing.T) {
	testenv.Long(t)
	for target, dim := range map[string]int{"exponential": 10_000, "student-t:df=5": 10_000, "radial-gaussian": 1000, "iid-logistic": 10_000, "iid-uniform": 10_000} {
		config := targets.Config{Target: target, Dim: dim, Noise: 1.2}
		limit, best := newLimit(t, config), optimum(t, newWalk(t, config))
		scale, err := limit.Scale(dim)
		if err != nil {
			t.Fatal(err)
		}
		near(t, target+" scale", best.Scale, scale, 10/float64(dim))
		near(t, target+" EAR", best.EAR, limit.EAR, 10/float64(dim))
	}
}

// The figures are from efficiency.csv's method, and stand in the manual.
func TestTheBestNoiseForESSRisesWithTheDimension(t *testing.T) {
	testenv.Long(t)
	for _, c := range []struct {
		dim                   int
		noise, keptByTheLimit float64
	}{{1, 1.13, 0.41}, {3, 1.23, 0.49}, {10, 1.38, 0.69}, {50, 1.60, 0.95}} {
		config := targets.Config{Target: "gaussian", Dim: c.dim}
		noise, err := theory.BestNoise(newWalk(t, config), targets.ESS)
		if err != nil {
			t.Fatal(err)
		}
		bestFor := func(noise float64) float64 {
			config.Noise = noise
			best, err := newCurve(t, config).OptimumBy(targets.ESS, 0)
			if err != nil {
				t.Fatal(err)
			}
			return noise * noise * best.Value
		}
		best := bestFor(noise)
		if c.dim == 10 {
			near(t, "what a noise of 1 keeps", bestFor(1)/best, 0.82, 0.005/0.82)
		}
		config.Noise = 1.812
		atLimit := 3.283 * value(t, newCurve(t, config), targets.ESS, 2.562/math.Sqrt(float64(c.dim)), 0)
		near(t, "noise", noise, c.noise, 0.005/c.noise)
		near(t, "what the limit keeps", atLimit/best, c.keptByTheLimit, 0.005/c.keptByTheLimit)
	}
}
