package targets_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

func newWalk(t *testing.T, c targets.Config) *targets.Walk {
	t.Helper()
	walk, err := targets.NewWalk(c)
	if err != nil {
		t.Fatal(err)
	}
	return walk
}

// survivals gives P(|X| > r) in closed form.
var survivals = map[string]func(r, d float64) float64{
	"gaussian":           func(r, d float64) float64 { return mathext.GammaIncRegComp(d/2, r*r/2) },
	"exponential":        func(r, d float64) float64 { return mathext.GammaIncRegComp(d, r) },
	"radial-gaussian":    func(r, _ float64) float64 { return math.Erfc(r / math.Sqrt2) },
	"radial-exponential": func(r, _ float64) float64 { return math.Exp(-r) },
	"power:a=-0.5,c=1.5": func(r, d float64) float64 { return mathext.GammaIncRegComp((d-0.5)/1.5, math.Pow(r, 1.5)) },
	"student-t:df=5":     func(r, d float64) float64 { return mathext.RegIncBeta(2.5, d/2, 5/(5+r*r)) },
	"student-t:df=0.5":   func(r, d float64) float64 { return mathext.RegIncBeta(0.25, d/2, 0.5/(0.5+r*r)) },
	"ball":               func(r, d float64) float64 { return -math.Expm1(d * math.Log(r)) },
	"mixture:p=1/d^3": func(r, d float64) float64 {
		p := 1 / (d * d * d)
		return (1-p)*mathext.GammaIncRegComp(d/2, r*r/2) + p*mathext.GammaIncRegComp(d/2, r*r/(2*d*d))
	},
	"lognormal": func(r, d float64) float64 {
		bell := func(u float64) float64 { return math.Sqrt(2*math.Pi) * distuv.UnitNormal.CDF(1-u) }
		plateau := math.Exp(-d*d/2) / d
		above := bell(max(math.Log(r), 1-d)) - plateau*math.Expm1(d*min(math.Log(r)+d-1, 0))
		return above / (plateau + bell(1-d))
	},
	"custom:logpdf=1000-r^2/2":                 func(r, d float64) float64 { return mathext.GammaIncRegComp(d/2, r*r/2) },
	"custom:logpdf=-(0.1+d)/2*log1p(r^2/0.1)":  func(r, d float64) float64 { return mathext.RegIncBeta(0.05, d/2, 0.1/(0.1+r*r)) },
	"custom:logpdf=0.5*log(max(0,1-r^2))":      func(r, d float64) float64 { return mathext.RegIncBeta(1.5, d/2, 1-r*r) },
	"custom:logpdf=(1-d)*log(r)-r":             func(r, _ float64) float64 { return math.Exp(-r) },
	"custom:logpdf=-abs(r)^3/1e6-min(0,r)*2^2": func(r, d float64) float64 { return mathext.GammaIncRegComp(d/3, r*r*r/1e6) },
}

func eachLaw(t *testing.T, dims []int, check func(t *testing.T, law *targets.Law, d float64)) {
	for name := range survivals {
		for _, dim := range dims {
			if dim == 1 && strings.HasPrefix(name, "mixture") {
				continue
			}
			t.Run(fmt.Sprint(name, "/", dim), func(t *testing.T) {
				check(t, newWalk(t, targets.Config{Target: name, Dim: dim}).Target(), float64(dim))
			})
		}
	}
}

func TestRadiiFollowTheClosedForms(t *testing.T) {
	eachLaw(t, []int{1, 3, 100}, func(t *testing.T, law *targets.Law, d float64) {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 200 {
			q := math.Exp(-14 * rng.Float64() * rng.Float64())
			r := law.InverseSurvival(q)
			want := survivals[law.String()](r, d)
			for what, got := range map[string]float64{"InverseSurvival": q, "Survival": law.Survival(r)} {
				if !(math.Abs(got-want) <= 1e-9*want+1e-13) {
					t.Fatalf("%s at r = %v is %v, want %v", what, r, got, want)
				}
			}
			if p := law.CDF(law.Quantile(q)); !(math.Abs(p-q) <= 1e-9*q) {
				t.Fatalf("CDF(Quantile(%v)) = %v", q, p)
			}
		}
	})
}

func TestTheRareComponentOfAMixtureIsReachedAtAnyDimension(t *testing.T) {
	law := newWalk(t, targets.Config{Target: "mixture:p=1/d^3", Dim: targets.MaxDim}).Target()
	// The wide component has weight 1e-18 and median radius d·√(d − 2/3), to O(1/d²).
	if got, want := law.InverseSurvival(0.5e-18), 1e6*math.Sqrt(1e6-2.0/3); math.Abs(got/want-1) > 1e-10 {
		t.Errorf("its median radius is %v, want %v", got, want)
	}
}

// plainMath has only the methods that the interface names, as a user's would.
type plainMath struct{ targets.Math }

func TestALawsThreeDensitiesAgree(t *testing.T) {
	eachLaw(t, []int{1, 10, targets.MaxDim}, func(t *testing.T, law *targets.Law, d float64) {
		middle := law.Quantile(0.5)
		for _, p := range []float64{0.001, 0.2, 0.9, 0.9999} {
			r := law.Quantile(p)
			want := law.LogDensity(r) - law.LogDensity(middle)
			rounding := 1e-14 * (math.Abs(law.LogDensity(r)) + d*(2+math.Abs(math.Log(r))) + 1e3)
			for _, m := range []targets.Math{kernel.Available()[0], plainMath{}} {
				var batch [2]float64
				law.LogDensities(m)(batch[:], []float64{r * r, middle * middle})
				if got := batch[0] - batch[1]; !(math.Abs(got-want) <= rounding) {
					t.Errorf("with %T, the batched log ratio at r = %v is %v, want %v", m, r, got, want)
				}
			}
			got := law.LogRadiusDensity(math.Log(r)) - law.LogRadiusDensity(math.Log(middle)) - d*math.Log(r/middle)
			if !(math.Abs(got-want) <= rounding) {
				t.Errorf("log ratio by the radius's density at r = %v is %v, want %v", r, got, want)
			}
		}
	})
}

func TestTailIndexOfACustomLawIsFound(t *testing.T) {
	for logpdf, want := range map[string]float64{"-(3+d)/2*log(1+r^2)": 3, "-r": math.Inf(1), "log((1+r^2)^-3)": 2} {
		law := newWalk(t, targets.Config{Target: "custom:logpdf=" + logpdf, Dim: 4}).Target()
		if got := law.TailIndex(); got != want {
			t.Errorf("%s has tail index %v, want %v", logpdf, got, want)
		}
	}
}

func TestAGoFunctionWithAJumpIsATarget(t *testing.T) {
	terraces := func(r float64) float64 {
		switch {
		case r <= 1.5:
			return math.Log(3)
		case r <= 2:
			return 0
		}
		return math.Inf(-1)
	}
	law := newWalk(t, targets.Config{LogDensity: terraces, Dim: 2}).Target()
	if got, want := law.CDF(1.5), 3*2.25/(3*2.25+4-2.25); math.Abs(got-want) > 1e-11 {
		t.Errorf("the upper terrace has mass %v, want %v", got, want)
	}
}
