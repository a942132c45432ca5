package quadform

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

func moment(parts []calculus.Variable, power float64) (sum float64) {
	for _, v := range parts {
		p := calculus.Product{From: v.From, To: v.To, Knots: v.Knots, Floor: floor, Logs: func(z float64) (float64, float64) {
			if v.Log == nil {
				return v.LogDensity(z), power * z
			}
			return v.LogDensity(z), power * v.Log(z)
		}}
		sum += math.Exp(p.LogIntegral())
	}
	return sum
}

func TestLengthsHaveTheirFirstMoments(t *testing.T) {
	crowded := make([]float64, 100)
	for i := range crowded {
		crowded[i] = 1 - float64(i)/150
	}
	// The last has a spike a thousand times narrower than its distance from zero.
	spiked := append(slices.Repeat([]float64{1e-8}, 1_000_000), 1)
	for _, weights := range [][]float64{{1, 0.1}, crowded, spiked} {
		var sum, squares float64
		for _, w := range weights {
			sum, squares = sum+w, squares+w*w
		}
		d := float64(len(weights))
		cube, err := Cube(weights)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range []struct {
			name  string
			parts []calculus.Variable
			even  []float64
		}{
			{"sphere", Sphere(weights), []float64{1, sum / d, (sum*sum + 2*squares) / (d * (d + 2))}},
			{"cube", []calculus.Variable{cube}, []float64{1, sum / 3, sum*sum/9 + 4*squares/45}},
		} {
			for k, want := range c.even {
				if got := moment(c.parts, float64(2*k)); !(math.Abs(got/want-1) < 1e-9) {
					t.Errorf("%s at d = %g: moment %d is %v, want %v", c.name, d, 2*k, got, want)
				}
			}
		}
	}
}

func TestSquareTransformMatchesQuadratureInEveryRegion(t *testing.T) {
	for _, size := range []float64{1e-3, 3.99, 4.01, 35.9, 36.1, 200} {
		for angle := 0.0; angle < 3.2; angle += math.Pi / 8 {
			z := cmplx.Rect(size, angle)
			part := func(turn float64) float64 {
				f := func(v float64) float64 { return math.Exp(-real(z)*v*v) * math.Cos(imag(z)*v*v+turn) }
				return quad.Fixed(f, 0, 1, 300, quad.Legendre{}, 0)
			}
			got, want := cmplx.Exp(logSquareTransform(z)), complex(part(0), part(math.Pi/2))
			if !(cmplx.Abs(got/want-1) < 1e-12) {
				t.Errorf("at %v: %v, want %v", z, got, want)
			}
		}
	}
}
