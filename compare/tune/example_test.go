package tune_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/compare/tune"
)

func ExampleProposal() {
	// The posterior is ten independent exponentials. Any sampler's draws of it will do.
	rng := rand.New(rand.NewPCG(1, 2))
	draws := make([][]float64, 5000)
	for i := range draws {
		for range 10 {
			draws[i] = append(draws[i], rng.ExpFloat64())
		}
	}
	logDensity := func(x []float64) (sum float64) {
		for _, value := range x {
			if value < 0 {
				return math.Inf(-1)
			}
			sum -= value
		}
		return sum
	}

	advice, err := tune.Proposal(context.Background(), [][][]float64{draws}, tune.Options{LogDensity: logDensity})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("scale %.1f; the usual 2.38/√d loses over a third of the ESS: %v\n", advice.Scale, advice.KeptAt238.Value < 2.0/3)
	// Output: scale 0.4; the usual 2.38/√d loses over a third of the ESS: true
}
