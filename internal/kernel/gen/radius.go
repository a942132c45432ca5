package main

// radiusRoutines have their Go twins in ../radius.go.
var radiusRoutines = []description{
	{"proposeRadii", "states []float64, along []float32, across, moveFactors, factors, squaredRadii, squaredJumps []float64", proposeRadii},
	{"cubedPolynomial", "dst []float64, draws []float32, coefficients *[10]float64", cubedPolynomial},
}

func proposeRadii(c code) {
	states, along, across := c.start("states"), c.start("along"), c.start("across")
	moveFactors, factors := c.start("moveFactors"), c.start("factors")
	squaredRadii, squaredJumps := c.start("squaredRadii"), c.start("squaredJumps")
	c.loop(c.length("factors"), tile, func() {
		state := c.float64sAt(states).load()
		state.replace(c.float64(0).less(c.float64sAt(moveFactors)), c.float64sAt(squaredRadii))
		c.float64sAt(states).store(state)
		z, factor, chiSquare := c.widen(along), c.float64sAt(factors).load(), c.float64sAt(across).load()
		y, squaredFactor := z.timesPlus(factor, state.sqrt()), factor.times(factor)
		c.float64sAt(squaredRadii).store(boundSquare(c, y.timesPlus(y, squaredFactor.times(chiSquare))))
		c.float64sAt(squaredJumps).store(z.timesPlus(z, chiSquare).times(squaredFactor))
		c.advance(tileBytes/2, along)
		c.advance(tileBytes, states, across, moveFactors, factors, squaredRadii, squaredJumps)
	})
}

func cubedPolynomial(c code) {
	dst, draws, coefficients := c.start("dst"), c.start("draws"), c.integer("coefficients")
	c.wide().cover(c.length("dst"), float64s, func(c code) {
		root := polynomial(c.widen(draws), 10, func(k int) vector { return c.broadcast(address{coefficients, 8 * k}) })
		c.float64sAt(dst).store(root.times(root).times(root))
		c.advance(c.vectorBytes/2, draws)
		c.advance(c.vectorBytes, dst)
	})
}
