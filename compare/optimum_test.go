package compare_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

func searchFor(t *testing.T, config targets.Config, options experiment.Options) experiment.Optimum {
	t.Helper()
	walk, err := targets.NewWalk(config)
	if err != nil {
		t.Fatal(err)
	}
	found, err := experiment.Optimise(t.Context(), []*targets.Walk{walk}, options)
	if err != nil {
		t.Fatal(err)
	}
	return found[0]
}

func judgeOptimum(t *testing.T, found experiment.Optimum) compare.OptimumOutcome {
	t.Helper()
	outcomes, err := compare.JudgeOptima(t.Context(), []experiment.Optimum{found}, compare.DefaultAlpha)
	if err != nil {
		t.Fatal(err)
	}
	return outcomes[0]
}

func TestChainsFindTheHighestPeakOrSayWhyNot(t *testing.T) {
	const precision = 0.04
	cases := []struct {
		config  targets.Config
		finding experiment.Finding
		verdict compare.Verdict
	}{
		{targets.Config{Target: "gaussian", Axes: []float64{1, 10}}, experiment.Located, compare.Pass},
		{targets.Config{Target: "student-t:df=0.2", Dim: 1}, experiment.NoMaximum, compare.Pass},
		{targets.Config{Target: "ball", Proposal: "ball", Dim: 1}, experiment.Located, compare.Pass},
		{targets.Config{Target: "gaussian", Proposal: "cube", Dim: 3}, experiment.Located, compare.Pass},
		{targets.Config{Target: "student-t:df=3", Dim: 3}, experiment.Located, compare.Pass},
		{targets.Config{Target: "mixture:p=2/d^2", Dim: 100}, experiment.Located, compare.Pass},
		{targets.Config{Target: "mixture:p=0.5/d^2", Dim: 100}, experiment.Located, compare.Pass},
		{targets.Config{Target: "mixture:p=1/d^2", Dim: 60}, experiment.Tied, compare.Inconclusive},
		{targets.Config{Target: "mixture:p=2/d^2", Dim: 1000}, experiment.Located, compare.Pass},
		{targets.Config{Target: "student-t:df=1", Dim: 3}, experiment.NoMaximum, compare.Pass},
		{targets.Config{Target: "student-t:df=2", Dim: 3}, experiment.NoMaximum, compare.Pass},
	}
	for _, c := range cases[:testenv.Effort(2, 8, len(cases))] {
		o := judgeOptimum(t, searchFor(t, c.config, experiment.Options{Precision: precision, Steps: 16}))
		if o.Finding != c.finding || o.Verdict != c.verdict {
			t.Errorf("%v: %s and %s (%s), want %s and %s", o.Walk, o.Finding, o.Verdict, o.Reason, c.finding, c.verdict)
		}
		for _, p := range o.Peaks {
			if p.Scale.SE > precision*p.Scale.Value || p.EAR.SE > precision*p.EAR.Value {
				t.Errorf("%v: %+v misses the precision", o.Walk, p)
			}
		}
	}
}

func TestAnOptimumReportedAsAVarianceFails(t *testing.T) {
	found := searchFor(t, targets.Config{Target: "gaussian", Dim: 1}, experiment.Options{Precision: 0.04, Steps: 16})
	found.Peaks[0].Scale.Value *= found.Peaks[0].Scale.Value
	if o := judgeOptimum(t, found); o.Verdict != compare.Fail {
		t.Errorf("the verdict is %s", o.Verdict)
	}
}

func TestASamplerThatNeverMovesHasNoOptimum(t *testing.T) {
	stuck := func([]float64) sampler.Step { return func(*rand.Rand, []float64) {} }
	found := searchFor(t, targets.Config{Target: "gaussian", Dim: 1}, experiment.Options{Steps: 1, NewChain: stuck})
	if o := judgeOptimum(t, found); o.Verdict == compare.Pass || len(o.Peaks) > 0 {
		t.Errorf("got %+v", o)
	}
}

func TestMissingTheHigherPeakFails(t *testing.T) {
	walk, err := targets.NewWalk(targets.Config{Target: "mixture:p=1/d", Dim: 30})
	if err != nil {
		t.Fatal(err)
	}
	sharp := func(value float64) experiment.Estimate {
		return experiment.Estimate{Value: value, SE: value / 100, DF: 31}
	}
	for want, peak := range map[compare.Verdict]experiment.Peak{
		compare.Fail: {Scale: sharp(0.4865), EAR: sharp(0.2185), ESJD: sharp(1.452)},
		compare.Pass: {Scale: sharp(13.06), EAR: sharp(0.008079), ESJD: sharp(38.75)},
	} {
		if o := judgeOptimum(t, experiment.Optimum{Walk: walk, Finding: experiment.Located, Peaks: []experiment.Peak{peak}}); o.Verdict != want {
			t.Errorf("the peak at %g gives %s, want %s", peak.Scale.Value, o.Verdict, want)
		}
	}
}

func TestSimulatedOptimaCoverTheExactOnes(t *testing.T) {
	testenv.Long(t)
	const seeds, least, most = 1000, 930, 970
	for _, config := range []targets.Config{{Target: "gaussian", Dim: 10}, {Target: "radial-gaussian", Dim: 20}, {Target: "mixture:p=1/d", Dim: 30}} {
		var covered [2]int
		for seed := range uint64(seeds) {
			o := judgeOptimum(t, searchFor(t, config, experiment.Options{Seed: seed, Precision: 0.02, Steps: 32}))
			if o.Finding != experiment.Located || !o.Peaks[0].Global {
				t.Fatalf("%v, seed %d: %+v", o.Walk, seed, o)
			}
			for i, q := range []compare.Quantity{o.Peaks[0].Scale, o.Peaks[0].EAR} {
				if q.P > 0.05 {
					covered[i]++
				}
			}
		}
		t.Logf("%s: of %d intervals, %d cover the scale and %d the EAR", config.Target, seeds, covered[0], covered[1])
		if min(covered[0], covered[1]) < least || max(covered[0], covered[1]) > most {
			t.Errorf("%s: want %d to %d intervals to cover", config.Target, least, most)
		}
	}
}

// Beside its spherical twin, a Gaussian that is given as a Go density has a known optimum.
func TestChainsFindTheOptimumOfATargetThatIsKnownOnlyByItsDraws(t *testing.T) {
	const deviation = 1e-4
	o := judgeOptimum(t, searchFor(t, targets.Config{
		Dim: 1, PointLogDensity: func(x []float64) float64 { return -x[0] * x[0] / (2 * deviation * deviation) },
		Draw: func(rng *rand.Rand, x []float64) { x[0] = deviation * rng.NormFloat64() },
	}, experiment.Options{Precision: 0.03, Steps: 16}))
	if o.Verdict != compare.Estimated || len(o.Peaks) != 1 {
		t.Fatalf("got %+v", o)
	}
	if scale := o.Peaks[0].Scale; !(math.Abs(scale.Value-2.4264*deviation) < 4.5*scale.SE) {
		t.Errorf("the best scale is %+v", scale)
	}
}

func searchByESS(t *testing.T, config targets.Config, by targets.Measure, options experiment.Options) compare.OptimumOutcome {
	t.Helper()
	found, err := experiment.OptimiseBy(t.Context(), []*targets.Walk{newCell(t, config, 1).Walk}, by, options)
	if err != nil {
		t.Fatal(err)
	}
	return judgeOptimum(t, found[0])
}

func TestChainsFindTheScaleWithTheHighestESS(t *testing.T) {
	if testing.Short() {
		t.Skip("needs chains that reach the long run")
	}
	for by, steps := range map[targets.Measure]int{targets.ESS: 0, targets.DensityESS: 50} {
		o := searchByESS(t, targets.Config{Target: "gaussian", Dim: 2, State: targets.RadiusState}, by, experiment.Options{Precision: 0.03, Steps: steps})
		if o.Verdict != compare.Pass || o.By != by || math.IsNaN(o.Peaks[0].ESS.P) {
			t.Errorf("by %s: %+v", by, o)
		}
	}
}

// ESJD peaks at 7.56, where a short run overstates the ESS most.
func TestTheLongRunSearchIsNotMisledByAComponentThatHoldsChains(t *testing.T) {
	testenv.Long(t)
	o := searchByESS(t, targets.Config{Target: "mixture:p=0.2", Dim: 10, State: targets.RadiusState}, targets.ESS, experiment.Options{Precision: 0.03})
	if o.Verdict == compare.Fail || o.Verdict == compare.Pass && o.Peaks[0].Scale.Value > 3 {
		t.Errorf("%+v", o)
	}
	t.Logf("%s: %+v", o.Verdict, o.Peaks)
}

func TestIntervalsForTheOptimumOfESSCover95PercentOfTheTime(t *testing.T) {
	testenv.Long(t)
	const seeds = 300
	walk := newCell(t, targets.Config{Target: "exponential", Dim: 2, State: targets.RadiusState}, 1).Walk
	var z [3][]float64
	for seed := range uint64(seeds) {
		for _, p := range searchByESS(t, walk.Config(), targets.ESS, experiment.Options{Precision: 0.03, Steps: 100, Seed: seed}).Peaks {
			z = [3][]float64{append(z[0], p.Scale.Z), append(z[1], p.EAR.Z), append(z[2], p.ESS.Z)}
		}
	}
	for i, name := range []string{"scale", "EAR", "ESS"} {
		t.Logf("the %s is covered %.1f%% of the time, in %d peaks", name, 100*coverage(z[i]), len(z[i]))
		if !(coverage(z[i]) > 0.95-4*math.Sqrt(0.95*0.05/seeds)) || len(z[i]) < seeds*9/10 {
			t.Error("that is too seldom")
		}
	}
}
