package steptest

import (
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// Pairs is a [Sequence] of steps that need not follow one another.
type Pairs struct {
	Dim      int
	From, To []float64 // the states before and after each step, Dim numbers at a time
}

// Len implements [Sequence].
func (p Pairs) Len() int { return len(p.From) / p.Dim }

// Step implements [Sequence].
func (p Pairs) Step(t int) (from, to []float64) {
	from, to = p.From[t*p.Dim:][:p.Dim], p.To[t*p.Dim:][:p.Dim]
	if slices.Equal(from, to) {
		return from, nil
	}
	return from, to
}

// MaxNumbers is the most that steps × dimension may be for [Pairs], which then take 2 GiB.
const MaxNumbers = 1 << 27

// DefaultSteps returns the number of steps that shows a scale 1% off, near the optimal scale. Each
// coordinate of a step tells of the scale, so fewer are needed as the dimension grows.
func DefaultSteps(dim int) int { return min(max(4_000_000/(dim+1), 10_000), 1_250_000, MaxNumbers/dim) }

// ExactDraws returns n independent draws from the walk's target, one after another.
func ExactDraws(walk *targets.Walk, n int, seed uint64) []float64 {
	rng, draws := random.New(seed, "audit starts "+walk.ID(), 0), make([]float64, n*walk.Dim())
	for x := range slices.Chunk(draws, walk.Dim()) {
		walk.Draw(rng, x)
	}
	return draws
}
