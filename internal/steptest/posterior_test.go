package steptest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// A bug is a mistake that a sampler for any model might have. The zero value is none.
type bug struct {
	extraShape  float64 // in a gamma conditional
	noJacobian  bool
	extraWeight float64 // of the data: 1 if they are used twice, and −1 if they are ignored
}

// A bayesModel draws parameters and data. It returns a function that lists the columns, and a sweep of its sampler.
type bayesModel func(rng *rand.Rand, b bug) (columns func() []float64, sweep func())

func gamma(rng *rand.Rand, shape, rate float64) float64 {
	return distuv.Gamma{Alpha: shape, Beta: rate, Src: rng}.Rand()
}

// normalGiven draws from a normal conditional with a precision, and that times its mean.
func normalGiven(rng *rand.Rand, precision, shift float64) float64 {
	return shift/precision + rng.NormFloat64()/math.Sqrt(precision)
}

// regression has a slope, an intercept and a precision, and a Gibbs sampler.
func regression(rng *rand.Rand, b bug) (func() []float64, func()) {
	x, w := []float64{0, 0.5, 1, 1.5, 2, 2.5}, 1+b.extraWeight
	intercept, slope, precision := rng.NormFloat64(), rng.NormFloat64(), gamma(rng, 3, 3)
	y := make([]float64, len(x))
	for i := range y {
		y[i] = intercept + slope*x[i] + rng.NormFloat64()/math.Sqrt(precision)
	}
	residuals := func() (sum, timesX, squares float64) {
		for i := range y {
			e := y[i] - intercept - slope*x[i]
			sum, timesX, squares = sum+e, timesX+e*x[i], squares+e*e
		}
		return sum, timesX, squares
	}
	const n, sumOfSquaredX = 6, 13.75
	return func() []float64 {
			_, _, squares := residuals()
			return []float64{intercept, slope, precision, (n*math.Log(precision) - precision*squares) / 2}
		}, func() {
			sum, _, _ := residuals()
			intercept = normalGiven(rng, 1+w*n*precision, w*precision*(sum+n*intercept))
			_, timesX, _ := residuals()
			slope = normalGiven(rng, 1+w*sumOfSquaredX*precision, w*precision*(timesX+sumOfSquaredX*slope))
			_, _, squares := residuals()
			precision = gamma(rng, 3+w*n/2+b.extraShape, 3+w*squares/2)
		}
}

// schools is hierarchical: four effects with a common mean and precision, each seen once.
func schools(rng *rand.Rand, b bug) (func() []float64, func()) {
	const groups = 4
	mean, precision, w := 2*rng.NormFloat64(), gamma(rng, 2, 2), 1+b.extraWeight
	var effects, y [groups]float64
	for j := range effects {
		effects[j] = mean + rng.NormFloat64()/math.Sqrt(precision)
		y[j] = effects[j] + rng.NormFloat64()
	}
	return func() []float64 {
			logLikelihood := 0.0
			for j, effect := range effects {
				logLikelihood -= (y[j] - effect) * (y[j] - effect) / 2
			}
			return append([]float64{mean, 1 / precision, logLikelihood}, effects[:]...)
		}, func() {
			sum, squares := 0.0, 0.0
			for j := range effects {
				effects[j] = normalGiven(rng, precision+w, precision*mean+w*y[j])
				sum += effects[j]
			}
			mean = normalGiven(rng, 0.25+groups*precision, precision*sum)
			for _, effect := range effects {
				squares += (effect - mean) * (effect - mean)
			}
			precision = gamma(rng, 2+groups/2+b.extraShape, 2+squares/2)
		}
}

// changePoint has Poisson counts whose rate changes at a discrete time.
func changePoint(rng *rand.Rand, b bug) (func() []float64, func()) {
	const times = 6
	at, rates, w := 1+rng.IntN(times-1), [2]float64{gamma(rng, 2, 1), gamma(rng, 2, 1)}, 1+b.extraWeight
	var upTo [times + 1]float64 // the running total of the counts
	for i := range times {
		upTo[i+1] = upTo[i] + distuv.Poisson{Lambda: rates[int(indicator(i >= at))], Src: rng}.Rand()
	}
	logLikelihood := func(at int) float64 {
		return upTo[at]*math.Log(rates[0]) - float64(at)*rates[0] + (upTo[times]-upTo[at])*math.Log(rates[1]) - float64(times-at)*rates[1]
	}
	return func() []float64 {
			// A term in the data alone takes out most of the spread over the rows.
			total := upTo[times]
			return []float64{float64(at), rates[0], rates[1], logLikelihood(at) - total*math.Log((total+1)/times) + total}
		}, func() {
			rates[0] = gamma(rng, 2+w*upTo[at]+b.extraShape, 1+w*float64(at))
			rates[1] = gamma(rng, 2+w*(upTo[times]-upTo[at]), 1+w*float64(times-at))
			best := math.Inf(-1)
			for k := 1; k < times; k++ { // by Gumbel's trick
				if score := w*logLikelihood(k) - math.Log(rng.ExpFloat64()); score > best {
					at, best = k, score
				}
			}
		}
}

// lifetimes has an exponential rate, and a Metropolis sampler on its logarithm. The mean lifetime is a column of data.
func lifetimes(rng *rand.Rand, b bug) (func() []float64, func()) {
	const n = 4
	rate := gamma(rng, 2, 1)
	total := gamma(rng, n, rate)
	logLikelihood := func(rate float64) float64 { return n*math.Log(rate) - rate*total }
	logPosterior := func(rate float64) float64 {
		return (1+b.extraShape+indicator(!b.noJacobian))*math.Log(rate) - rate + (1+b.extraWeight)*logLikelihood(rate)
	}
	return func() []float64 { return []float64{rate, total / n, logLikelihood(rate)} }, func() {
		if proposed := rate * math.Exp(rng.NormFloat64()); logPosterior(rate)-logPosterior(proposed) < rng.ExpFloat64() {
			rate = proposed
		}
	}
}

// spikeAndSlab has a rare indicator, an effect that is mostly exactly zero, and a heavy-tailed column that repeats it.
func spikeAndSlab(rng *rand.Rand, b bug) (func() []float64, func()) {
	const chance, slabPrecision = 0.1, 0.25
	included, w := rng.Float64() < chance, 1+b.extraWeight
	effect := indicator(included) * rng.NormFloat64() / math.Sqrt(slabPrecision)
	y := effect + rng.NormFloat64()
	return func() []float64 {
			return []float64{indicator(included), effect, math.Sinh(3 * effect), -(y - effect) * (y - effect) / 2}
		}, func() {
			precision := slabPrecision + w
			odds := chance / (1 - chance) * math.Sqrt(slabPrecision/precision) * math.Exp(w*w*y*y/precision/2)
			included = rng.Float64()*(1+odds) < odds
			effect = indicator(included) * normalGiven(rng, precision, w*y)
		}
}

// cycle is far from reversible: it goes one way round the states that the datum allows.
func cycle(rng *rand.Rand, _ bug) (func() []float64, func()) {
	const states, width = 200, 60
	state := rng.IntN(states)
	low := (state - rng.IntN(width) + states) % states // the datum: the state is within a window from there
	return func() []float64 { return []float64{float64(state), float64((state - low + states) % states)} }, func() {
		state = (low + ((state-low+states)%states+1)%width) % states
	}
}

var bayesModels = []struct {
	name string
	bayesModel
}{
	{"regression", regression}, {"hierarchical", schools}, {"change point", changePoint}, {"lifetimes", lifetimes},
	{"spike and slab", spikeAndSlab}, {"a cycle of states", cycle},
}

func (m bayesModel) rows(count int, b bug, seed uint64) (rows Paths) {
	const sweeps = 5
	rng := random.New(seed, "model", 0)
	for range count {
		columns, sweep := m(rng, b)
		rows.Starts = append(rows.Starts, columns()...)
		for range sweeps {
			sweep()
		}
		rows.States = append(rows.States, columns()...)
	}
	rows.Dim = len(rows.Starts) / count
	return rows
}

func testPosterior(t testing.TB, rows Paths, names ...string) Invariance {
	t.Helper()
	r, err := KeepsPosterior(t.Context(), Claim{Alpha: alpha, Names: names}, rows)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCorrectSamplersOfTheirOwnModelsPass(t *testing.T) {
	for _, m := range bayesModels {
		var c alarmCount
		for seed := range uint64(testenv.Effort(1, 2, 1000)) {
			r := testPosterior(t, m.rows(2000, bug{}, seed))
			c.add(r.Tests, r.DoubtPosterior())
		}
		c.check(t, m.name)
		if tooMany(c.doubted, c.seeds, 0.01) {
			t.Errorf("%s: too many are inconclusive", m.name)
		}
	}
}

func TestBugsInSamplersOfTheirOwnModelsFail(t *testing.T) {
	for _, c := range []struct {
		name   string
		bug    bug
		models []bayesModel
	}{
		{"a shape too high by ½", bug{extraShape: 0.5}, []bayesModel{regression, schools, changePoint, lifetimes}},
		{"no Jacobian", bug{noJacobian: true}, []bayesModel{lifetimes}},
		{"data used twice", bug{extraWeight: 1}, []bayesModel{regression, schools, changePoint, lifetimes, spikeAndSlab}},
		{"data ignored", bug{extraWeight: -1}, []bayesModel{regression, schools, changePoint, lifetimes, spikeAndSlab}},
	} {
		for i, m := range c.models {
			seeds, failed := testenv.Effort(1, 1, 100), 0
			for seed := range uint64(seeds) {
				failed += int(indicator(testPosterior(t, m.rows(5000, c.bug, seed)).Cause.Fault == WrongTarget))
			}
			t.Logf("%s, model %d: %d of %d failed", c.name, i+1, failed, seeds)
			if 100*failed < 95*seeds {
				t.Fail()
			}
		}
	}
}

func TestAFailureNamesTheColumnAndWhatChanged(t *testing.T) {
	r := testPosterior(t, bayesModel(regression).rows(5000, bug{extraShape: 1}, 0), "a", "b", "precision", "loglik")
	if want := `the mean of "precision" is too high`; !strings.Contains(r.Cause.Text, want) {
		t.Errorf("got %q, want %q", r.Cause.Text, want)
	}
}

func TestAWrongWeightOfAMiddleCategoryFails(t *testing.T) {
	// These weights have the mean and the variance of equal ones.
	after, rng := distuv.NewCategorical([]float64{19, 24, 14, 24, 19}, random.New(0, "categories", 0)), random.New(0, "uniform", 0)
	rows := Paths{Dim: 1}
	for range 10_000 {
		rows.Starts, rows.States = append(rows.Starts, float64(rng.IntN(5))), append(rows.States, after.Rand())
	}
	if r := testPosterior(t, rows, "label"); !strings.Contains(r.Cause.Text, `histogram of "label"`) {
		t.Errorf("got %v", r.Cause)
	}
}

func TestRowsThatAreNotIndependentGetNoVerdict(t *testing.T) {
	chain := ExactDraws(normalWalk(t, 2), 2001, 0)
	for want, rows := range map[string]Paths{
		"one chain":       {2, chain[:4000], chain[2:]},
		"the same values": {2, slices.Repeat([]float64{3, 4}, 2000), chain[2:]},
	} {
		if r := testPosterior(t, rows); r.Cause.Fault != "" || !strings.Contains(r.DoubtPosterior().Text, want) {
			t.Errorf("%s: got %v, %v", want, r.Cause, r.DoubtPosterior())
		}
	}
}

func FuzzOddRowsAreJudgedWithoutPanic(f *testing.F) {
	f.Add(uint8(1), uint8(1), 0.0, 1.0, uint64(0))
	f.Add(uint8(3), uint8(200), 1e308, -1e308, uint64(1))
	f.Add(uint8(2), uint8(90), 5e-324, 0.0, uint64(2))
	f.Fuzz(func(t *testing.T, dim, count uint8, a, b float64, seed uint64) {
		if dim%8 == 0 || count == 0 || math.IsNaN(a-a) || math.IsNaN(b-b) {
			return
		}
		rng, rows := random.New(seed, "odd", 0), Paths{Dim: int(dim % 8)}
		value := func() float64 { return []float64{a, b, a * rng.Float64(), rng.NormFloat64()}[rng.IntN(1+int(seed%4))] }
		for range rows.Dim * int(count) {
			rows.Starts, rows.States = append(rows.Starts, value()), append(rows.States, value())
		}
		for _, test := range testPosterior(t, rows).Tests {
			if !(0 <= test.P && test.P <= 1) {
				t.Errorf("%s has p = %v", test.Name, test.P)
			}
		}
		Claim{}.Barrier(rows)
	})
}

func BenchmarkAMillionRowsOf20Columns(b *testing.B) {
	const dim = 20
	rng, rows := random.New(0, "rows", 0), Paths{Dim: dim}
	for range 1_000_000 {
		common := rng.NormFloat64()
		for range dim {
			rows.Starts, rows.States = append(rows.Starts, common+rng.NormFloat64()), append(rows.States, common+rng.NormFloat64())
		}
	}
	for b.Loop() {
		testPosterior(b, rows)
	}
}
