package infer_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

func TestJointMomentsOfPartsGiveTheMomentsOfAnyCombination(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		n := 2 + rng.IntN(40)
		a, b := rng.NormFloat64(), rng.NormFloat64()
		x, y, combined := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range x {
			x[i] = 100 + rng.ExpFloat64()
			y[i] = x[i] * rng.ExpFloat64()
			combined[i] = a*x[i] + b*y[i]
		}
		cut := rng.IntN(n + 1) // either part may be empty
		got := infer.JointMomentsOf(x[:cut], y[:cut]).Plus(infer.JointMomentsOf(x[cut:], y[cut:])).Of(a, b)
		want := infer.MomentsOf(combined)
		size := math.Sqrt(want.M2)
		gaps := []float64{got.N - want.N, (got.Mean - want.Mean) / size, got.M2/want.M2 - 1, (got.M3 - want.M3) / (size * want.M2), got.M4/want.M4 - 1}
		for _, gap := range gaps {
			if !(math.Abs(gap) < 1e-9) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	}
}
