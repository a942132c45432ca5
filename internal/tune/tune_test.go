package tune

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/targets"
)

func mustContain(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

func TestTheEllipsesCurveIsTheorem1(t *testing.T) {
	for _, dim := range []int{1, 2, 7, MaxDim} {
		const n = 4000
		// The radii are a Gaussian's quantiles, so there is no noise.
		p := &pilot{sample: resample(chainsOf(gaussian(dim).draws(newRand(0), 1)).Chains, []int{0}, allColumns(dim)), batches: 10}
		p.run = make([]int, n)
		for i := range n {
			p.squaredRadii = append(p.squaredRadii, distuv.ChiSquared{K: float64(dim)}.Quantile((float64(i)+0.5)/n))
		}
		walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: dim})
		if err != nil {
			t.Fatal(err)
		}
		exact, err := theory.NewCurve(walk)
		if err != nil {
			t.Fatal(err)
		}
		for _, point := range newEllipseCurve(p, p.squaredRadii).points {
			want, _ := exact.At(point.Scale)
			if want.EAR > 0.02 && !(math.Abs(point.EAR.Value/want.EAR-1) < 0.005 && math.Abs(point.ESJD.Value/want.ESJD-1) < 0.01) {
				t.Errorf("d = %d: got %+v, want %+v", dim, point, want)
			}
		}
	}
}

func TestARealChainGetsThePromisedRate(t *testing.T) {
	rng, p := newRand(1), gammas(4, 2).rotated()
	r := run(t, chainsOf(p.draws(rng, 4000)), Options{Density: Pointwise(p.logDensity), Evaluations: 50_000})
	a, chain := r.Advice, chainsOf(p.chain(rng, p.draw(rng), withCov(r.Proposal().JumpCov()), 50_000))
	again := run(t, chain, Options{}).Rescaling.ObservedEAR
	if math.Abs(again.Value-a.EAR.Value) > 4*math.Hypot(again.SE, a.EAR.SE) || a.EAR.SE > 0.01 {
		t.Errorf("promised %v, got %v", a.EAR, again)
	}
}

func TestAPeakFarFromTheEllipsesIsFound(t *testing.T) {
	// Two narrow modes far apart have a wide covariance, in which only short jumps are ever accepted.
	const dim, apart = 4, 100
	rng, rows := newRand(2), [][]float64{}
	for i := range 4000 {
		x := normals(rng, dim)
		x[i%dim] += apart * float64(1-i/dim%2*2)
		rows = append(rows, x)
	}
	density := func(x []float64) float64 {
		return -(squaredNorm(x)-2*apart*max(slices.Max(x), -slices.Min(x)))/2 - apart*apart/2
	}
	a := run(t, chainsOf(rows), Options{Density: Pointwise(density), Evaluations: 30_000}).Proposal()
	if got, want := math.Sqrt(a.JumpCov().At(0, 0)), bestGaussianScale(t, dim); math.Abs(got/want-1) > 0.2 {
		t.Errorf("the jump's deviation is %g, want %g", got, want)
	}
}

func TestNoMoreThanTheEvaluationsAreMade(t *testing.T) {
	p := banana(2, 1)
	chains := chainsOf(p.draws(newRand(3), 1000))
	for _, most := range []int{MinEvaluations, 2001, 12_345} {
		calls, shown := 0, 0.0
		r := run(t, chains, Options{
			Density:     Pointwise(func(x []float64) float64 { calls++; return p.logDensity(x) }),
			Evaluations: most, Progress: func(fraction float64) { shown = fraction },
		})
		if calls > most || calls < most*9/10 || r.Evaluations != calls || shown != float64(calls)/float64(most) || r.Advice == nil {
			t.Errorf("with at most %d: %d calls, %d reported, progress %g, outcome %s", most, calls, r.Evaluations, shown, r.Outcome)
		}
	}
}

func TestAWrongDensityGivesNoAdviceAndSaysWhy(t *testing.T) {
	p := logGammas(3, 3)
	rows := p.draws(newRand(4), 4000)
	for want, density := range map[string]func(x []float64) float64{
		"minus the log density": func(x []float64) float64 { return -p.logDensity(x) },
		"deviance":              func(x []float64) float64 { return -2 * p.logDensity(x) },
		"1/2 seems":             func(x []float64) float64 { return 2 * p.logDensity(x) },
		"lower x2":              func(x []float64) float64 { return p.logDensity(x) - x[1] }, // no Jacobian
		"infinite at":           gammas(3, 3).logDensity,
		"widen the spread":      func([]float64) float64 { return 0 },
	} {
		r := run(t, chainsOf(rows), Options{Density: Pointwise(density), Evaluations: 20_000})
		mustContain(t, r.Reason, want)
		if r.Outcome != WrongDensity || r.Advice != nil || r.Rescaling != nil {
			t.Errorf("%s: %s", want, r.Outcome)
		}
	}
}

func TestADensityThatIsNaNOrDependsOnOtherPointsIsAnError(t *testing.T) {
	p := gammas(1, 2)
	normalised := func(ctx context.Context, points []float64, dim int, report func(int)) ([]float64, error) {
		values, err := Pointwise(p.logDensity)(ctx, points, dim, report)
		floats.AddConst(-floats.LogSumExp(values), values)
		return values, err
	}
	for want, density := range map[string]Density{
		"NaN at x1 = -":                  Pointwise(func(x []float64) float64 { return math.Log(x[0]) - x[0] }),
		"not depend on the other points": normalised,
	} {
		_, err := Run(t.Context(), chainsOf(p.draws(newRand(5), 1000)), Options{Density: density})
		mustContain(t, fmt.Sprint(err), want)
	}
}

func TestAnInterruptStopsTheEvaluations(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	density := Pointwise(func([]float64) float64 { calls++; cancel(); return 0 })
	if _, err := Run(ctx, chainsOf(gaussian(2).draws(newRand(6), 500)), Options{Density: density}); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("error %v after %d calls", err, calls)
	}
}

func TestEachSignOfNoEllipseIsSeenAlone(t *testing.T) {
	rng := newRand(7)
	laplace := func(x []float64) float64 {
		return -math.Abs(x[0]) - math.Abs(x[1]) - math.Abs(x[2]) - math.Abs(x[3]) - 50*x[4]*x[4]
	}
	bimodal := gaussian(3).draws(rng, 2000)
	for _, row := range bimodal {
		row[2] += 6 * float64(rng.IntN(2))
	}
	for want, chains := range map[string]*datafile.Draws{
		"x3 fall in":  chainsOf(bimodal),
		"skewed":      chainsOf(gammas(12, 2).rotated().draws(rng, 2000)),
		"x1 and x2":   chainsOf(cube(2).draws(rng, 2000)),
		"log density": fileOf(t, gaussian(5).draws(rng, 2000), laplace),
	} {
		if signs := run(t, chains, Options{}).Signs; len(signs) != 1 || !strings.Contains(signs[0], want) {
			t.Errorf("got %q, want only %q", signs, want)
		}
	}
	p := student(5, 4).rotated()
	if signs := run(t, fileOf(t, p.draws(rng, 2000), p.logDensity), Options{}).Signs; len(signs) > 0 {
		t.Errorf("an ellipse shows %q", signs)
	}
}

func TestTailsWithNoVarianceAreAWarning(t *testing.T) {
	mustContain(t, fmt.Sprint(run(t, chainsOf(student(3, 1).draws(newRand(8), 2000)), Options{}).Warnings), "One draw accounts for")
}

func TestAChainTooPoorForACovarianceIsStillRescaled(t *testing.T) {
	rng, p, best := newRand(9), gaussian(20), bestGaussianScale(t, 20)
	timid := run(t, chainsOf(p.chain(rng, p.draw(rng), spherical(best/4), 3000)), Options{})
	if s := timid.Rescaling; timid.Outcome != PoorDraws || s.Bound != "" || math.Abs(s.Factor/4-1) > 0.15 {
		t.Errorf("%s, %+v", timid.Outcome, s)
	}
	for _, wrong := range []float64{4, 100} { // the second never moves
		bold := run(t, chainsOf(p.chain(rng, p.draw(rng), spherical(best*wrong), 20_000)), Options{})
		if s := bold.Rescaling; bold.Outcome != PoorDraws || s.Bound != Upper || s.Factor < 1/wrong || s.Factor > 0.4 {
			t.Errorf("%s, %+v", bold.Outcome, s)
		}
	}
}

func TestHeavyTailsHaveTheirOwnBestRate(t *testing.T) {
	rng, p := newRand(10), student(6, 5)
	walk, err := targets.NewWalk(targets.Config{Target: "student-t:df=5", Dim: p.dim})
	if err != nil {
		t.Fatal(err)
	}
	curve, _ := theory.NewCurve(walk)
	best, _ := curve.Optimum()
	// A Gaussian's rates would make this factor 0.74.
	s := run(t, chainsOf(p.chain(rng, p.draw(rng), spherical(best.Scale), 200_000)), Options{By: ByESJD}).Rescaling
	if math.Abs(s.Factor-1) > 0.12 {
		t.Errorf("a chain at the best scale gets %+v", s)
	}
}

func TestOnlyEveryStepOfARandomWalkHasARate(t *testing.T) {
	rng, p := newRand(11), gaussian(3)
	rows := p.chain(rng, p.draw(rng), spherical(3), 20_000)
	numbered := "iteration x\n"
	for i, row := range thinned(rows[:1000], 2) {
		numbered += fmt.Sprintln(2*i+1, row[0])
	}
	oneAtATime := func(rng *rand.Rand, step []float64) {
		clear(step)
		step[rng.IntN(len(step))] = 2.4 * rng.NormFloat64()
	}
	slow := gaussian(30)
	for want, chains := range map[string]*datafile.Draws{
		"thinned by 2":            load(t, numbered),
		"seem to be thinned":      chainsOf(thinned(rows, 5)),
		"further than":            fileOf(t, thinned(slow.chain(rng, slow.draw(rng), spherical(0.1), 2000), 2), slow.logDensity),
		"all coordinates at once": chainsOf(p.chain(rng, p.draw(rng), oneAtATime, 3000)),
	} {
		r := run(t, chains, Options{})
		mustContain(t, fmt.Sprint(r.Notes), want)
		if r.Rescaling != nil {
			t.Errorf("%s: %+v", want, r.Rescaling)
		}
	}
}

func TestPoorDrawsSayWhatToDoNext(t *testing.T) {
	rng, p := newRand(12), gaussian(2)
	shifted := p.draws(rng, 1000)
	for _, row := range shifted {
		row[1] += 3
	}
	ridge := p
	ridge.logDensity = func(x []float64) float64 { return p.logDensity([]float64{x[0], x[1] / 1000}) }
	for want, chains := range map[string]*datafile.Draws{
		"only 1 distinct state":  chainsOf(p.draws(rng, 1)),
		"only 2 distinct states": chainsOf(p.draws(rng, 1), p.draws(rng, 1)),
		"2 times as long":        chainsOf(p.draws(newRand(0), 70)),
		"needs 100":              chainsOf(p.draws(rng, 50)),
		"d = 60 needs 300":       chainsOf(gaussian(60).draws(rng, 200)),
		"The chains disagree":    chainsOf(p.draws(rng, 1000), shifted),
		"still on its way in":    chainsOf(p.chain(rng, []float64{900, -900}, spherical(1), 800)),
		"right shape":            chainsOf(ridge.chain(rng, []float64{0, 0}, spherical(2), 5000)),
		"far too short":          chainsOf(p.chain(rng, p.draw(rng), spherical(1e-6), 1000)),
	} {
		r := run(t, chains, Options{})
		mustContain(t, r.Reason, want)
		if r.Outcome != PoorDraws || r.Advice != nil {
			t.Errorf("%s: %s", want, r.Outcome)
		}
	}
}

func TestAPoorChainIsToldOfACorrelationOnlyIfThereIsOne(t *testing.T) {
	seeds := testenv.Effort(6, 6, 40)
	for _, correlation := range []float64{0, -0.97} {
		p, rest := gaussian(3), math.Sqrt(1-correlation*correlation)
		p.logDensity = func(x []float64) float64 {
			return gaussian(3).logDensity([]float64{x[0], x[1], (x[2] - correlation*x[0]) / rest})
		}
		told := 0
		for seed := range seeds {
			r := run(t, chainsOf(p.chain(newRand(seed), make([]float64, 3), spherical(0.4), 2000)), Options{})
			if strings.Contains(r.Reason, "rescaling cannot cure") {
				told++
			}
		}
		t.Logf("at %g, %d of %d were told", correlation, told, seeds)
		if correlation == 0 && told > 0 || correlation != 0 && told < seeds/2 {
			t.Fail()
		}
	}
}

func TestAChainThatOnlyWandersIsNotSaidToDrift(t *testing.T) {
	for seed := range testenv.Effort(40, 40, 200) {
		rng, p := newRand(seed), gaussian(1+seed%20)
		if isDrifting(chainsOf(p.chain(rng, p.draw(rng), spherical(0.01), 1000)).Chains) {
			t.Errorf("seed %d", seed)
		}
	}
}

func TestARateThatChangesIsNotBlamedOnAShortChain(t *testing.T) {
	rng, p := newRand(3), gaussian(3)
	first := p.chain(rng, p.draw(rng), spherical(0.1), 5000)
	second := p.chain(rng, first[len(first)-1], spherical(1.4), 5000)
	mustContain(t, run(t, chainsOf(append(first, second...)), Options{}).Rescaling.Caveat, "--warmup")
	if caveat := run(t, chainsOf(second), Options{}).Rescaling.Caveat; caveat != "" {
		t.Errorf("a steady chain: %s", caveat)
	}
}

func TestAWarmupDoesNotInflateTheCovariance(t *testing.T) {
	rng, p := newRand(13), gaussian(2)
	r := run(t, chainsOf(p.chain(rng, []float64{80, -80}, spherical(1.7), 20_000)), Options{})
	mustContain(t, fmt.Sprint(r.Notes), "warm-up")
	if variance := r.Advice.Cov.At(0, 0); math.Abs(variance-1) > 4*math.Sqrt(2/r.Coordinates[0].ESS) {
		t.Errorf("the variance is %g", variance)
	}
}

func TestRedundantColumnsAreFoundAtAnyPrecision(t *testing.T) {
	for _, digits := range []int{5, 6, 8, 17} {
		var rows [][]float64
		for _, z := range gaussian(3).draws(newRand(digits), 1000) {
			a, b := 20+z[0], 0.01*z[1]
			row := []float64{a, 7.1, b, 3*a - 200*b + 1, z[2]}
			for j, x := range row {
				row[j], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
			}
			rows = append(rows, row)
		}
		r := run(t, chainsOf(rows), Options{})
		mustContain(t, fmt.Sprint(r.Notes), "x2 is constant", "x4 is a linear function of x1 and x3")
		if r.Advice.Cov.SymmetricDim() != 3 || r.Coordinates[2].Name != "x5" {
			t.Errorf("with %d digits, kept %v", digits, r.Coordinates)
		}
		_, err := Run(t.Context(), chainsOf(rows), Options{Density: Pointwise(gaussian(5).logDensity)})
		mustContain(t, fmt.Sprint(err), "columns: x2 is constant")
	}
}

func TestAStrongCorrelationIsNotRedundant(t *testing.T) {
	rows := gaussian(2).draws(newRand(14), 1000)
	for _, row := range rows {
		row[1] = row[0] + 1e-6*row[1]
	}
	if r := run(t, chainsOf(rows), Options{}); len(r.Coordinates) != 2 || r.Advice == nil {
		t.Errorf("%s: %q", r.Outcome, r.Notes)
	}
}

func TestImportanceWeightsGiveTheirOwnPosterior(t *testing.T) {
	var text strings.Builder
	text.WriteString("x .log_weight\n")
	for _, z := range gaussian(1).draws(newRand(15), 8000) {
		x := 3 * z[0] // weighted towards a standard normal
		fmt.Fprintln(&text, x, (z[0]*z[0]-x*x)/2)
	}
	r := run(t, load(t, text.String()), Options{Density: Pointwise(gaussian(1).logDensity), Evaluations: 20_000})
	if ess := r.Coordinates[0].ESS; r.Rescaling != nil || ess > 6000 || math.Abs(r.Advice.Cov.At(0, 0)-1) > 4*math.Sqrt(2/ess) {
		t.Errorf("%+v, %+v", r.Coordinates, r.Rescaling)
	}
}

func TestSizesBeyondTheLimitsAreRefused(t *testing.T) {
	huge := gaussian(1).draws(newRand(16), 200)
	for _, row := range huge {
		row[0] *= 1e200
	}
	for want, chains := range map[string]*datafile.Draws{
		"the limit is 500": chainsOf(gaussian(MaxDim+1).draws(newRand(16), 2)),
		"change its units": chainsOf(huge),
	} {
		_, err := Run(t.Context(), chains, Options{})
		mustContain(t, fmt.Sprint(err), want)
	}
}

// Any small set of draws gives a report or an error, and all advice is finite.
func FuzzAnyDrawsAreAdvisedOrRefused(f *testing.F) {
	f.Add([]byte("\x01\x02\x01\x02\x05\x07\x05\x07\x09\x01\x03\x03\x03\x03\x08\x00"), uint8(1), uint8(1))
	f.Add([]byte(strings.Repeat("a quick brown fox jumps over the lazy dog", 20)), uint8(0), uint8(0))
	f.Fuzz(func(t *testing.T, values []byte, dim, chains uint8) {
		all := make([][][]float64, 1+chains%3)
		for i, row := range slices.Collect(slices.Chunk(values, 1+int(dim%3))) {
			if len(row) == 1+int(dim%3) {
				x := make([]float64, len(row))
				for j, value := range row {
					x[j] = float64(value)
				}
				all[i%len(all)] = append(all[i%len(all)], x)
			}
		}
		if len(all[len(all)-1]) == 0 {
			return
		}
		r, err := Run(t.Context(), chainsOf(all...), Options{})
		if err != nil {
			return
		}
		if a := r.Advice; a != nil && !(a.Scale > 0 && a.EAR.Value > 0 && a.EARRange[0] <= a.EARRange[1]) {
			t.Errorf("%+v", a)
		}
		if s := r.Rescaling; s != nil && !(s.Factor > 0 && s.Factor < math.Inf(1)) {
			t.Errorf("%+v", s)
		}
	})
}

func BenchmarkFromDrawsAlone(b *testing.B) {
	chains := chainsOf(gaussian(10).draws(newRand(0), 10_000))
	for b.Loop() {
		if _, err := Run(b.Context(), chains, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// The density is so cheap that nearly all of this is tune's own time.
func BenchmarkWithADensity(b *testing.B) {
	for _, dim := range []int{10, 200} {
		b.Run(fmt.Sprint("d=", dim), func(b *testing.B) {
			p := gaussian(dim)
			chains := chainsOf(p.draws(newRand(0), 10_000))
			for b.Loop() {
				if _, err := Run(b.Context(), chains, Options{Density: Pointwise(p.logDensity)}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
