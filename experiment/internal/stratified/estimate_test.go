package stratified

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

func TestAStratifiedErrorIsTheTextbookOne(t *testing.T) {
	inner, outer := []float64{1, 2, 4, 9}, []float64{0, 5, 7}
	got := combine([]sample{{Moments: infer.MomentsOf(inner), weight: 0.75}, {Moments: infer.MomentsOf(outer), weight: 0.25}})
	want := math.Hypot(0.75*stat.StdErr(stat.StdDev(inner, nil), 4), 0.25*stat.StdErr(stat.StdDev(outer, nil), 3))
	if !(math.Abs(got.SE/want-1) < 1e-12) {
		t.Errorf("the standard error is %v, want %v", got.SE, want)
	}
}

// A count k of rare events is Poisson, with skewness 1/√k. Its variance is estimated by k itself,
// which is as uncertain as a chi-squared with 2k degrees of freedom.
func TestWhereFewChainsCarryTheAnswerItsShapeIsPoissons(t *testing.T) {
	const n, k = 100_000, 9.0
	chains := slices.Concat(slices.Repeat([]float64{1}, k), make([]float64, n-k))
	got := combine([]sample{{Moments: infer.MomentsOf(chains), weight: 1}})
	const binomial = 4 * k / n // the relative difference from Poisson's is less
	if !(math.Abs(got.DF/(2*k)-1) < binomial && math.Abs(got.Skewness*math.Sqrt(k)-1) < binomial) {
		t.Errorf("got %v degrees of freedom and skewness %v, want %v and %v", got.DF, got.Skewness, 2*k, 1/math.Sqrt(k))
	}
}
