package audit

import (
	"encoding/binary"
	"hash/fnv"
	"math"
)

// coupling tests whether chains share random numbers. A step's surprise is its direction and its
// acceptance, less its twin's. Between independent chains, one's surprise says nothing of another's,
// even while all of them drift in from the same start.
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
	c.acceptance.add(meet(len(last)-1, recorded.moved-twin.moved))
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

// z takes the milder scaling. With many chains and few steps the sum is skewed, and each scaling is
// then safe in one tail.
func (p *products) z() float64 {
	return math.Copysign(min(math.Abs(p.byChain.z()), math.Abs(p.byStep.z())), p.byChain.sum)
}

// copies returns two chains, counted from 1, that end in the same states. Among many chains, one
// such pair is too little for [coupling] to see.
func (cs *Chains) copies() (first, second int, found bool) {
	const states = 16
	seen := map[[16]byte]int{}
	for i, c := range cs.all {
		if c.moves() < states {
			continue
		}
		hash := fnv.New128a()
		for back := range states {
			binary.Write(hash, binary.LittleEndian, c.state(c.moves()-back)) //nolint:errcheck // a hash takes all
		}
		key := [16]byte(hash.Sum(nil))
		if earlier, ok := seen[key]; ok {
			return earlier + 1, i + 1, true
		}
		seen[key] = i
	}
	return 0, 0, false
}
