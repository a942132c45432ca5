package theory_test

import (
	"errors"
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/targets"
)

// For the double exponential, EAR = 2/(scale + 2) and ESJD = 8·EAR·(1 − EAR)², which peaks at 32/27.
func TestAdviceMatchesTheDoubleExponentialsClosedForm(t *testing.T) {
	o := optimum(t, newWalk(t, targets.Config{Target: "exponential", Proposal: "exponential", Dim: 1}))
	kept := func(ear float64) float64 { return 8 * ear * (1 - ear) * (1 - ear) * 27 / 32 }
	near(t, "share kept at the peak", o.Kept, 1, 0)
	near(t, "share kept at 0.234", o.KeptAt234, kept(0.234), 1e-10)
	near(t, "share kept at the low EAR", kept(o.EARRange.Low), 0.95, 1e-10)
	near(t, "share kept at the high EAR", kept(o.EARRange.High), 0.95, 1e-10)
	near(t, "low scale", o.ScaleRange.Low, 2/o.EARRange.High-2, 1e-10)
	near(t, "high scale", o.ScaleRange.High, 2/o.EARRange.Low-2, 1e-10)
	if !(o.ScaleRange.Low < 4 && 4 < o.ScaleRange.High) {
		t.Errorf("the range %v misses the optimum", o.ScaleRange)
	}
}

func TestMinorPeaksAreMeasuredAgainstTheBest(t *testing.T) {
	skipIfShort(t)
	optima, err := newCurve(t, targets.Config{Target: "mixture:p=1e-100", Dim: 1000}).Optima()
	if err != nil || len(optima) != 2 {
		t.Fatalf("found %v, %v", optima, err)
	}
	near(t, "ratio of scales", optima[1].Scale/optima[0].Scale, 1000, 1e-8)
	near(t, "share kept", optima[1].Kept, 1e-100*1000*1000, 1e-8)
	if optima[1].ScaleRange != (theory.Range{}) || optima[1].KeptAt234 != optima[0].KeptAt234 {
		t.Errorf("the minor peak is %+v", optima[1])
	}
}

func TestTargetsWithoutVarianceHaveNoOptimum(t *testing.T) {
	skipIfShort(t)
	for _, config := range []targets.Config{
		{Target: "student-t:df=1", Dim: 4},
		{Target: "student-t:df=2", Dim: 4},
		{Target: "student-t:df=1", Proposal: "student-t:df=1", Dim: 1},
		{Target: "custom:logpdf=-(2+d)/2*log(1+r^2)", Dim: 1},
	} {
		if o, err := newCurve(t, config).Optimum(); !errors.Is(err, theory.ErrNoOptimum) {
			t.Errorf("%s gives %v, %v", config.Target, o, err)
		}
	}
}

func TestFarAndFlatOptimaAreFound(t *testing.T) {
	skipIfShort(t)
	for _, config := range []targets.Config{
		{Target: "student-t:df=2.001", Dim: 4},
		{Target: "power:a=0,c=0.02", Dim: 1},
		{Target: "gaussian", Proposal: "student-t:df=0.05", Dim: 2},
	} {
		best, curve := optimum(t, newWalk(t, config)), newCurve(t, config)
		for _, factor := range []float64{1e-6, 0.1, 0.99, 1.01, 10, 1e6} {
			if v := at(t, curve, factor*best.Scale); v.ESJD >= best.ESJD {
				t.Errorf("%v: %g times the optimal scale gives %v, over %v", config, factor, v, best.Values)
			}
		}
	}
}

func TestEccentricityIsTheShortestAxissShare(t *testing.T) {
	near(t, "ellipse", theory.Eccentricity(newWalk(t, targets.Config{Target: "ball", Axes: []float64{4, 2, 2}})), 4./9, 1e-15)
	near(t, "sphere", theory.Eccentricity(newWalk(t, targets.Config{Target: "ball", Dim: 8})), math.Pow(2, -3), 0)
}

// These are the peaks of efficiency.csv's method, to the digits shown.
func TestOptimaByESSMatchAnEvenGrids(t *testing.T) {
	for _, c := range sample([]struct {
		config     targets.Config
		measure    targets.Measure
		scale, ear float64
	}{
		{targets.Config{Target: "gaussian", Dim: 1}, targets.ESS, 2.459, 0.435},
		{targets.Config{Target: "gaussian", Proposal: "bactrian", Dim: 1}, targets.DensityESS, 1.911, 0.384},
		{targets.Config{Target: "gaussian", Dim: 100}, targets.DensityESS, 0.1855, 0.356},
	}) {
		curve := newCurve(t, c.config)
		best, err := curve.OptimumBy(c.measure, 0)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "scale", best.Scale, c.scale, 3e-4)
		near(t, "EAR", best.EAR, c.ear, 2e-3)
		for _, scale := range []float64{best.ScaleRange.Low, best.ScaleRange.High} {
			near(t, "the share at an end of the range", value(t, curve, c.measure, scale, 0)/best.Value, 0.95, 1e-4)
		}
		byESJD := optimum(t, newWalk(t, c.config))
		near(t, "the share at ESJD's optimum", best.KeptByESJD, value(t, curve, c.measure, byESJD.Scale, 0)/best.Value, 1e-4)
	}
}

// Just past this peak the narrow component holds the chain, and ESS falls fiftyfold within a fifth of the scale.
func TestASharpPeakOfESSIsFound(t *testing.T) {
	testenv.Long(t)
	curve := newCurve(t, targets.Config{Target: "mixture:p=0.2", Dim: 100})
	best, err := curve.OptimumBy(targets.ESS, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, factor := range []float64{0.999, 1.001} {
		if beside := value(t, curve, targets.ESS, factor*best.Scale, 0); beside > best.Value {
			t.Errorf("ESS is %v at %v times the best scale, and %v at it", beside, factor, best.Value)
		}
	}
	if _, err := curve.OptimumBy(targets.DensityESS, 0); !errors.Is(err, theory.ErrZeroESS) {
		t.Errorf("the log density, which never crosses between the components, gave %v", err)
	}
}

func TestARunTooShortToMoveHasNoOptimum(t *testing.T) {
	if _, err := newCurve(t, targets.Config{Target: "ball", Dim: 100}).OptimumBy(targets.ESS, 5); !errors.Is(err, theory.ErrNoOptimum) {
		t.Errorf("got %v", err)
	}
}
