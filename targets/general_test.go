package targets_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

var normalCDF = distuv.UnitNormal.CDF

func between(low, x, high float64) float64 { return min(max(x, low), high) }

// marginalCDFs gives each marginal's distribution function in closed form.
var marginalCDFs = map[string]func(x float64) float64{
	"iid-gamma:shape=1":    func(x float64) float64 { return -math.Expm1(-x) },
	"iid-gamma:shape=1.01": func(x float64) float64 { return mathext.GammaIncReg(1.01, x) },
	"iid-gamma:shape=2":    func(x float64) float64 { return mathext.GammaIncReg(2, x) },
	"iid-gamma:shape=1e4":  func(x float64) float64 { return mathext.GammaIncReg(1e4, x) },
	"iid-beta:a=2,b=3":     func(x float64) float64 { return mathext.RegIncBeta(2, 3, x) },
	"iid-beta:a=1,b=1":     func(x float64) float64 { return x },
	"iid-beta:a=1.5,b=1":   func(x float64) float64 { return math.Pow(x, 1.5) },
	"iid-beta:a=900,b=1.2": func(x float64) float64 { return mathext.RegIncBeta(900, 1.2, x) },
	"iid-uniform":          func(x float64) float64 { return (x + 1) / 2 },
	"iid-laplace":          distuv.Laplace{Scale: 1}.CDF,
	"iid-logistic":         func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },

	"iid:logpdf=-x^2/2":                   normalCDF,
	"iid:logpdf=500-(x-1000)^2/2":         func(x float64) float64 { return normalCDF(x - 1000) },
	"iid:logpdf=-(x*1e12)^2/2":            func(x float64) float64 { return normalCDF(x * 1e12) },
	"iid:logpdf=-x^4":                     func(x float64) float64 { return 0.5 + math.Copysign(mathext.GammaIncReg(0.25, x*x*x*x), x)/2 },
	"iid:logpdf=-log1p(x^2)":              func(x float64) float64 { return 0.5 + math.Atan(x)/math.Pi },
	"iid:logpdf=-x-exp(-x)":               func(x float64) float64 { return math.Exp(-math.Exp(-x)) },
	"iid:logpdf=log(x)-x":                 func(x float64) float64 { return mathext.GammaIncReg(2, x) },
	"iid:logpdf=0*log(x-3)-x":             func(x float64) float64 { return -math.Expm1(3 - x) },
	"iid:logpdf=-abs(x-2.5)":              distuv.Laplace{Mu: 2.5, Scale: 1}.CDF,
	"iid:logpdf=log(max(0,1-abs(x)))":     distuv.NewTriangle(-1, 1, 0, nil).CDF,
	"iid:logpdf=log(exp(x)/(1+exp(x))^2)": func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },
	"iid:logpdf=log(x^2)-abs(x)":          func(x float64) float64 { return 0.5 + math.Copysign(mathext.GammaIncReg(3, math.Abs(x)), x)/2 },
	"iid:logpdf=-max(0,abs(x-1)-2)": func(x float64) float64 {
		return (math.Exp(min(x+1, 0)) + between(0, x+1, 4) - math.Expm1(min(3-x, 0))) / 6
	},
	"iid:logpdf=log(max(0,1-abs(abs(x)-5)))": func(x float64) float64 {
		return (distuv.NewTriangle(-6, -4, -5, nil).CDF(x) + distuv.NewTriangle(4, 6, 5, nil).CDF(x)) / 2
	},
	"iid:logpdf=log(dnorm(x+4)+dnorm(x)+dnorm(x-4))": func(x float64) float64 { return (normalCDF(x+4) + normalCDF(x) + normalCDF(x-4)) / 3 },
	"iid:logpdf=log(dnorm(x)+dnorm((x-200)/3))":      func(x float64) float64 { return (normalCDF(x) + 3*normalCDF((x-200)/3)) / 4 },
}

func TestMarginalsFollowTheClosedForms(t *testing.T) {
	for name, cdf := range marginalCDFs {
		t.Run(name, func(t *testing.T) {
			m := newWalk(t, targets.Config{Target: name, Dim: 2}).Marginal()
			rng, batch := rand.New(rand.NewPCG(1, 2)), m.LogDensities(nil)
			width := m.Quantile(0.6) - m.Quantile(0.55)
			for i := range 200 {
				p := math.Exp(-12 * rng.Float64() * rng.Float64())
				if i%2 == 0 {
					p = 1 - p
				}
				x := m.Quantile(p)
				if want := cdf(x); !(math.Abs(p-want) < 1e-9 && math.Abs(m.CDF(x)-want) < 1e-9) {
					t.Fatalf("at the quantile %v of %v, CDF is %v, want %v", x, p, m.CDF(x), want)
				}
				var logs [2]float64
				batch(logs[:], []float64{x, m.Quantile(0.3)})
				if got, want := logs[0]-logs[1], m.LogDensity(x)-m.LogDensity(m.Quantile(0.3)); !(math.Abs(got-want) < 1e-9) {
					t.Fatalf("the batched log ratio at %v is %v, want %v", x, got, want)
				}
			}
			x, h := m.Quantile(0.6), 1e-4*width
			if got, want := math.Exp(m.LogDensity(x)), (cdf(x+h)-cdf(x-h))/(2*h); !(math.Abs(got/want-1) < 1e-5) {
				t.Errorf("the density at %v is %v, want %v", x, got, want)
			}
		})
	}
}

func TestManyPointsAtOnceHaveTheDensitiesOfEachAlone(t *testing.T) {
	names := append(targets.NonEllipticalNames(), "iid-beta:a=1,b=3", "iid:logpdf=2*log(x)-x", "iid:logpdf=x^3/(1+x^2)-x^6/7-abs(x)^2.5")
	for _, name := range names {
		for _, dim := range []int{2, 1002} {
			const chains = 2 * kernel.Tile
			walk, rng := newWalk(t, targets.Config{Target: name, Dim: dim}), rand.New(rand.NewPCG(1, 2))
			points, x := make([]float64, chains*dim), make([]float64, dim)
			var got, want [chains]float64
			for chain := range chains {
				walk.Draw(rng, x)
				x[rng.IntN(dim)] += float64(chain) * rng.NormFloat64() / 4 // may leave the support
				kernel.SetPoint(points, chain, x)
				want[chain] = walk.LogDensity(x)
			}
			walk.LogDensities(kernel.Available()[0])(got[:], points)
			for chain := range chains {
				ratio, wantRatio := got[chain]-got[0], want[chain]-want[0]
				if ratio != wantRatio && !(math.Abs(ratio-wantRatio) < 1e-8*(1+math.Abs(wantRatio))) {
					t.Errorf("%v: point %d has the log ratio %v, want %v", walk, chain, ratio, wantRatio)
				}
			}
		}
	}
}

func TestAFormulasKnotsAreFound(t *testing.T) {
	for logpdf, want := range map[string][]float64{
		"-x^2/2":                      {0},
		"2*log(x)-x":                  {0, 2},
		"-(x-1)^2-abs(x-3)":           {0, 1.5, 3},
		"-max(0,abs(x-1)-2)":          {-1, 0, 3},
		"-(x^2-4)^2":                  {-2, 0, 2},
		"log(max(0,1-abs(abs(x)-5)))": {-6, -5, -4, 0, 4, 5, 6},
	} {
		got := newWalk(t, targets.Config{Target: "iid:logpdf=" + logpdf, Dim: 1}).Marginal().Knots()
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
			t.Errorf("%s has the knots %v, want %v", logpdf, got, want)
		}
	}
}

// Integration by parts gives E[∂ log π] = 0 and E[x ∂ log π] = −1 in each coordinate, which ties the
// draws to the density.
func TestTheDrawsOfTheHardTargetsMatchTheirDensities(t *testing.T) {
	for _, name := range []string{"funnel", "rosenbrock"} {
		const n, dim, h = 40_000, 4, 1e-6
		walk, rng := newWalk(t, targets.Config{Target: name, Dim: dim}), rand.New(rand.NewPCG(5, 6))
		x, scores := make([]float64, dim), make([][]float64, 2*dim)
		for range n {
			walk.Draw(rng, x)
			for i, coordinate := range x {
				x[i] = coordinate + h
				above := walk.LogDensity(x)
				x[i] = coordinate - h
				slope := (above - walk.LogDensity(x)) / (2 * h)
				x[i] = coordinate
				scores[2*i], scores[2*i+1] = append(scores[2*i], slope), append(scores[2*i+1], 1+coordinate*slope)
			}
		}
		for k, score := range scores {
			if mean, deviation := stat.MeanStdDev(score, nil); !(math.Abs(mean) < 4.5*deviation/math.Sqrt(n)) {
				t.Errorf("%s: score %d has mean %v ± %v", name, k, mean, deviation/math.Sqrt(n))
			}
		}
	}
	funnel, rosenbrock := newWalk(t, targets.Config{Target: "funnel", Dim: 3}), newWalk(t, targets.Config{Target: "rosenbrock", Dim: 2})
	neck := distuv.Normal{Sigma: math.E}
	if got, want := funnel.LogDensity([]float64{2, 1, -3})-funnel.LogDensity([]float64{0, 0, 0}),
		-4.0/18+neck.LogProb(1)+neck.LogProb(-3)-2*distuv.UnitNormal.LogProb(0); math.Abs(got-want) > 1e-12 {
		t.Errorf("the funnel's log ratio is %v, want %v", got, want)
	}
	if got := rosenbrock.LogDensity([]float64{3, 7}); math.Abs(got+20.2) > 1e-12 {
		t.Errorf("rosenbrock's log density at (3, 7) is %v, want -20.2", got)
	}
}

func TestWhatAGeneralTargetCannotDoIsRefusedWithWhatWouldWork(t *testing.T) {
	flat, draw := func([]float64) float64 { return 0 }, func(_ *rand.Rand, x []float64) { clear(x) }
	iid := func(logpdf string) targets.Config { return targets.Config{Target: "iid:logpdf=" + logpdf, Dim: 2} }
	for _, c := range []struct {
		config        targets.Config
		setting, want string
	}{
		{targets.Config{Target: "funnel", Axes: []float64{1, 2}}, "axes", "takes no axes"},
		{targets.Config{Target: "iid-uniform", Cov: [][]float64{{1}}}, "cov", "takes no shape matrix"},
		{targets.Config{Target: "iid-uniform", ProposalCov: [][]float64{{1}}}, "proposal-cov", "takes no matrix"},
		{targets.Config{Target: "funnel", Dim: 2, Proposal: "ball"}, "proposal", "give gaussian or cube"},
		{targets.Config{Target: "funnel", Dim: 1}, "target", "2 or more"},
		{targets.Config{Target: "rosenbrock", Dim: 3}, "target", "even dimension, such as 4"},
		{targets.Config{Target: "gamma", Dim: 3}, "target", "iid-gamma:shape=2"},
		{targets.Config{Target: "iid-gamma:shape=0.5", Dim: 3}, "target", "give shape ≥ 1"},
		{targets.Config{Target: "iid-beta:a=2,b=1e9", Dim: 3}, "target", "b = 1e+09 is over the limit"},
		{iid("0"), "target", "not integrable"},
		{iid("-x"), "target", "not integrable"},
		{iid("x^2"), "target", "not integrable"},
		{iid("exp(x)"), "target", "not integrable"},
		{iid("-log1p(abs(x))"), "target", "not integrable"},
		{iid("-log(x)-x"), "target", "unbounded at x = 0"},
		{iid("-0.5*log(abs(x-1))-x^2"), "target", "unbounded at x = 1"},
		{iid("log(x)-0.5*log(3-x)"), "target", "unbounded at x = 3"},
		{iid("-0.5*log(abs(x-2))-x^2"), "target", "unbounded at x = 2"},
		{iid("log(x^2-1)-x^2"), "target", "NaN at x"},
		{iid("log(0)"), "target", "no x was found"},
		{iid("log(1e-320*exp(-x^2))"), "target", "leaves the range of float64"},
		{iid("1e12-x^2"), "target", "rounding would hide"},
		{iid("sin(50*x)-x^2"), "target", "over 100 peaks"},
		{iid("-y^2"), "target", `unknown name "y"`},
		{targets.Config{PointLogDensity: flat, Dim: 2}, "target", "give both"},
		{targets.Config{PointLogDensity: func([]float64) float64 { return math.Inf(-1) }, Draw: draw, Dim: 2}, "target", "finite at every draw"},
		{targets.Config{Target: "funnel", Dim: 2, State: targets.RadiusState}, "state", "spherical target"},
		{targets.Config{Target: "gaussian", Dim: 2, AxesFormula: "i", State: targets.RadiusState}, "state", "leave out the axes"},
		{targets.Config{Target: "gaussian", Dim: 2, Proposal: "cube", State: targets.RadiusState}, "state", "spherical proposal"},
		{targets.Config{Target: "gaussian", Dim: 2, State: "radial"}, "state", `did you mean "radius"`},
	} {
		_, err := targets.NewWalk(c.config)
		if bad, ok := errors.AsType[*targets.InputError](err); !ok || bad.Setting != c.setting || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got error %v, want %s: … %s", c.config.Target, err, c.setting, c.want)
		}
	}
}

func TestZeroValuesAndSlicesOfTheWrongLengthGiveNaN(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, walk := range []*targets.Walk{
		{}, newWalk(t, targets.Config{Target: "gaussian", Axes: []float64{1, 2, 3}}), newWalk(t, targets.Config{Target: "funnel", Dim: 3}),
	} {
		for _, n := range []int{2, 4} {
			x, drawn, whitened := make([]float64, n), make([]float64, n), make([]float64, n)
			walk.Draw(rng, drawn)
			walk.Whiten(whitened, x)
			walk.Jump(rng, make([]float64, n), 1)
			for _, got := range []float64{walk.LogDensity(x), walk.SquaredNorm(x), drawn[0], whitened[0]} {
				if !math.IsNaN(got) {
					t.Errorf("%v gives %v for %d coordinates", walk, got, n)
				}
			}
		}
	}
	var (
		law      targets.Law
		marginal targets.Marginal
	)
	for i, f := range []func(float64) float64{
		law.LogDensity, law.LogRadiusDensity, law.CDF, law.Survival, law.Quantile, law.InverseSurvival,
		marginal.LogDensity, marginal.CDF, marginal.Quantile,
	} {
		if got := f(0.5); !math.IsNaN(got) {
			t.Errorf("method %d of a zero value gives %v", i, got)
		}
	}
}

func FuzzMarginalFormula(f *testing.F) {
	for _, logpdf := range []string{"-x^2/2", "log(x)-x", "-abs(x-1)", "log(max(0,1-x^2))", "-1/x-x"} {
		f.Add(logpdf)
	}
	f.Fuzz(func(t *testing.T, logpdf string) {
		walk, err := targets.NewWalk(targets.Config{Target: "iid:logpdf=" + logpdf, Dim: 1})
		if err != nil {
			return
		}
		if m := walk.Marginal(); !(m.Quantile(0.25) <= m.Quantile(0.75)) || math.IsNaN(m.LogDensity(m.Quantile(0.3))) {
			t.Errorf("the quartiles of %v are %v and %v", walk, m.Quantile(0.25), m.Quantile(0.75))
		}
	})
}
