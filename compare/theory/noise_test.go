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
