package datafile

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// A nested sampler's rows go from the prior inwards, which would look like a chain that never settles. They are a weighted
// sample and no chain, so they are shuffled.

// narrowsThroughout reports whether the jumps shrink from each tenth of a chain to the next. That shows nested sampling
// where no likelihood was saved. A chain that has settled does so once in 10! times.
func (c *Chain) narrowsThroughout() bool {
	const parts = 10
	length, last := c.Moves()/parts, math.Inf(1)
	for part := range parts {
		sizes := make([]float64, c.dim)
		for run := part * length; run < (part+1)*length; run++ {
			for i, x := range c.State(run) {
				sizes[i] += math.Abs(c.State(run + 1)[i] - x)
			}
		}
		logVolume := 0.0
		for _, size := range filter(sizes, func(size float64) bool { return size > 0 }) {
			logVolume += math.Log(size)
		}
		if !(logVolume < last) {
			return false
		}
		last = logVolume
	}
	return true
}

// shuffled returns the states of a chain with importance weights in a fixed random order, each as one draw.
func (c *Chain) shuffled() *Chain {
	mixed := NewChain(c.dim)
	for _, run := range random.New(0, "order of weighted draws", 0).Perm(len(c.starts)) {
		mixed.Add(c.State(run), 1)
		mixed.weighLastDraw(c.importance[run])
	}
	return mixed
}
