package targets_test

import (
	"fmt"
	"log"
	"math"

	"github.com/rwmsim/rwmsim/targets"
)

// A target of your own needs only its log density at a radius.
func ExampleNewWalk() {
	walk, err := targets.NewWalk(targets.Config{
		Target:     "quartic",
		LogDensity: func(r float64) float64 { return -math.Pow(r, 4) },
		Axes:       []float64{1, 1, 2, 10},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v has median radius %.4f\n", walk, walk.Target().Quantile(0.5))
	// Output: quartic at d = 4, axes 1,1,2,10 has median radius 0.9124
}
