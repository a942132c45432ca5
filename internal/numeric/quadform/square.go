package quadform

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// logSquareTransform returns log E[exp(−zV²)] for V uniform on [0, 1], which is
// log(√π·erf(√z)/2√z), on some branch of the logarithm. It takes a Taylor series for a small z,
// quadrature for a middling one, and an asymptotic series for a large one.
func logSquareTransform(z complex128) complex128 {
	const small, large = 4, 36 // above the first the Taylor series cancels, and above the second the asymptotic one is exact
	switch size := squaredAbs(z); {
	case size < small*small:
		return log1p(taylorLessOne(z))
	case size < large*large:
		var sum complex128
		for _, node := range legendre() {
			sum += complex(node.weight, 0) * cmplx.Exp(-z*complex(node.square, 0))
		}
		return cmplx.Log(sum)
	}
	// The asymptotic series of erfc: the transform is √(π/4z) − e^−z·tail.
	var tail complex128
	inverse := 1 / (2 * z)
	for k, next := 1.0, inverse; k < large && squaredAbs(next) > lostSquare/10*squaredAbs(inverse); k++ {
		tail, next = tail+next, next*inverse*complex(1-2*k, 0)
	}
	whole := cmplx.Sqrt(math.Pi / 2 * inverse)
	if real(z) < 0 { // e^−z could overflow
		return cmplx.Log(whole*cmplx.Exp(z)-tail) - z
	}
	return cmplx.Log(whole - cmplx.Exp(-z)*tail)
}

// lostSquare is the square of a term's relative size at which it is lost in rounding.
const lostSquare = 1e-33

// taylorLessOne returns Σ (−z)^k / (k!·(2k+1)) from k = 1.
func taylorLessOne(z complex128) (sum complex128) {
	power := -z
	for k := 1.0; squaredAbs(power) > lostSquare*squaredAbs(sum); k++ {
		sum += power * complex(1/(2*k+1), 0)
		power *= z * complex(-1/(k+1), 0)
	}
	return sum + power
}

func squaredAbs(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// A squaredNode is a node of a Gauss–Legendre rule, as its square and its weight.
type squaredNode struct{ square, weight float64 }

// legendre is the positive half of a symmetric rule on [−1, 1], which integrates a function of V² on [0, 1].
var legendre = sync.OnceValue(func() (rule []squaredNode) {
	const n = 48
	nodes, weights := make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(nodes, weights, -1, 1)
	for i, v := range nodes {
		if v > 0 {
			rule = append(rule, squaredNode{v * v, weights[i]})
		}
	}
	return rule
})
