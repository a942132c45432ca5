package kernel

import (
	"math"
	"testing"
)

func TestChainsMoveByTheirStretchedJumpsOnlyWhenAccepted(t *testing.T) {
	// row gives all the lanes of a tile the same draws.
	row := func(z ...float32) (draws []float32) {
		for _, value := range z {
			draws = append(draws, value, value, value, value, value, value, value, value)
		}
		return draws
	}
	for _, k := range Available() {
		var c Chains
		c.Reset(k, Tile, 2)
		start := row(float32(math.Copysign(0, -1)), 0)
		k.Norms(c.Factors, start, 1) // a zero has no direction, so its sign makes the start (−1, 0)
		c.Start(start, []float64{1, 10})
		for _, draws := range [][]float32{row(2, 0.25), row(-1, 0.5)} {
			for lane := range Tile {
				c.Factors[lane] = 2
				c.LogProposed[lane] = -float64(lane%2) * 1.01 // log U is −1, so odd lanes reject
			}
			c.Propose(draws)
			c.Accept(row(2))
		}
		c.MakePendingMoves()
		// The jumps are (4, 5) and (−2, 10).
		for lane, want := range [][3]float64{{1*1 + 15*15, 2, 41 + 104}, {1, 0, 0}} {
			if got := [3]float64{c.SquaredRadii[lane], c.Accepted[lane], c.Jumped[lane]}; got != want {
				t.Errorf("%v: lane %d has squared radius, moves and jumps %v, want %v", k, lane, got, want)
			}
		}
	}
}
