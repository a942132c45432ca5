package sampler

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/rwmsim/rwmsim/internal/kernel"
)

func TestTheFittedChiSquareHasTheRightLaw(t *testing.T) {
	normals, draws := make([]float32, 13*16), make([]float64, 13*16)
	for i := range normals {
		normals[i] = float32(i)/16 - 6.5
	}
	for _, degrees := range []int{leastFitted, 99, 1000, 30_000, 999_999} {
		newChiSquare(degrees).from(kernel.Available()[0], draws, normals)
		for i, z := range normals {
			got, want := mathext.GammaIncReg(float64(degrees)/2, draws[i]/2), math.Erfc(math.Abs(float64(z))/math.Sqrt2)/2
			if z > 0 {
				got = mathext.GammaIncRegComp(float64(degrees)/2, draws[i]/2)
			}
			if !(math.Abs(got-want) < min(1e-8, 1e-3*want)) {
				t.Errorf("%d degrees of freedom, z = %v: the tail is %v, want %v", degrees, z, got, want)
			}
		}
	}
}
