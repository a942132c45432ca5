package steptest

import (
	"math"
	"math/bits"
)

// coupling tests whether chains share random numbers at the same step. A step's surprise is its
// direction and its acceptance, less its twin's. Between independent chains, one's surprise says nothing
// of another's, even while all of them drift in from the same start.
type coupling struct {
	// others sums, over the chains so far in this step, how their surprise changed since the last
	// step. Taking the change keeps a fault that all chains have, such as thinning, out of this test.
	others            []float64
	jumps, acceptance products
}

// products sums the products of surprises, chain by chain and step by step.
type products struct {
	byChain, byStep contrast
	step            float64
}

// add takes in one chain's step. last is that chain's previous surprise, and is brought up to date.
func (c *coupling) add(last []float64, recorded, twin *step) {
	meet := func(i int, surprise float64) (product float64) {
		product = surprise * c.others[i]
		c.others[i] += surprise - last[i]
		last[i] = surprise
		return product
	}
	product := 0.0
	for i, x := range recorded.direction {
		product += meet(i, x-twin.direction[i])
	}
	c.jumps.add(product)
	c.acceptance.add(meet(len(last)-1, recorded.moved()-twin.moved()))
}

func (c *coupling) endStep() {
	clear(c.others)
	c.jumps.endStep()
	c.acceptance.endStep()
}

func (p *products) add(product float64) {
	p.byChain.add(product)
	p.step += product
}

func (p *products) endStep() {
	p.byStep.add(p.step)
	p.step = 0
}

// milder returns the scaling that gives the smaller z. With many chains and few steps the sum is
// skewed, and each scaling is then safe in one tail.
func (p *products) milder() contrast {
	return contrast{sum: p.byChain.sum, squares: max(p.byChain.squares, p.byStep.squares)}
}

// repeats tests whether the very same jumps come again, at any step of any chain, as they do when a
// generator is reseeded or a chain is copied.
//
// It lays a fine grid over the jumps, and marks each one's cell. By chance a jump's cell is marked
// already just as often as the cell beside it, whatever the law of the jumps, so it needs no twin.
type repeats struct {
	contrast
	perWidth []float64 // of a cell, in the first few coordinates; nil if the states are too coarse
	marks    []uint64  // a bit for each hash of a cell
	side     float64   // ±1: which neighbour is looked at next
}

func (in inquiry) newRepeats(jumps *scorer) repeats {
	const (
		coordinates      = 4
		lastDigits       = 100        // in a cell, so that rounding seldom moves a jump to another
		mostWordsLog2    = 21         // 16 MB
		finest, coarsest = 1e-4, 2e-2 // of a jump's spread. Generators in float32 have lattices finer than the first.
	)
	r := repeats{side: 1}
	for i, u := range jumps.units[:min(jumps.dim, coordinates)] {
		width := finest / u.perSpread
		if in.Resolution != nil && in.Resolution[i] > 0 {
			narrowest := lastDigits * in.Resolution[i]
			width = narrowest * math.Ceil(width/narrowest)
		}
		if !(width*u.perSpread <= coarsest) {
			return repeats{}
		}
		r.perWidth = append(r.perWidth, 1/width)
	}
	r.marks = make([]uint64, 1<<min(bits.Len(uint(in.steps())), mostWordsLog2))
	return r
}

func (r *repeats) add(jump []float64) {
	if r.perWidth == nil {
		return
	}
	cells := 1.0
	for i, perWidth := range r.perWidth {
		cells = max(cells, math.Abs(jump[i]*perWidth))
	}
	// The neighbour lies along the jump, since jumps may keep close to a line or a plane.
	word, bit := r.mark(jump, 1)
	besideWord, besideBit := r.mark(jump, 1+r.side/cells)
	r.contrast.add(indicator(*word&bit != 0) - indicator(*besideWord&besideBit != 0))
	*word |= bit
	r.side = -r.side
}

// mark returns the bit for the cell of a multiple of a jump.
func (r *repeats) mark(jump []float64, times float64) (word *uint64, bit uint64) {
	const halfDigit = 0.005 // keeps rounded jumps off the cells' edges
	var hash uint64
	for i, perWidth := range r.perWidth {
		hash = mix(hash + math.Float64bits(math.Floor(times*jump[i]*perWidth+halfDigit)))
	}
	return &r.marks[hash>>6&uint64(len(r.marks)-1)], 1 << (hash & 63)
}

// mix is the finaliser of SplitMix64. hash/maphash would not give the same result twice.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
