package theory_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

func TestOneDimensionHasThePapersClosedForms(t *testing.T) {
	gaussian := newCurve(t, targets.Config{Target: "gaussian", Dim: 1})
	laplace := newCurve(t, targets.Config{Target: "exponential", Proposal: "exponential", Dim: 1})
	for _, s := range []float64{1e-100, 1e-9, 0.01, 0.5, 2.43, 4, 30, 200} {
		got, angle := at(t, gaussian, s), math.Atan(2/s)
		near(t, "equation (10), EAR", got.EAR, 2/math.Pi*angle, 1e-10)
		near(t, "equation (10), ESJD", got.ESJD, 2*s*s/math.Pi*(angle-2*s/(s*s+4)), 1e-10)
	}
	for _, s := range []float64{1e-300, 1e-100, 1e-9, 0.5, 4, 1e9, 1e100, 1e300} {
		got, share := at(t, laplace, s), s/(s+2)
		near(t, "double exponential EAR", got.EAR, 2/(s+2), 1e-10)
		near(t, "double exponential ESJD", got.ESJD, 16*share*share/(s+2), 1e-10)
	}
}

func TestExtremeScalesGiveOrderedNumbers(t *testing.T) {
	scales := []float64{math.SmallestNonzeroFloat64, 1e-300, 1e-5, 1, 1e5, 1e300, math.MaxFloat64}
	for _, config := range sample([]targets.Config{
		{Target: "lognormal", Proposal: "student-t:df=0.5", Dim: 1_000_000},
		{Target: "ball", Proposal: "ball", Dim: 1_000_000},
		{Target: "student-t:df=1.5", Proposal: "exponential", Dim: 1_000_000},
		{Target: "mixture:p=1/d^3", Proposal: "cube", Dim: 1000},
		{Target: "radial-exponential", Axes: []float64{1e-50, 1e50}},
	}) {
		curve, last := newCurve(t, config), 1.0
		for _, scale := range scales {
			v := at(t, curve, scale)
			if !(0 <= v.EAR && v.EAR <= last*(1+1e-10) && v.ESJD >= 0) || math.IsInf(v.ESJD, 1) || scale < 1e-200 && v.EAR < 1-1e-10 {
				t.Errorf("%v at scale %g gives %v after an EAR of %v", config, scale, v, last)
			}
			last = v.EAR
		}
	}
}

// Far out, a Student-t target's marginal tail is a pure power, so ESJD follows from one moment of
// the proposal even where EAR has underflowed.
func TestHeavyTailsKeepTheirDigitsAtHugeScales(t *testing.T) {
	const df, dim, scale = 1.5, 4.0, 1e300
	tail := 2 * math.Gamma((df+1)/2) / (math.SqrtPi * math.Gamma(df/2)) * math.Pow(df, df/2-1) * math.Pow(2, df)
	moment := math.Pow(2, 1-df/2) * math.Gamma((dim+2-df)/2) / math.Gamma(dim/2)
	got := at(t, newCurve(t, targets.Config{Target: "student-t:df=1.5", Dim: dim}), scale)
	near(t, "EAR", got.EAR, 0, 0)
	near(t, "ESJD", got.ESJD, tail*moment*math.Pow(scale, 2-df), 1e-10)
}

func TestESJDIsInfiniteWhereTheTailIndicesSumToTwo(t *testing.T) {
	skipIfShort(t)
	cauchy := at(t, newCurve(t, targets.Config{Target: "student-t:df=1", Proposal: "student-t:df=1", Dim: 1}), 2)
	near(t, "ESJD", cauchy.ESJD, math.Inf(1), 0)
	near(t, "EAR", cauchy.EAR, 0.5, 1e-10) // |X| and |Y| have one law
	lighter := at(t, newCurve(t, targets.Config{Target: "student-t:df=1", Proposal: "student-t:df=1.0001", Dim: 1}), 2)
	if math.IsInf(lighter.ESJD, 1) {
		t.Errorf("a slightly lighter proposal gives %v", lighter)
	}
}

func TestCustomTargetsMatchTheirBuiltInTwins(t *testing.T) {
	for _, twin := range sample([]struct {
		name, formula string
		dim           int
	}{
		{"gaussian", "-r^2/2", 1_000_000},
		{"mixture:p=0.2", "log(0.8*exp(-r^2/2)+0.2*d^(-d)*exp(-r^2/(2*d^2)))", 10}, // it underflows, where that does no harm
		{"student-t:df=3", "log((1+r^2/3)^(-(3+d)/2))", 10},
		{"gaussian", "9e7-r^2/2", 3},
		{"ball", "log(max(0, min(1, 1e300*(1-r))))", 1},
		{"radial-exponential", "(1-d)*log(r)-r", 30},
		{"student-t:df=2.5", "-(2.5+d)/2*log(1+r^2/2.5)", 3},
	}) {
		named := newCurve(t, targets.Config{Target: twin.name, Dim: twin.dim})
		custom := newCurve(t, targets.Config{Target: "custom:logpdf=" + twin.formula, Dim: twin.dim})
		for _, ear := range []float64{0.3, 1e-30} {
			scale, _ := named.ScaleFor(ear)
			got, want := at(t, custom, scale), at(t, named, scale)
			near(t, twin.name+" EAR", got.EAR, want.EAR, 1e-8)
			near(t, twin.name+" ESJD", got.ESJD, want.ESJD, 1e-8)
		}
	}
}

// The density 1 − r² loses its digits as it vanishes. Its tail is 1 − 3x/2 + x³/2.
func TestCustomParabolaHasItsPolynomialForm(t *testing.T) {
	skipIfShort(t)
	curve := newCurve(t, targets.Config{Target: "custom:logpdf=log(max(0,1-r^2))", Proposal: "ball", Dim: 1})
	near(t, "EAR within the support", at(t, curve, 1).EAR, 1-3./8+1./64, 1e-10)
	near(t, "EAR beyond it", at(t, curve, 3).EAR, 1./4, 1e-10)
}

// Theorem 1 is linear in the target, and a staircase is a mixture of two balls.
func TestCustomStaircaseIsAMixtureOfBalls(t *testing.T) {
	skipIfShort(t)
	stairs := newCurve(t, targets.Config{Dim: 2, LogDensity: func(r float64) float64 {
		switch {
		case r < 1:
			return math.Log(5)
		case r < 3:
			return 0
		}
		return math.Inf(-1)
	}})
	ball := newCurve(t, targets.Config{Target: "ball", Dim: 2})
	got, small, large := at(t, stairs, 1.5), at(t, ball, 1.5), at(t, ball, 0.5)
	near(t, "EAR", got.EAR, (4*small.EAR+9*large.EAR)/13, 1e-9)
	near(t, "ESJD", got.ESJD, (4*small.ESJD+81*large.ESJD)/13, 1e-9)
}

func TestValuesDoNotDependOnOrderOrGoroutines(t *testing.T) {
	config := targets.Config{Target: "exponential", Proposal: "ball", Axes: []float64{1, 3}}
	scales := []float64{0.01, 0.7, 3, 3.1, 50, 1e6}
	forwards, shared := newCurve(t, config), newCurve(t, config)
	got := make([]theory.Values, len(scales))
	var group sync.WaitGroup
	for i, scale := range slices.Backward(scales) {
		group.Go(func() { got[i], _ = shared.At(scale) })
	}
	group.Wait()
	for i, scale := range scales {
		if want := at(t, forwards, scale); got[i] != want {
			t.Errorf("at scale %g: %v, and in order %v", scale, got[i], want)
		}
	}
	if alone, err := theory.Exact(targets.Cell{Walk: newWalk(t, config), Scale: 3}); alone != got[2] {
		t.Errorf("Exact gives %v, %v; the curve gives %v", alone, err, got[2])
	}
}

func TestScaleForInvertsEAR(t *testing.T) {
	curve := newCurve(t, targets.Config{Target: "exponential", Proposal: "exponential", Dim: 1})
	for _, ear := range []float64{0.99, 0.5, 0.234, 1e-7, 1e-300} {
		scale, _ := curve.ScaleFor(ear)
		near(t, fmt.Sprint("the scale for ", ear), scale, 2/ear-2, 1e-9)
	}
}

func TestBadRequestsAreErrors(t *testing.T) {
	curve := newCurve(t, targets.Config{Target: "student-t:df=0.5", Dim: 2})
	refused := func(what, want string, err error) {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want an error with %q", what, err, want)
		}
	}
	for _, x := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		_, err := curve.At(x)
		refused(fmt.Sprint("scale ", x), "not a scale", err)
		_, err = curve.ScaleFor(x)
		refused(fmt.Sprint("EAR ", x), "not an acceptance rate", err)
	}
	_, err := curve.At(1e300)
	refused("an ESJD of 1e450", "over 1e308", err)
	_, err = curve.ScaleFor(1e-200)
	refused("a scale of 1e400", "no scale", err)
	_, err = theory.Exact(targets.Cell{Scale: 1})
	refused("an empty cell", "no walk", err)
	_, err = theory.NewCurve(newWalk(t, targets.Config{Target: "ball", Proposal: "cube", Dim: 45, AxesFormula: "10^i"}))
	refused("a cube on 45 very different axes", "too many axes", err)
}

// Somewhere in these dimensions each formula comes to underflow where it matters.
func TestADensityThatUnderflowsIsRightOrRefused(t *testing.T) {
	for name, logpdf := range map[string]string{
		"mixture:p=0.5":      "log(exp(-r^2/2)+d^(-d)*exp(-r^2/2/d^2))",
		"mixture:p=1e-6":     "1000+log((1-1e-6)*exp(-r^2/2)+1e-6*exp(-d*log(d)-r^2/2/d^2))",
		"student-t:df=5":     "log((1+r^2/5)^(-(5+d)/2))",
		"student-t:df=1":     "log(1/(1+r^2)^((1+d)/2))",
		"radial-exponential": "log(r^(1-d)*exp(-r))",
	} {
		accepted, refused := 0, 0
		for dim := 2; dim < 160; dim += testenv.Effort(140, 70, 1) {
			walk, err := targets.NewWalk(targets.Config{Target: "custom:logpdf=" + logpdf, Dim: dim})
			if err != nil {
				refused++
				continue
			}
			accepted++
			named := newCurve(t, targets.Config{Target: name, Dim: dim})
			scale, _ := named.ScaleFor(1e-7)
			got, err := theory.Exact(targets.Cell{Walk: walk, Scale: scale})
			if err != nil {
				t.Fatal(err)
			}
			near(t, walk.String(), got.ESJD, at(t, named, scale).ESJD, 1e-8)
		}
		if accepted == 0 || refused == 0 {
			t.Errorf("%s: %d dimensions were accepted and %d refused", name, accepted, refused)
		}
	}
}
