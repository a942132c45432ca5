package compare_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

func noisy(t testing.TB, target string, dim int, scale, noise float64) targets.Cell {
	t.Helper()
	return newCell(t, targets.Config{Target: target, Dim: dim, Noise: noise}, scale)
}

func radiusOnly(t testing.TB, cell targets.Cell) targets.Cell {
	t.Helper()
	config := cell.Walk.Config()
	config.State = targets.RadiusState
	return newCell(t, config, cell.Scale)
}

// The table comes from a program that shares no code with the chains or with the theory.
func TestChainsMatchTheTableOfEfficiencies(t *testing.T) {
	if testing.Short() {
		t.Skip("needs chains that reach the long run")
	}
	columns := map[targets.Measure]string{targets.EAR: "ear", targets.ESJD: "esjd", targets.ESS: "ess_coordinate", targets.DensityESS: "ess_density"}
	// Here some chains wait for many thousands of steps, so a long-run estimate may be withheld. One that is given must be right.
	mayBeOutOfReach := func(row referenceRow) bool {
		ofDensity, _ := strconv.ParseFloat(row.field("ess_density"), 64)
		return ofDensity < 1e-5 || row.cell.Walk.Noise() >= 2
	}
	mostSteps := float64(testenv.Effort(5, 15, math.MaxInt32)) // in an autocorrelation time
	for _, row := range referenceRows(t, "theory/testdata/efficiency.csv") {
		steps, _ := strconv.Atoi(row.field("steps"))
		if ess, _ := strconv.ParseFloat(row.field("ess_density"), 64); 1/ess > mostSteps {
			continue
		}
		for _, cell := range []targets.Cell{row.cell, radiusOnly(t, row.cell)} {
			results, err := experiment.Run(t.Context(), []targets.Cell{cell}, experiment.Options{ESS: true, Steps: steps, Precision: 1 / float64(testenv.Effort(20, 20, 100))})
			if err != nil {
				t.Fatal(err)
			}
			t.Log(results[0])
			for m, column := range columns {
				got := results[0].Of(m)
				want, _ := strconv.ParseFloat(row.field(column), 64)
				if math.IsNaN(got.Value) && mayBeOutOfReach(row) {
					continue
				}
				if z := (got.Value - want) / got.SE; !(infer.PValue(z, got.DF, got.Skewness) > 1e-5) {
					t.Errorf("%v: %s is %v ± %v, want %v", cell, measure.Name(m), got.Value, got.SE, want)
				}
			}
		}
	}
}

// Each pair is one chain in two forms, which the engine follows in different ways.
func TestEveryKindOfTargetGivesTheESSOfItsSphericalTwin(t *testing.T) {
	const dim, scale = 3, 1.2
	asPoints := targets.Config{
		Dim: dim, PointLogDensity: func(x []float64) float64 {
			return -(x[0]-5)*(x[0]-5)/2 - x[1]*x[1]/2 - x[2]*x[2]/2
		},
		Draw: func(rng *rand.Rand, x []float64) {
			x[0], x[1], x[2] = 5+rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()
		},
	}
	tilted := [][]float64{{4, 1, 0}, {1, 1, 0.5}, {0, 0.5, 2}}
	for _, noise := range []float64{0, 1} {
		options := experiment.Options{ESS: true, Steps: 40, Chains: 8192}
		want := run(t, options, noisy(t, "gaussian", dim, scale, noise)).Outcomes[0]
		for _, config := range []targets.Config{asPoints, {Target: "iid:logpdf=-(x-3)^2/2", Dim: dim}, {Target: "gaussian", Cov: tilted, ProposalCov: tilted}} {
			config.Noise = noise
			got := run(t, options, newCell(t, config, scale)).Outcomes[0]
			for _, m := range got.Measures() {
				if q := got.Of(m); !(math.Abs(q.Value-want.Of(m).Exact) < 4.5*q.SE && q.SE < 0.05*q.Value) {
					t.Errorf("%v: %s is %v ± %v, want %v", got.Cell, measure.Name(m), q.Value, q.SE, want.Of(m).Exact)
				}
			}
		}
	}
}

// The same ellipse is given by its axes, and by its density with no word of which coordinate is long.
func TestTheSlowestCoordinateIsFound(t *testing.T) {
	axes := []float64{1, 4, 2}
	byDensity := targets.Config{
		Dim: len(axes), PointLogDensity: func(x []float64) float64 { return -(x[0]*x[0] + x[1]*x[1]/16 + x[2]*x[2]/4) / 2 },
		Draw: func(rng *rand.Rand, x []float64) {
			for i, axis := range axes {
				x[i] = axis * rng.NormFloat64()
			}
		},
	}
	report := run(t, experiment.Options{ESS: true, Steps: 100, Chains: 8192},
		newCell(t, targets.Config{Target: "gaussian", Axes: axes}, 2), newCell(t, byDensity, 2))
	a, b := report.Outcomes[0].ESS, report.Outcomes[1].ESS
	if !(math.Abs(a.Value-b.Value) < 4.5*math.Hypot(a.SE, b.SE)) || report.Outcomes[0].Verdict != compare.Estimated {
		t.Errorf("the two disagree, or an ESS with no exact value has passed:\n%v\n%v", report.Outcomes[0], report.Outcomes[1])
	}
}

func TestAnESSThatChainsCannotEstimateIsWithheld(t *testing.T) {
	if testing.Short() {
		t.Skip("needs chains that reach the long run")
	}
	const faintPole = "custom:logpdf=log(exp(-r^2/2)+0.00001/r^2*exp(-r^2))"
	long, short := experiment.Options{ESS: true, Chains: 2048}, experiment.Options{ESS: true, Steps: 20, Chains: 8192}
	for _, c := range []struct {
		cell    targets.Cell
		options experiment.Options
		by      targets.Measure
		verdict compare.Verdict
		reason  string
	}{
		{sphere(t, "gaussian", 3, 1e-4), long, targets.ESS, compare.Inconclusive, "--steps"},
		{sphere(t, "iid-laplace", 3, 300), long, targets.ESS, compare.Inconclusive, "--steps"},
		{sphere(t, "student-t:df=1", 2, 1), short, targets.ESS, compare.Inconclusive, "variance"},
		{sphere(t, "student-t:df=3", 2, 1), short, targets.ESS, compare.Inconclusive, "tails"},
		{sphere(t, "iid:logpdf=-log1p(x^2)", 2, 1), short, targets.ESS, compare.Inconclusive, "tails"},
		{sphere(t, "iid:logpdf=log(dnorm(x)+0.0001*dnorm(x-30))", 1, 2), short, targets.ESS, compare.Inconclusive, "too rare"},
		{sphere(t, "iid:logpdf=log(dnorm(x)+0.0001*dnorm(x+12))", 2, 1.7), short, targets.ESS, compare.Inconclusive, "too rare"},
		{newCell(t, targets.Config{Target: faintPole, Axes: []float64{1, 1.1, 1}}, 1.4), long, targets.DensityESS, compare.Inconclusive, "zero"},
		{sphere(t, "gaussian", 2, 1), experiment.Options{ESS: true, Chains: 3}, targets.ESS, compare.Inconclusive, "too few"},
		{sphere(t, "ball", 2, 0.8), short, targets.DensityESS, compare.Pass, "constant"},
		{sphere(t, "iid-uniform", 2, 0.4), short, targets.DensityESS, compare.Estimated, "constant"},
	} {
		o := run(t, c.options, c.cell).Outcomes[0]
		if q := o.Of(c.by); !math.IsNaN(q.Value) || !strings.Contains(q.Reason, c.reason) || o.Verdict != c.verdict {
			t.Errorf("%v, with %q; want %s with no estimate, and a reason with %q", o, q.Reason, c.verdict, c.reason)
		}
	}
}

// A stored or altered result can claim a long run that its segments were too short for.
func TestTheJudgeTestsEachESSAndTheLengthOfItsSegments(t *testing.T) {
	if testing.Short() {
		t.Skip("needs chains that reach the long run")
	}
	cells := []targets.Cell{sphere(t, "gaussian", 2, 1.7)}
	results, err := experiment.Run(t.Context(), cells, experiment.Options{ESS: true, Chains: 8192})
	if err != nil {
		t.Fatal(err)
	}
	values, err := compare.Exact(t.Context(), cells)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		change func(r *experiment.Result)
		want   compare.Verdict
	}{
		"unchanged":          {func(*experiment.Result) {}, compare.Pass},
		"a wrong coordinate": {func(r *experiment.Result) { r.ESS.Value *= 1.1 }, compare.Fail},
		"a wrong density":    {func(r *experiment.Result) { r.DensityESS.Value *= 0.9 }, compare.Fail},
		"a vague ESS":        {func(r *experiment.Result) { r.ESS.SE *= 20 }, compare.Inconclusive},
		"short segments":     {func(r *experiment.Result) { r.Steps, r.ESS.Value = 2*r.Segments, 1.5*r.ESS.Value }, compare.Inconclusive},
	} {
		changed := slices.Clone(results)
		c.change(&changed[0])
		if report, err := compare.Judge(changed, values, compare.DefaultAlpha); err != nil || report.Verdict != c.want {
			t.Errorf("%s: %v, %v; want %s", name, report.Outcomes, err, c.want)
		}
	}
}

func TestAChainThatRedrawsItsOwnErrorFails(t *testing.T) {
	const noise, scale = 1.0, 1.2
	cell := noisy(t, "gaussian", 3, scale, noise)
	for redraws, want := range map[bool]compare.Verdict{false: compare.Pass, true: compare.Fail} {
		newChain := func([]float64) sampler.Step {
			kept, y := math.NaN(), make([]float64, 3)
			return func(rng *rand.Rand, x []float64) {
				if math.IsNaN(kept) {
					kept = noise*noise/2 + noise*rng.NormFloat64()
				}
				if redraws {
					kept = -noise*noise/2 + noise*rng.NormFloat64()
				}
				cell.Walk.Jump(rng, y, scale)
				floats.Add(y, x)
				proposed := -noise*noise/2 + noise*rng.NormFloat64()
				if cell.Walk.LogDensity(y)+proposed-cell.Walk.LogDensity(x)-kept > -rng.ExpFloat64() {
					copy(x, y)
					kept = proposed
				}
			}
		}
		if o := run(t, experiment.Options{Chains: 4096, Steps: 32, NewChain: newChain}, cell).Outcomes[0]; o.Verdict != want {
			t.Errorf("with redrawing %v: %v; want %s", redraws, o, want)
		}
	}
}

// A mean of a few squares is very skewed. Without an allowance for that, one p-value in fifty is under 0.0002.
func TestFewChainsDoNotFailACorrectESS(t *testing.T) {
	const level = 0.002
	testenv.Long(t)
	const seeds = 1000
	for _, cell := range []targets.Cell{sphere(t, "gaussian", 3, 1.4), sphere(t, "iid-logistic", 1, 4)} {
		for _, chains := range []int{30, 100, 400} {
			small := 0.0
			overSeeds(t, seeds, experiment.Options{ESS: true, Steps: 50, Chains: chains, Workers: 1}, []targets.Cell{cell}, func(r compare.Report) {
				for _, m := range measure.OfRuns() {
					if r.Outcomes[0].Of(m).P < level {
						small++
					}
				}
			})
			due := distuv.Poisson{Lambda: 2 * level * float64(seeds)}
			t.Logf("%v, %d chains: %v p-values are under %v, where %v are due", cell, chains, small, level, due.Lambda)
			if due.Survival(small-1) < 1e-4 {
				t.Error("that is too many")
			}
		}
	}
}

// checkCoverage counts how often each 95% interval holds the true value, among the seeds that give an estimate. It
// uses the chains alone, as for a target with no exact values. It shows too that errors of another size would fail.
func checkCoverage(t *testing.T, cell targets.Cell, steps, seeds int) {
	options := experiment.Options{ESS: true, Steps: steps, Chains: 4096}
	truth := run(t, options, cell).Outcomes[0]
	if math.IsNaN(truth.ESS.Exact) { // with a tenth of the error
		long := run(t, experiment.Options{ESS: true, Steps: steps, Chains: 100 * truth.Chains, Seed: math.MaxUint64}, cell).Outcomes[0]
		truth.ESS.Exact, truth.DensityESS.Exact = long.ESS.Value, long.DensityESS.Value
	}
	measures := truth.Measures()
	if steps == 0 { // the others are then known far better than an ESS
		measures = measure.OfRuns()
	}
	scores := map[targets.Measure][]float64{}
	for options.Seed = range uint64(seeds) {
		results, err := experiment.Run(t.Context(), []targets.Cell{cell}, options)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range measures {
			if e := results[0].Of(m); !math.IsNaN(e.Value) {
				scores[m] = append(scores[m], (e.Value-truth.Of(m).Exact)/e.SE)
			}
		}
	}
	for _, m := range measures {
		z := scores[m]
		t.Logf("%s is covered %.1f%% of the time, and withheld %d times in %d", measure.Name(m), 100*coverage(z), seeds-len(z), seeds)
		withFactor := func(factor float64) float64 { return coverage(floats.ScaleTo(make([]float64, len(z)), 1/factor, z)) }
		isHonest := func(factor float64) bool { return math.Abs(withFactor(factor)-0.95) <= 0.02+1e-9 }
		switch withheld := 1 - float64(len(z))/float64(seeds); {
		case withheld > 0.05:
			t.Error("that is withheld too often")
		case !isHonest(1):
			t.Error("that is not within 93% to 97%")
		case isHonest(1.25) || isHonest(0.8):
			t.Error("errors of the wrong size would pass too")
		}
	}
}

func TestIntervalsForESSCover95PercentOfTheTime(t *testing.T) {
	testenv.Long(t)
	for _, cell := range []targets.Cell{
		sphere(t, "gaussian", 2, 1.7), radiusOnly(t, sphere(t, "gaussian", 5, 1.1)), sphere(t, "exponential", 3, 3),
		sphere(t, "mixture:p=0.2", 3, 2.6), sphere(t, "iid-logistic", 2, 3),
	} {
		t.Run(fmt.Sprint(cell, ", steps 100"), func(t *testing.T) { checkCoverage(t, cell, 100, 2000) })
		t.Run(fmt.Sprint(cell, ", long run"), func(t *testing.T) { checkCoverage(t, cell, 0, 1000) })
	}
}

func TestIntervalsCover95PercentOfTheTimeWithNoise(t *testing.T) {
	testenv.Long(t)
	for _, noise := range []float64{0.5, 1.5, 2.5} {
		for _, cell := range []targets.Cell{noisy(t, "gaussian", 3, 1.2, noise), noisy(t, "iid-logistic", 2, 3, noise)} {
			t.Run(fmt.Sprint(cell, ", steps 128"), func(t *testing.T) { checkCoverage(t, cell, 128, 2000) })
		}
	}
	cell := noisy(t, "gaussian", 1, 2, 1.5)
	t.Run(fmt.Sprint(cell, ", long run"), func(t *testing.T) { checkCoverage(t, cell, 0, 1000) })
}
