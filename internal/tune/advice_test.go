package tune

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/rwmsim/rwmsim/internal/datafile"
)

// storedShare returns the share of the best ESS that a scale keeps. The curves are the lowest bulk ESS a step of
// 2,000 real chains of 10,000 steps, which were run in NumPy. They are good to about 5%.
func storedShare(t *testing.T, name string, scale float64) float64 {
	text, err := os.ReadFile("testdata/ess_curves.csv")
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var logScales, logESS []float64
	for _, record := range records {
		if record[0] == name {
			scale, _ := strconv.ParseFloat(record[1], 64)
			ess, _ := strconv.ParseFloat(record[2], 64)
			logScales, logESS = append(logScales, math.Log(scale)), append(logESS, math.Log(ess))
		}
	}
	var curve interp.PiecewiseLinear
	if err := curve.Fit(logScales, logESS); err != nil {
		t.Fatal(err)
	}
	return math.Exp(curve.Predict(math.Log(scale)) - slices.Max(logESS))
}

func TestMeasuredAdviceKeepsMostOfTheESSOfRealChains(t *testing.T) {
	for _, c := range []struct {
		name      string
		posterior posterior
		least     float64
		slowest   string // if one stands out
		isPoor    bool
	}{
		{"normal", gaussian(10), 0.93, "", false},
		{"modes", twoModes(10, 10), 0.8, "x1", true},
		{"funnel", funnel(5, 1.5), 0.8, "x1", true},
		{"widths", twoWidths(), 0.8, "", false},
		{"schools", eightSchools(), 0.8, "x10", true},
	} {
		r := run(t, chainsOf(c.posterior.draws(newRand(1), 10_000)), Options{Density: Pointwise(c.posterior.logDensity)})
		if kept := storedShare(t, c.name, r.Advice.Scale); kept < c.least {
			t.Errorf("%s: a scale of %.3f keeps %.2f", c.name, r.Advice.Scale, kept)
		}
		if slowest := r.Coordinates[r.Advice.Slowest].Name; c.slowest != "" && slowest != c.slowest {
			t.Errorf("%s: the slowest is %s, want %s", c.name, slowest, c.slowest)
		}
		if strings.Contains(fmt.Sprint(r.Warnings), "No scale will rescue") != c.isPoor {
			t.Errorf("%s: %q", c.name, r.Warnings)
		}
	}
}

func TestByESJDTheScaleBetweenTwoModesSeldomCrosses(t *testing.T) {
	p := twoModes(10, 10)
	r := run(t, chainsOf(p.draws(newRand(1), 2000)), Options{Density: Pointwise(p.logDensity), Evaluations: 30_000, By: ByESJD})
	if _, _, kept := p.truth(newRand(2), r.Advice, 20_000); kept < 0.95 || storedShare(t, "modes", r.Advice.Scale) > 0.5 {
		t.Errorf("a scale of %.3f keeps %.2f of the best ESJD", r.Advice.Scale, kept)
	}
	mustContain(t, fmt.Sprint(r.Signs), "x1 fall in separate clusters")
}

// diagonal is a Gaussian jump with a deviation for each coordinate.
func diagonal(sds ...float64) jump {
	return func(rng *rand.Rand, step []float64) {
		spherical(1)(rng, step)
		floats.Mul(step, sds)
	}
}

// chains runs some chains from exact draws.
func (p posterior) chains(rng *rand.Rand, propose jump, count, steps int) *datafile.Draws {
	all := make([][][]float64, count)
	for i := range all {
		all[i] = p.chain(rng, p.draw(rng), propose, steps)
	}
	return chainsOf(all...)
}

func TestAChainThatCrossesBetweenModesKeepsItsJumps(t *testing.T) {
	r := run(t, twoModes(3, 40).chains(newRand(1), diagonal(56, 1.4, 1.4), 4, 20_000), Options{})
	if s := r.Rescaling; s.From != FromJumps || s.Factor < 0.8 || s.Factor > 1.7 || !r.Advice.IsCautious {
		t.Errorf("%+v", s)
	}
	if warnings := fmt.Sprint(r.Warnings); !strings.Contains(warnings, "crossing") || strings.Contains(warnings, "noise") {
		t.Error(warnings)
	}
}

func TestAParticleChainKeepsItsJumpsAndIsToldOfItsNoise(t *testing.T) {
	rng := newRand(1)
	r := run(t, gaussian(3).noisy(rng, 1.8).chains(rng, spherical(1.2), 4, 40_000), Options{})
	mustContain(t, fmt.Sprint(r.Warnings), "likely cause is noise")
	if s := r.Rescaling; s.Factor < 0.7 || s.Factor > 1.4 {
		t.Errorf("%+v", s)
	}
}

func TestANoisyDensityGetsAFactorForItsParticlesAndTrueRates(t *testing.T) {
	const noise, steps = 2, 200_000
	rng, p := newRand(1), gaussian(10)
	r := run(t, chainsOf(p.draws(rng, 10_000)), Options{Density: Pointwise(p.noisy(rng, noise).logDensity)})
	if n := r.Noise; math.Abs(n.SD.Value-noise) > 4*n.SD.SE || n.SD.SE > 0.03 || n.ParticlesFactor() < 1.7 || n.ParticlesFactor() > 2.6 {
		t.Fatalf("%+v, with a factor of %g", n, n.ParticlesFactor())
	}
	// Exact starts have an error from N(σ²/2, σ²), so the log ratio gains N(−σ², 2σ²).
	for sd, promised := range map[float64]float64{noise: r.Advice.EAR.Value, r.Noise.BestSD: r.Noise.BestEAR} {
		rng, sum := newRand(2), 0.0
		for range steps {
			x, y := p.draw(rng), normals(rng, p.dim)
			floats.AddScaledTo(y, x, r.Advice.Scale, y)
			sum += min(1, math.Exp(p.logDensity(y)-p.logDensity(x)+math.Sqrt2*sd*rng.NormFloat64()-sd*sd))
		}
		// The rate is as uncertain as the noise: at these values it falls by 0.11 for each unit of σ.
		se := math.Hypot(r.Advice.EAR.SE*promised/r.Advice.EAR.Value, 0.11*r.Noise.SD.SE)
		if ear := sum / steps; math.Abs(ear-promised) > 4*se {
			t.Errorf("with a noise of %g the rate is %g, and %g was promised", sd, ear, promised)
		}
	}
}

func TestADensityTooNoisyToMeasureOnStillGetsItsParticles(t *testing.T) {
	rng, p := newRand(1), gaussian(3)
	r := run(t, chainsOf(p.draws(rng, 1000)), Options{Density: Pointwise(p.noisy(rng, 5).logDensity), Evaluations: 20_000})
	mustContain(t, fmt.Sprint(r.Warnings), "too noisy")
	if r.Noise.ParticlesFactor() < 10 || r.Advice.EAR.Value > 0.001 || !r.Advice.IsCautious {
		t.Errorf("%+v, %+v", r.Noise, r.Advice.Point)
	}
}

func TestARareIndicatorIsLeftOut(t *testing.T) {
	for _, chance := range []float64{0.05, 0.001} {
		rng := newRand(1)
		rows := gaussian(4).draws(rng, 4000)
		for _, row := range rows {
			row[1] = math.Floor(rng.Float64() + chance)
		}
		r := run(t, chainsOf(rows), Options{})
		mustContain(t, fmt.Sprint(r.Notes), "left out: x2")
		if len(r.Coordinates) != 3 || math.Abs(r.Advice.Scale/UsualScale(3)-1) > 0.1 {
			t.Errorf("a scale of %g for %v", r.Advice.Scale, r.Coordinates)
		}
	}
}

func TestVisiblyThinnedDrawsAreNotTakenForEveryStep(t *testing.T) {
	rng, p, text := newRand(1), gaussian(3), "Iteration a b c\n"
	for i, row := range thinned(p.chain(rng, p.draw(rng), spherical(0.08), 4000), 10) {
		text += fmt.Sprintln(10*i, row[0], row[1], row[2])
	}
	r := run(t, load(t, text), Options{})
	if r.Outcome != PoorDraws || r.Rescaling != nil || strings.Contains(fmt.Sprint(r.Reason, r.Notes), "every step") {
		t.Errorf("%s %q", r.Reason, r.Notes)
	}
}

func TestALongTailWithoutADensityGetsTheUsualScale(t *testing.T) {
	a := run(t, chainsOf(lognormals(4).draws(newRand(4), 10_000)), Options{}).Advice
	if !a.IsCautious || a.Scale != UsualScale(4) {
		t.Errorf("%+v", a)
	}
}

func TestWithoutADensityAChainKeepsTheLongJumpsThatCrossBest(t *testing.T) {
	const best = 1.0 // of the stored curve, where 2.38/√d keeps under two thirds
	rng, p := newRand(1), twoModes(10, 10)
	sds := slices.Repeat([]float64{best}, p.dim)
	sds[0] *= math.Hypot(10, 1)
	r := run(t, p.chains(rng, diagonal(sds...), 1, 100_000), Options{})
	if kept := storedShare(t, "modes", best*r.Rescaling.Factor); kept < 0.85 || math.Abs(best*r.Rescaling.Factor/r.Advice.Scale-1) > 0.15 {
		t.Errorf("a factor of %g keeps %g, beside a scale of %g", r.Rescaling.Factor, kept, r.Advice.Scale)
	}
}

func TestWithoutADensityAChainThatSticksInAFunnelKeepsItsShortJumps(t *testing.T) {
	const scale = 0.38 // it accepts 0.43, and the usual rate would take jumps 1.4 times as long
	sds := slices.Repeat([]float64{scale * math.Exp(1.5*1.5/4)}, 5)
	sds[0] = scale * 1.5
	r := run(t, funnel(5, 1.5).chains(newRand(1), diagonal(sds...), 1, 200_000), Options{})
	if s := r.Rescaling; s.From != FromJumps || s.Factor < 0.99 || s.Factor > 1.2 {
		t.Errorf("%+v", s)
	}
}

// The estimate of ESS puts the peak a quarter lower, where real chains lose a tenth.
func TestABananaKeepsTheUsualScale(t *testing.T) {
	p := banana(4, 1)
	if a := run(t, chainsOf(p.draws(newRand(1), 10_000)), Options{Density: Pointwise(p.logDensity)}).Advice; a.Scale != UsualScale(4) {
		t.Errorf("%+v", a.Point)
	}
}

func TestOneLongStayInAFunnelsNeckDoesNotDecideTheScale(t *testing.T) {
	rng, p := newRand(1), funnel(5, 1.5)
	rows := p.draws(rng, 10_000)
	copy(rows[4000:], p.chain(rng, []float64{-6, 0.05, -0.05, 0.05, -0.05}, spherical(0.01), 150))
	r := run(t, chainsOf(rows), Options{Density: Pointwise(p.logDensity)})
	if kept := storedShare(t, "funnel", r.Advice.Scale); kept < 0.85 {
		t.Errorf("a scale of %.3f keeps %.2f", r.Advice.Scale, kept)
	}
}

func TestABoundIsNotTakenForNoise(t *testing.T) {
	r := run(t, gammas(3, 1).chains(newRand(1), spherical(1), 1, 40_000), Options{})
	if namesNoise(r) || r.Rescaling.Factor > 1.1 {
		t.Errorf("%+v, %q", r.Rescaling, r.Warnings)
	}
}

func TestAShortChainIsNotShrunkForNoiseThatWasMeasured(t *testing.T) {
	rng := newRand(1)
	p := gaussian(3).noisy(rng, 1.8)
	r := run(t, p.chains(rng, spherical(1.2), 1, 1000), Options{Density: Pointwise(p.logDensity), Evaluations: 20_000})
	if s := r.Rescaling; r.Outcome != PoorDraws || r.Noise == nil || s.Interval[0] > 1.15 || s.Interval[1] < 1.15 {
		t.Errorf("%s, %+v", r.Outcome, s)
	}
}
