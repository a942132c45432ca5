package theory_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

const (
	gaussianFormula = "iid:logpdf=-x^2/2"
	threeNormals    = "iid:logpdf=log(dnorm(x+4)+dnorm(x)+dnorm(x-4))"
	twoSteps        = "iid:logpdf=ifelse(abs(x)<1,ifelse(x<0,0,log(3)),log(0))" // ¼ on (−1, 0) and ¾ on (0, 1)
)

func checkProduct(t *testing.T, config targets.Config, scale float64, want theory.Values, tolerance float64) {
	t.Helper()
	got, name := at(t, newCurve(t, config), scale), fmt.Sprint(config.Target, " ", config.Proposal, " d=", config.Dim, " scale=", scale)
	near(t, name+" EAR", got.EAR, want.EAR, tolerance)
	near(t, name+" ESJD", got.ESJD, want.ESJD, tolerance)
}

func TestProductsMatchTheReferenceTable(t *testing.T) {
	for _, row := range sample(table(t, "products.csv")) {
		config := targets.Config{Target: row[0], Proposal: row[1], Dim: int(number(t, row[2]))}
		checkProduct(t, config, number(t, row[3]), theory.Values{EAR: number(t, row[4]), ESJD: number(t, row[5])}, 1e-7)
	}
}

func TestAGaussianGivenAsAProductMatchesTheorem1(t *testing.T) {
	for _, c := range sample([]struct {
		proposal  string
		dim       int
		tolerance float64
	}{
		{"gaussian", 5, 1e-8}, {"gaussian", 1, 1e-8}, {"gaussian", 2, 1e-6}, {"gaussian", 4, 1e-7},
		{"gaussian", 100, 1e-8}, {"gaussian", 1_000_000, 1e-8}, {"cube", 30, 1e-8},
	}) {
		config := targets.Config{Target: "gaussian", Proposal: c.proposal, Dim: c.dim}
		spherical := newCurve(t, config)
		config.Target = gaussianFormula
		for _, size := range []float64{0.01, 2.4, 12} {
			scale := size / math.Sqrt(float64(c.dim))
			checkProduct(t, config, scale, at(t, spherical, scale), c.tolerance)
		}
	}
}

// On exponential coordinates a jump is accepted with probability e^−max(P, N), where P sums its steps up
// and N its steps down. For the cube those are sums of uniforms, whose law is Irwin and Hall's.
func TestExponentialsInLowDimensionsMatchIrwinAndHall(t *testing.T) {
	cdf := func(n int, x float64) (sum float64) {
		for k := 0; k <= n && float64(k) < x; k++ {
			sum += math.Pow(-1, float64(k)) * float64(combin.Binomial(n, k)) * math.Pow(x-float64(k), float64(n))
		}
		return sum / math.Gamma(float64(n+1))
	}
	const scale = 1.7
	for _, dim := range sample([]int{4, 3, 2}) {
		want := math.Exp(-scale * float64(dim))
		for up := range dim + 1 {
			chance := float64(combin.Binomial(dim, up)) / math.Exp2(float64(dim))
			for from := range dim {
				f := func(x float64) float64 { return scale * math.Exp(-scale*x) * cdf(up, x) * cdf(dim-up, x) }
				want += chance * quad.Fixed(f, float64(from), float64(from+1), 20, nil, 0)
			}
		}
		got := at(t, newCurve(t, targets.Config{Target: "iid-gamma:shape=1", Proposal: "cube", Dim: dim}), scale)
		near(t, fmt.Sprint("EAR at d = ", dim), got.EAR, want, 1e-6)
	}
}

// With a cube of half-width s ≤ 1, a coordinate crosses the step in each direction with a chance of s/4
// times the density, and leaves the support with a chance of s/4. So the log ratio is trinomial.
func TestADensityOfStepsMatchesItsTrinomialSum(t *testing.T) {
	for _, dim := range sample([]int{4, 1, 2, 3, 1000, 1_000_000}) {
		d := float64(dim)
		s := min(3/d, 0.9)
		up, down, want := s/16, 3*s/16, 0.0
		for n := range min(dim, 40) + 1 { // crossings
			chance := math.Exp((d - float64(n)) * math.Log1p(-up-down-s/4))
			for k := range n {
				chance *= (d - float64(k)) / float64(k+1)
			}
			for ups := range n + 1 {
				want += chance * float64(combin.Binomial(n, ups)) * math.Pow(up, float64(ups)) * math.Pow(down, float64(n-ups)) *
					min(1, math.Pow(3, float64(2*ups-n)))
			}
		}
		got := at(t, newCurve(t, targets.Config{Target: twoSteps, Proposal: "cube", Dim: dim}), s)
		near(t, fmt.Sprint("EAR at d = ", dim), got.EAR, want, 1e-7)
	}
}

// A uniform coordinate stays inside with probability 1 − |y|/2.
func TestUniformsMatchTheirClosedForm(t *testing.T) {
	for _, dim := range []int{1, 2, 3, 4, 1_000_000} {
		d := float64(dim)
		s := min(8/d, 1.9)
		others := math.Exp((d - 1) * math.Log1p(-s/4))
		want := theory.Values{EAR: others * (1 - s/4), ESJD: others * d * s * s * (1.0/3 - s/8)}
		checkProduct(t, targets.Config{Target: "iid-uniform", Proposal: "cube", Dim: dim}, s, want, 1e-8)
	}
}

func TestAwkwardMarginalsAgreeWithPlainMonteCarlo(t *testing.T) {
	draws := testenv.Effort(5000, 100_000, 5_000_000)
	for _, c := range sample([]struct {
		target string
		dim    int
		scale  float64
	}{
		{"iid-beta:a=1.2,b=7", 3, 0.1},
		{threeNormals, 4, 3},
		{"iid:logpdf=-x^2/2+ifelse(x<0.3,0,1)", 4, 1},   // a jump
		{"iid:logpdf=log(max(0,x^2-1))-x^2", 4, 1},      // a gap
		{"iid:logpdf=ifelse(x<0,x,-1-x)", 5, 1},         // a jump at the mode
		{"iid:logpdf=-floor(abs(x))", 5, 1},             // steps without end
		{"iid:logpdf=-max(abs(x)-1,0)", 6, 1},           // a plateau with tails
		{"iid:logpdf=-log(1+x^2)", 4, 5},                // Cauchy
		{"iid:logpdf=log(dnorm(x)+dnorm(x-50))", 1, 50}, // far modes
		{"iid:logpdf=-abs(20*(x-100))^0.7", 3, 0.1},     // a narrow cusp, far from zero
		{"iid:logpdf=cos(x)-x^2/50", 5, 5.7},            // many modes
	}) {
		walk, rng := newWalk(t, targets.Config{Target: c.target, Dim: c.dim}), rand.New(rand.NewPCG(1, 2))
		x, y, accepted, jumped := make([]float64, c.dim), make([]float64, c.dim), make([]float64, draws), make([]float64, draws)
		for i := range draws {
			walk.Draw(rng, x)
			walk.Jump(rng, y, c.scale)
			square := walk.SquaredNorm(y)
			for k := range y {
				y[k] += x[k]
			}
			accepted[i] = min(1, math.Exp(walk.LogDensity(y)-walk.LogDensity(x)))
			jumped[i] = accepted[i] * square
		}
		got, err := theory.Exact(targets.Cell{Walk: walk, Scale: c.scale})
		if err != nil {
			t.Fatal(err)
		}
		for i, values := range [][]float64{accepted, jumped} {
			mean, deviation := stat.MeanStdDev(values, nil)
			near(t, fmt.Sprint(walk, " value ", i), []float64{got.EAR, got.ESJD}[i], mean, 4.5*deviation/mean/math.Sqrt(float64(draws)))
		}
	}
}

func TestAProductsOptimumAndAdviceMatchThoseOfTheorem1(t *testing.T) {
	skipIfShort(t)
	got, want := optimum(t, newWalk(t, targets.Config{Target: gaussianFormula, Dim: 5})), optimum(t, newWalk(t, targets.Config{Target: "gaussian", Dim: 5}))
	for name, pair := range map[string][2]float64{
		"scale": {got.Scale, want.Scale}, "EAR": {got.EAR, want.EAR}, "ESJD": {got.ESJD, want.ESJD}, "kept": {got.KeptAt234, want.KeptAt234},
		"lowest scale": {got.ScaleRange.Low, want.ScaleRange.Low}, "lowest EAR": {got.EARRange.Low, want.EARRange.Low},
	} {
		near(t, name, pair[0], pair[1], 1e-5)
	}
}

// Jumps much shorter than the gap see one mode alone.
func TestFarModesGiveASecondOptimum(t *testing.T) {
	skipIfShort(t)
	optima, err := newCurve(t, targets.Config{Target: "iid:logpdf=log(max(0,1-(abs(x)-10)^2))", Dim: 1, Proposal: "cube"}).Optima()
	if err != nil || len(optima) != 2 || !optima[1].Global || !(20 < optima[1].Scale && optima[1].Scale < 22) {
		t.Fatalf("got %+v, %v; want a global optimum that just spans the gap, after a local one", optima, err)
	}
	alone := optimum(t, newWalk(t, targets.Config{Target: "iid-beta:a=2,b=2", Dim: 1, Proposal: "cube"}))
	near(t, "the local optimum", optima[0].Scale, 2*alone.Scale, 1e-5)
}

func TestCauchyCoordinatesHaveAnOptimumOnlyFromThreeDimensions(t *testing.T) {
	testenv.Long(t)
	for dim, exists := range map[int]bool{1: false, 2: false, 3: true} {
		_, err := newCurve(t, targets.Config{Target: "iid:logpdf=-log(1+x^2)", Dim: dim}).Optimum()
		if exists && err != nil || !exists && !errors.Is(err, theory.ErrNoOptimum) {
			t.Errorf("at d = %d the error is %v", dim, err)
		}
	}
}

// Steps beside sloping tails leave an error of about 1e-4 at every resolution.
func TestAProductThatCannotBeComputedIsAnError(t *testing.T) {
	testenv.Long(t)
	curve := newCurve(t, targets.Config{Target: "iid:logpdf=ifelse(abs(x)<1,0,-1)-max(abs(x)-2,0)", Dim: 5})
	if values, err := curve.At(0.7); !errors.Is(err, theory.ErrNoExactValues) {
		t.Errorf("got %v, %v", values, err)
	}
}
