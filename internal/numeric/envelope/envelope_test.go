package envelope

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// randomMatrix is positive definite, with a band of varying width. It comes with its dense twin.
func randomMatrix(rng *rand.Rand, n int) (Matrix, *mat.SymDense) {
	ends := make([]int, n)
	for i := range ends {
		ends[i] = max(min(i+1+rng.IntN(6), n), ends[max(i-1, 0)])
	}
	m, dense := New(ends), mat.NewSymDense(n, nil)
	for i := range n {
		m.Add(i, i, 12)
		dense.SetSym(i, i, 12)
		for j := i + 1; j < ends[i]; j++ {
			entry := 2*rng.Float64() - 1
			m.Add(j, i, 2*entry)
			dense.SetSym(i, j, entry)
		}
	}
	return m, dense
}

func TestSolvingUndoesMultiplying(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 30; n++ {
		m, dense := randomMatrix(rng, n)
		x, marked, ones := make([]float64, n), make([]bool, n), make([]float64, n)
		for i := range x {
			x[i], ones[i] = rng.NormFloat64(), float64(rng.IntN(2))
			marked[i] = ones[i] == 1
		}
		var want mat.VecDense
		want.MulVec(dense, mat.NewVecDense(n, x))
		product := m.Times(x)
		if !floats.EqualApprox(product, want.RawVector().Data, 1e-13) {
			t.Fatalf("n = %d: the product is %v, want %v", n, product, want.RawVector().Data)
		}
		factor := m.Cholesky(marked, m.Times(ones))
		if got := factor.Back(factor.Forward(product)); !floats.EqualApprox(got, x, 1e-13) {
			t.Errorf("n = %d: solved to %v, want %v", n, got, x)
		}
	}
}

// A unit current through conductances in series gives a voltage that is the sum of their inverses.
func TestAWeakLinkKeepsItsDigits(t *testing.T) {
	const ground, weak = 1.0, 1e-40
	m := New([]int{2, 3, 4, 4})
	for i, conductance := range []float64{0.3, weak, 0.7} {
		m.Add(i, i, conductance)
		m.Add(i+1, i+1, conductance)
		m.Add(i, i+1, -2*conductance)
	}
	factor := m.Cholesky(slices.Repeat([]bool{true}, 4), []float64{ground, 0, 0, 0})
	if got := factor.Back(factor.Forward([]float64{0, 0, 0, 1}))[3]; !(math.Abs(got*weak-1) < 1e-14) {
		t.Errorf("the voltage is %v, want %v", got, 1/weak)
	}
}

func TestQuadraticFormMatchesTheMatrixExponential(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{1, 5, 60} {
		m, dense := randomMatrix(rng, n)
		x := make([]float64, n)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		var exponential mat.Dense
		exponential.Exp(dense)
		want := mat.Inner(mat.NewVecDense(n, x), &exponential, mat.NewVecDense(n, x))
		if got := QuadraticForm(x, m.Times, math.Exp, 12); !(math.Abs(got/want-1) < 1e-10) {
			t.Errorf("n = %d: got %v, want %v", n, got, want)
		}
	}
}
