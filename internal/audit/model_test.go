package audit

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/steptest/testchain"
)

// A gibbs sampler is for five normal observations, of which the first may be an outlier.
type gibbs struct {
	sweeps, seen int // the second counts the observations that it uses
	extraShape   float64
}

var correctGibbs = gibbs{sweeps: 3, seen: 5}

const gibbsHeader = "mean,variance,outlier,loglik"

func (g gibbs) rows(count int) (before, after [][]float64) {
	rng := random.New(0, "gibbs", 0)
	for range count {
		start, end := g.row(rng)
		before, after = append(before, start), append(after, end)
	}
	return before, after
}

func (g gibbs) row(rng *rand.Rand) (before, after []float64) {
	const chance, shift = 0.3, 2
	inverseGamma := func(shape, scale float64) float64 {
		return 1 / distuv.Gamma{Alpha: shape, Beta: scale, Src: rng}.Rand()
	}
	coin := func(p float64) float64 { return distuv.Bernoulli{P: p, Src: rng}.Rand() }
	mean, variance, outlier := rng.NormFloat64(), inverseGamma(3, 2), coin(chance)
	data := make([]float64, 5)
	for i := range data {
		data[i] = mean + math.Sqrt(variance)*rng.NormFloat64()
	}
	data[0] += shift * outlier
	residuals := func(seen int) (sum, ofSquares float64) {
		for i, y := range data[:seen] {
			if i == 0 {
				y -= shift * outlier
			}
			sum, ofSquares = sum+y-mean, ofSquares+(y-mean)*(y-mean)
		}
		return sum, ofSquares
	}
	columns := func() []float64 {
		_, ofSquares := residuals(len(data))
		return []float64{mean, variance, outlier, -(ofSquares/variance + 5*math.Log(variance)) / 2}
	}

	before = columns()
	for range g.sweeps {
		n := float64(g.seen)
		sum, _ := residuals(g.seen)
		precision := 1 + n/variance
		mean = (sum+n*mean)/variance/precision + rng.NormFloat64()/math.Sqrt(precision)
		_, ofSquares := residuals(g.seen)
		variance = inverseGamma(3+n/2+g.extraShape, 2+ofSquares/2)
		odds := chance / (1 - chance) * math.Exp(min(n, 1)*shift*(data[0]-mean-shift/2)/variance)
		outlier = coin(1 / (1 + 1/odds))
	}
	return before, columns()
}

func csv(header string, rows [][]float64, change func(x []float64) []float64) string {
	return table(header, ",", rows, func(_ int, x []float64) []float64 { return change(slices.Clone(x)) })
}

func asItIs(x []float64) []float64 { return x }

func auditTables(t *testing.T, before, after string) (*Report, error) {
	path := filepath.Join(t.TempDir(), "before.csv")
	if err := os.WriteFile(path, []byte(before), 0o600); err != nil {
		t.Fatal(err)
	}
	return auditText(t.Context(), Settings{Before: path, After: "-", Alpha: compare.DefaultAlpha}, after)
}

func checkReport(t *testing.T, name string, r *Report, verdict compare.Verdict, words string) {
	t.Helper()
	said := strings.Join(slices.Concat([]string{r.Cause.Text}, r.Doubts, r.Notes), " ")
	if r.Verdict != verdict || !strings.Contains(said, words) || words == "" && said != "" {
		t.Errorf("%s: got %v %q, want %v %q", name, r.Verdict, said, verdict, words)
	}
}

func TestGibbsSamplersAreJudgedOnTheirOwnModel(t *testing.T) {
	for name, c := range map[string]struct {
		gibbs
		verdict compare.Verdict
		words   string
	}{
		"correct":          {correctGibbs, compare.Pass, ""},
		"a wrong shape":    {gibbs{sweeps: 3, seen: 5, extraShape: 0.25}, compare.Fail, `the mean of "variance" is too low`},
		"ignores the data": {gibbs{sweeps: 3}, compare.Fail, `"loglik"`},
		"never runs":       {gibbs{}, compare.Inconclusive, "never moves"},
	} {
		before, after := c.rows(8000)
		r, err := auditTables(t, csv(gibbsHeader, before, asItIs), csv(gibbsHeader, after, asItIs))
		if err != nil {
			t.Fatal(err)
		}
		checkReport(t, name, r, c.verdict, c.words)
	}
}

func TestAPassOnAModelSaysWhatItLeftUntested(t *testing.T) {
	before, after := gibbs{sweeps: 3}.rows(2000)
	parameters := func(x []float64) []float64 { return x[:3] }
	r, err := auditTables(t, csv("a,b,c", before, parameters), csv("a,b,c", after, parameters))
	if err != nil {
		t.Fatal(err)
	}
	checkReport(t, "no likelihood", r, compare.Pass, "ignores the data would pass too")

	before, after = correctGibbs.rows(2000)
	rng := random.New(0, "more columns", 0)
	for i := range before {
		datum, slow := rng.NormFloat64(), rng.NormFloat64()
		before[i], after[i] = append(before[i], datum, slow), append(after[i], datum, slow+0.001*rng.NormFloat64())
	}
	const header = gibbsHeader + ",step,lp__"
	r, err = auditTables(t, csv(header, before, asItIs), csv(header, after, asItIs))
	if err != nil {
		t.Fatal(err)
	}
	checkReport(t, "a datum", r, compare.Pass, "never moved, so they were not tested: step.")
	checkReport(t, "a slow column", r, compare.Pass, "could have passed: lp__.")
}

func TestTheWayThatAModelsRowsAreSavedNeverFailsItsSampler(t *testing.T) {
	before, after := correctGibbs.rows(4000)
	for i := range before { // a discrete value that no decimal is
		before[i][2], after[i][2] = (before[i][2]+1)/3, (after[i][2]+1)/3
	}
	rounded := func(round func(float64) float64) func([]float64) []float64 {
		return testchain.Setting{Round: round}.Rounded
	}
	for name, c := range map[string]struct {
		before, after string
		verdict       compare.Verdict
		words         string
	}{
		"six digits after":    {csv(gibbsHeader, before, asItIs), csv(gibbsHeader, after, rounded(significantDigits(6))), compare.Pass, ""},
		"four decimals first": {csv(gibbsHeader, before, rounded(decimals(4))), csv(gibbsHeader, after, asItIs), compare.Pass, ""},
		"one decimal in both": {csv(gibbsHeader, before, rounded(decimals(1))), csv(gibbsHeader, after, rounded(decimals(1))), compare.Pass, ""},
		"one decimal after":   {csv(gibbsHeader, before, asItIs), csv(gibbsHeader, after, rounded(decimals(1))), compare.Inconclusive, "fewer digits"},
		"another order": {csv(gibbsHeader, before, asItIs), csv("loglik,mean,variance,outlier", after, func(x []float64) []float64 {
			return append(x[3:], x[:3]...)
		}), compare.Pass, ""},
	} {
		r, err := auditTables(t, c.before, c.after)
		if err != nil {
			t.Fatal(err)
		}
		checkReport(t, name, r, c.verdict, c.words)
	}
}
