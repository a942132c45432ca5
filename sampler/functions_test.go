package sampler

import (
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

// Where the density is exp(−r^c), r^c has a gamma law of mean d/c. So the log density's mean is d/c below its top.
func TestTheMeanLogDensityIsKnownForPowerLaws(t *testing.T) {
	k := kernel.Available()[0]
	for target, power := range map[string]float64{"gaussian": 2, "exponential": 1, "power:a=0,c=4": 4, "custom:logpdf=-r^3": 3, "ball": math.Inf(1)} {
		for _, dim := range []int{1, 10, 10_000, targets.MaxDim} {
			walk, err := targets.NewWalk(targets.Config{Target: target, Dim: dim})
			if err != nil {
				t.Fatal(err)
			}
			top, atCentre := make([]float64, 1), []float64{1e-300}
			walk.Target().LogDensities(k)(top, atCentre)
			got, want := top[0]-meanLogDensity(k, walk.Target()), float64(dim)/power
			if !(math.Abs(got-want) < 1e-6*math.Sqrt(float64(dim))) { // a millionth of its deviation
				t.Errorf("%v: the mean is %v below the top, want %v", walk, got, want)
			}
		}
	}
}
