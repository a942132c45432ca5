package compare_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/targets"
)

func ExampleRun() {
	walk, err := targets.NewWalk(targets.Config{Target: "student-t:df=5", Dim: 10})
	if err != nil {
		log.Fatal(err)
	}
	report, err := compare.Run(context.Background(), []targets.Cell{{Walk: walk, Scale: 0.98}}, experiment.Options{})
	if err != nil {
		log.Fatal(err)
	}
	ear := report.Outcomes[0].EAR
	fmt.Printf("%s: EAR is %.2f, and exactly %.6f\n", report.Verdict, ear.Value, ear.Exact)
	// Output: pass: EAR is 0.21, and exactly 0.208565
}

// This tests gonum's Metropolis–Hastings sampler. In a test of your own, pass t.Context() and hand
// the error to t.Error.
func ExampleSampler() {
	const scale = 1.7
	target, _ := distmv.NewNormal([]float64{0, 0}, mat.NewDiagDense(2, []float64{1, 1}), nil)
	// gonum takes the proposal's covariance, which is the square of the scale.
	proposal, _ := samplemv.NewProposalNormal(mat.NewSymDense(2, []float64{scale * scale, 0, 0, scale * scale}), rand.NewPCG(1, 2))
	step := func(rng *rand.Rand, x []float64) {
		next := mat.NewDense(1, len(x), nil)
		samplemv.MetropolisHastingser{Initial: x, Target: target, Proposal: proposal, Src: rng}.Sample(next)
		copy(x, next.RawRowView(0))
	}

	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(compare.Sampler(context.Background(), targets.Cell{Walk: walk, Scale: scale}, step, experiment.Options{Precision: 0.01, Steps: 32}))
	// Output: <nil>
}

// This tests a slice sampler, which has no scale and no acceptance rate, on a skewed target.
func ExampleAnySampler() {
	walk, err := targets.NewWalk(targets.Config{Target: "iid-beta:a=2,b=5", Dim: 1})
	if err != nil {
		log.Fatal(err)
	}
	step := func(rng *rand.Rand, x []float64) {
		height := walk.LogDensity(x) - rng.ExpFloat64()
		for x[0] = rng.Float64(); walk.LogDensity(x) < height; {
			x[0] = rng.Float64()
		}
	}
	fmt.Println(compare.AnySampler(context.Background(), walk, step, experiment.Options{Chains: 50_000}))
	// Output: <nil>
}
