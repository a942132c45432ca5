package infer_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

func TestMomentsOfPiecesAddUpToThoseOfTheWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var whole []float64
	var sum infer.Moments
	for size := range 30 {
		piece := make([]float64, size)
		for i := range piece {
			piece[i] = 1e4 + float64(size)*rng.ExpFloat64()
		}
		whole, sum = append(whole, piece...), sum.Plus(infer.MomentsOf(piece))
	}
	got := []float64{sum.Mean, sum.M2 / sum.N, sum.M3 / sum.N, sum.M4 / sum.N}
	want := []float64{stat.Mean(whole, nil), stat.Moment(2, whole, nil), stat.Moment(3, whole, nil), stat.Moment(4, whole, nil)}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-10 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPValuesAreStudents(t *testing.T) {
	// Closed forms at 1 and 2 degrees of freedom, and the normal limit.
	for _, c := range [][3]float64{{1, 1, 0.5}, {-3, 2, 1 - 3/math.Sqrt(11)}, {1.959964, math.Inf(1), 0.05}, {math.Inf(1), 5, 0}} {
		if got := infer.PValue(c[0], c[1], 0); !(math.Abs(got-c[2]) < 1e-5) {
			t.Errorf("p(z = %v, df = %v) = %v, want %v", c[0], c[1], got, c[2])
		}
	}
	if z := infer.Critical(0.5, 1, 0); math.Abs(z-1) > 1e-8 {
		t.Errorf("the Cauchy quartile is %v", z)
	}
}

func TestTheSkewnessCorrectionTamesTheTailOfAnExponentialMean(t *testing.T) {
	const n, trials, level = 60, 40_000, 0.002
	rng, sample := rand.New(rand.NewPCG(3, 4)), make([]float64, n)
	var plain, corrected float64
	for range trials {
		for i := range sample {
			sample[i] = rng.ExpFloat64()
		}
		m := infer.MomentsOf(sample)
		z := (m.Mean - 1) / math.Sqrt(m.M2/n/(n-1))
		if infer.PValue(z, n-1, 0) < level {
			plain++
		}
		if infer.PValue(z, n-1, m.M3/math.Pow(m.M2, 1.5)) < level {
			corrected++
		}
	}
	if most := level*trials + 4*math.Sqrt(level*trials); corrected > most || plain < most {
		t.Errorf("%v false alarms with the correction and %v without; at most %.0f are due", corrected, plain, most)
	}
}

func TestHolmStepsDown(t *testing.T) {
	got := infer.Holm([]float64{0.04, math.NaN(), 0.01, 0.9, 0.03})
	want := []float64{0.09, math.NaN(), 0.04, 0.9, 0.09}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
