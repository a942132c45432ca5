package main

// projectionRoutines have their Go twins in ../projection.go.
var projectionRoutines = []description{
	{"project", "states, squaredRadii, squaredJumps, moveFactors, pairs, past, kept, keptSums []float64", project},
}

func project(c code) {
	states, squaredRadii, squaredJumps, moveFactors := c.start("states"), c.start("squaredRadii"), c.start("squaredJumps"), c.start("moveFactors")
	pairs, past, kept, keptSums := c.start("pairs"), c.start("past"), c.start("kept"), c.start("keptSums")
	c.loop(c.length("states"), tile, func() {
		square, ratio := c.float64sAt(states).load(), c.float64(1).load()
		onMove := square.plus(c.float64sAt(squaredRadii)).minus(c.float64sAt(squaredJumps)).over(square.plus(square))
		ratio.replace(c.float64(0).less(c.float64sAt(moveFactors)), onMove)
		withOwn := square.plus(c.float64sAt(past))
		c.float64sAt(pairs).store(withOwn.plus(c.float64sAt(past)).plus(c.float64sAt(pairs)))
		c.float64sAt(past).store(withOwn.times(ratio))
		product := c.float64sAt(kept).load()
		c.float64sAt(keptSums).store(product.plus(c.float64sAt(keptSums)))
		c.float64sAt(kept).store(product.timesPlus(ratio, c.float64(1e-200)))
		c.advance(tileBytes, states, squaredRadii, squaredJumps, moveFactors, pairs, past, kept, keptSums)
	})
}
