package theory_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

func benchmarkWalks(b *testing.B, run func(b *testing.B, walk *targets.Walk, best float64)) {
	for _, config := range []targets.Config{
		{Target: "gaussian", Dim: 2},
		{Target: "gaussian", Dim: 1_000_000},
		{Target: "mixture:p=1/d^2", Dim: 100},
		{Target: "mixture:p=1/d^2", Proposal: "student-t:df=1.5", Dim: 1_000_000},
		{Target: "student-t:df=5", Axes: []float64{1, 1, 2, 10}},
		{Target: "gaussian", Dim: 1_000_000, AxesFormula: "i"},
		{Target: "gaussian", Proposal: "cube", Dim: 3},
		{Target: "gaussian", Proposal: "cube", Axes: []float64{1, 1, 2, 10}},
		{Target: "iid-gamma:shape=2", Dim: 2},
		{Target: "iid-gamma:shape=2", Dim: 5},
		{Target: "iid-gamma:shape=2", Dim: 1_000_000},
		{Target: threeNormals, Dim: 2},
		{Target: threeNormals, Dim: 5},
	} {
		walk := newWalk(b, config)
		b.Run(walk.String(), func(b *testing.B) { run(b, walk, optimum(b, walk).Scale) })
	}
}

func optimum(tb testing.TB, walk *targets.Walk) theory.Optimum {
	tb.Helper()
	curve, err := theory.NewCurve(walk)
	if err != nil {
		tb.Fatal(err)
	}
	best, err := curve.Optimum()
	if err != nil {
		tb.Fatal(err)
	}
	return best
}

func BenchmarkExact(b *testing.B) {
	benchmarkWalks(b, func(b *testing.B, walk *targets.Walk, best float64) {
		for b.Loop() {
			if _, err := theory.Exact(targets.Cell{Walk: walk, Scale: best}); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkOptimum(b *testing.B) {
	benchmarkWalks(b, func(b *testing.B, walk *targets.Walk, _ float64) {
		for b.Loop() {
			optimum(b, walk)
		}
	})
}

func BenchmarkLaterScale(b *testing.B) {
	curve := newCurve(b, targets.Config{Target: "gaussian", Dim: 10})
	for i := 0; b.Loop(); i++ {
		at(b, curve, 0.1+float64(i%1000)/300)
	}
}

// BenchmarkESS times a coordinate's long-run ESS from a new curve: one value near the best scale, and the optimum.
func BenchmarkESS(b *testing.B) {
	for _, config := range []targets.Config{
		{Target: "gaussian", Dim: 10},
		{Target: "gaussian", Dim: 10_000},
		{Target: "mixture:p=0.2", Dim: 10},
		{Target: "student-t:df=5", Dim: 10},
		{Target: "lognormal", Dim: 10},
		{Target: "gaussian", Dim: 10, Noise: 1.4},
	} {
		walk := newWalk(b, config)
		var best theory.Optimum
		b.Run("optimum of "+walk.String(), func(b *testing.B) {
			for b.Loop() {
				var err error
				best, err = newCurve(b, config).OptimumBy(targets.ESS, 0)
				if err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run("value of "+walk.String(), func(b *testing.B) {
			for b.Loop() {
				value(b, newCurve(b, config), targets.ESS, cmp.Or(best.Scale, 1/math.Sqrt(float64(config.Dim))), 0)
			}
		})
	}
}
