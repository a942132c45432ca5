package datafile

import (
	"math"
	"math/bits"
	"slices"
)

// A Chain holds each state of a Markov chain once, however long the chain stayed there. One stay
// is called a run, and runs are numbered from 0 to Moves.
type Chain struct {
	dim, len int
	starts   []int32
	blocks   [][]float64 // the states, in blocks so that the chain grows without being copied
	shift    int         // a block holds 2^shift states
	first    int         // where run 0 is in the blocks, which the parts of one chain share

	// By run, and nil if the file has none.
	importance, logDensities []float64
}

const (
	blockBits = 16 // a block holds about 2^blockBits numbers
	maxSteps  = math.MaxInt32 - 1
)

// NewChain returns an empty chain whose states have dim coordinates.
func NewChain(dim int) *Chain {
	return &Chain{dim: dim, shift: max(0, blockBits-bits.Len(uint(dim)))}
}

// Add appends count steps, at least one, at a copy of state. It reports whether they start a new run.
func (c *Chain) Add(state []float64, count int) (isNew bool) {
	isNew = c.len == 0 || !slices.Equal(state, c.State(c.Moves()))
	if isNew {
		block := len(c.starts) >> c.shift
		if block == len(c.blocks) { // the first starts small, as there may be many short chains
			c.blocks = append(c.blocks, make([]float64, 0, min(block, 1)*c.dim<<c.shift))
		}
		c.blocks[block] = append(c.blocks[block], state...)
		c.starts = append(c.starts, int32(c.len))
	}
	c.len += count
	return isNew
}

// dropUnfilledRows removes a last stay at exactly zero, which is the unused end of an array that was made in
// advance: no random step lands there. It returns how many draws it removed.
func (c *Chain) dropUnfilledRows() (draws int) {
	last := c.Moves()
	if last < 1 || slices.ContainsFunc(c.State(last), func(x float64) bool { return x != 0 }) {
		return 0
	}
	draws, c.len, c.starts = c.len-int(c.starts[last]), int(c.starts[last]), c.starts[:last]
	if c.importance != nil {
		c.importance = c.importance[:last]
	}
	return draws
}

// Len returns the number of draws, counting each repeat.
func (c *Chain) Len() int { return c.len }

// Moves returns how many times the state changed.
func (c *Chain) Moves() int { return len(c.starts) - 1 }

// Starts returns the draw at which each run began.
func (c *Chain) Starts() []int32 { return c.starts }

// State returns a run's state, which is not a copy.
func (c *Chain) State(run int) []float64 {
	run += c.first
	return c.blocks[run>>c.shift][run&(1<<c.shift-1)*c.dim:][:c.dim]
}

// Weight returns a run's length, or the sum of its importance weights if it has them.
func (c *Chain) Weight(run int) float64 {
	switch {
	case c.importance != nil:
		return c.importance[run]
	case run == c.Moves():
		return float64(c.len - int(c.starts[run]))
	}
	return float64(c.starts[run+1] - c.starts[run])
}

// LogDensity returns the log density that the file gives for a run's state, or NaN. A file that
// stores minus the log density has had its sign changed.
func (c *Chain) LogDensity(run int) float64 {
	if run >= len(c.logDensities) {
		return math.NaN()
	}
	return c.logDensities[run]
}

// RunAt returns the run that a draw is part of.
func (c *Chain) RunAt(draw int) int {
	next, _ := slices.BinarySearch(c.starts, int32(draw+1))
	return next - 1
}

// part returns the draws from one up to another, without copying their states.
func (c *Chain) part(from, to int) *Chain {
	firstRun, endRun := c.RunAt(from), c.RunAt(to-1)+1
	part := &Chain{dim: c.dim, len: to - from, blocks: c.blocks, shift: c.shift, first: c.first + firstRun}
	for _, start := range c.starts[firstRun:endRun] {
		part.starts = append(part.starts, max(0, start-int32(from)))
	}
	if c.logDensities != nil {
		part.logDensities = c.logDensities[firstRun:endRun]
	}
	return part
}

// keepCoordinates narrows the states in place, and joins the runs that are then equal.
func (c *Chain) keepCoordinates(kept []int) {
	wide, state, runs := *c, make([]float64, len(kept)), 0
	c.dim = len(kept)
	for run, start := range wide.starts {
		for i, coordinate := range kept {
			state[i] = wide.State(run)[coordinate]
		}
		if runs > 0 && slices.Equal(state, c.State(runs-1)) {
			if c.importance != nil {
				c.importance[runs-1] += c.importance[run]
			}
			continue
		}
		copy(c.State(runs), state)
		c.starts[runs] = start
		for _, byRun := range [][]float64{c.importance, c.logDensities} {
			if byRun != nil {
				byRun[runs] = byRun[run]
			}
		}
		runs++
	}
	c.starts = c.starts[:runs]
}
