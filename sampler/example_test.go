package sampler_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/sampler"
)

// The paper finds an acceptance rate of 0.44 at the best scale for a normal target in one dimension.
func ExampleChain() {
	target := func(x []float64) float64 { return -x[0] * x[0] / 2 }
	proposal := func(rng *rand.Rand, jump []float64) { jump[0] = 2.43 * rng.NormFloat64() }
	chain, err := sampler.NewChain(target, proposal, []float64{0})
	if err != nil {
		log.Fatal(err)
	}
	const steps = 500_000
	rng, moves := rand.New(rand.NewPCG(1, 2)), 0.0
	for range steps {
		accepted, err := chain.Step(rng)
		if err != nil {
			log.Fatal(err)
		}
		if accepted {
			moves++
		}
	}
	fmt.Printf("%.2f\n", moves/steps)
	// Output: 0.44
}
