package figure

import (
	"context"
	"math"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/targets"
)

// Curves returns exact cells between the scales of each walk, with which [Sweep] draws smooth curves.
// Without them it joins its cells by straight lines, so a walk whose curve cannot be had is left out.
func Curves(ctx context.Context, cells []targets.Cell) (curves []render.Cell) {
	const points = 120
	var walks []*targets.Walk
	ranges := map[string][2]float64{}
	for _, c := range cells {
		r, seen := ranges[c.Walk.ID()]
		if !seen {
			walks, r = append(walks, c.Walk), [2]float64{c.Scale, c.Scale}
		}
		ranges[c.Walk.ID()] = [2]float64{min(r[0], c.Scale), max(r[1], c.Scale)}
	}
	for _, walk := range walks[:min(len(walks), mostNames)] {
		low, high := math.Log(ranges[walk.ID()][0]), math.Log(ranges[walk.ID()][1])
		var between []targets.Cell
		for k := 1; k < points && low < high; k++ {
			between = append(between, targets.Cell{Walk: walk, Scale: math.Exp(low + (high-low)*float64(k)/points)})
		}
		if exact, err := compare.Exact(ctx, between); err == nil {
			curves = append(curves, render.NewExactValues(between, exact).Cells...)
		}
	}
	return curves
}
