package sampler_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// BenchmarkStep times the engine alone. internal/tools/bench times whole runs.
func BenchmarkStep(b *testing.B) {
	for _, c := range []struct {
		target string
		state  targets.State
		scales int
	}{
		{"gaussian", targets.FullState, 1}, {"gaussian", targets.FullState, 8}, {"gaussian", targets.RadiusState, 1},
		{"iid-gamma:shape=2", targets.FullState, 1}, {"funnel", targets.FullState, 1},
	} {
		for _, dim := range []int{10, 100, 1000} {
			b.Run(fmt.Sprintf("%s/%s/scales=%d/d=%d", c.target, c.state, c.scales, dim), func(b *testing.B) {
				const chains, steps = 256, 256
				one := block(targets.Config{Target: c.target, Dim: dim, State: c.state}, 2/math.Sqrt(float64(dim)), chains, steps)
				engine, blocks := must(sampler.NewEngine(1, "")), slices.Repeat([]sampler.Block{one}, c.scales)
				for b.Loop() {
					if err := engine.Run(b.Context(), blocks, func(sampler.Totals) {}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*chains*steps*c.scales), "ns/step")
			})
		}
	}
}
