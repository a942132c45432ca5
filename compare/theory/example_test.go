package theory_test

import (
	"fmt"
	"log"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

func ExampleExact() {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 1})
	if err != nil {
		log.Fatal(err)
	}
	values, err := theory.Exact(targets.Cell{Walk: walk, Scale: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("EAR %.4f, ESJD %.4f\n", values.EAR, values.ESJD)
	// Output: EAR 0.5000, ESJD 0.7268
}

func ExampleCurve_Optimum() {
	walk, err := targets.NewWalk(targets.Config{Target: "iid-uniform", Dim: 5})
	if err != nil {
		log.Fatal(err)
	}
	curve, err := theory.NewCurve(walk)
	if err != nil {
		log.Fatal(err)
	}
	best, err := curve.Optimum()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the best scale is %.3f, where EAR is %.3f\n", best.Scale, best.EAR)
	// Output: the best scale is 0.571, where EAR is 0.275
}

func ExampleNewLimit() {
	limit, err := theory.NewLimit(targets.Config{Target: "radial-gaussian"})
	if err != nil {
		log.Fatal(err)
	}
	scale, err := limit.Scale(100)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the optimal EAR tends to %.3f; at d = 100, try a scale of %.4f\n", limit.EAR, scale)
	// Output: the optimal EAR tends to 0.091; at d = 100, try a scale of 0.0334
}
