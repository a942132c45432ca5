package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/datafile"
)

// isDrifting reports whether some chain is still on its way in from a far start.
//
// A chain that is climbing a slope keeps its direction. One that has settled, or that only wanders, does not. So this
// asks whether the last quarter of a chain's moves go on in the direction of the quarter before. An earlier climb is a
// warm-up that can be left out.
func isDrifting(chains []*datafile.Chain) bool {
	const beyondChance = 5
	return slices.ContainsFunc(chains, func(c *datafile.Chain) bool {
		half, threeQuarters := c.Moves()/2, c.Moves()*3/4
		dim := len(c.State(0))
		direction, squaredJumps, jump := make([]float64, dim), make([]float64, dim), make([]float64, dim)
		for run := half; run < threeQuarters; run++ {
			for j, change := range floats.SubTo(jump, c.State(run+1), c.State(run)) {
				direction[j], squaredJumps[j] = direction[j]+change, squaredJumps[j]+change*change
			}
		}
		sum, squares := 0.0, 0.0
		for run := threeQuarters; run < c.Moves(); run++ {
			onward := 0.0
			for j, change := range floats.SubTo(jump, c.State(run+1), c.State(run)) {
				if squaredJumps[j] > 0 { // which puts each coordinate in units of its own jumps
					onward += change * direction[j] / squaredJumps[j]
				}
			}
			sum, squares = sum+onward, squares+onward*onward
		}
		return sum > beyondChance*math.Sqrt(squares)
	})
}
