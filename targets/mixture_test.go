package targets_test

import (
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

func TestAMixtureIsEquation11WhereItsComponentsOverlap(t *testing.T) {
	const p, d = 0.2, 2.0
	law := newWalk(t, targets.Config{Target: "mixture:p=0.2", Dim: d}).Target()
	density := func(r float64) float64 { return (1-p)*math.Exp(-r*r/2) + p/math.Pow(d, d)*math.Exp(-r*r/(2*d*d)) }
	for r := 0.5; r < 6; r += 0.5 {
		var batch [2]float64
		law.LogDensities(kernel.Available()[0])(batch[:], []float64{r * r, 1})
		want := math.Log(density(r) / density(1))
		for form, got := range map[string]float64{"batched": batch[0] - batch[1], "single": law.LogDensity(r) - law.LogDensity(1)} {
			if !(math.Abs(got-want) < 1e-13) {
				t.Errorf("the %s log ratio at r = %v is %v, want %v", form, r, got, want)
			}
		}
	}
}
