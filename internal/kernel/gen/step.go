package main

const proposeParameters = "points []float64, lastDraws, draws []float32, dim int, stretch, moveFactors, factors, squaredRadii, squaredJumps []float64"

// stepRoutines have their Go twins in ../chains.go.
var stepRoutines = []description{
	{"sumSquares", "sums []float64, draws []float32, dim int", sumSquares},
	{"proposeSphere", proposeParameters, func(c code) { propose(c, false) }},
	{"proposeEllipse", proposeParameters, func(c code) { propose(c, true) }},
	{"accept", "thresholds []float32, logCurrent, logProposed, squaredJumps, factors, moveFactors, accepted, jumped []float64", accept},
}

func sumSquares(c code) {
	sums, draws := c.start("sums"), c.start("draws")
	c.loop(c.length("sums"), tile, func() {
		sum := c.float64(0).load()
		c.eachCoordinate(func() {
			z := c.widen(draws)
			sum.addProduct(z, z)
			c.advance(tileBytes/2, draws)
		})
		c.float64sAt(sums).store(sum)
		c.advance(tileBytes, sums)
	})
}

func propose(c code, stretched bool) {
	points, lastDraws, draws := c.start("points"), c.start("lastDraws"), c.start("draws")
	moveFactors, factors := c.start("moveFactors"), c.start("factors")
	squaredRadii, squaredJumps := c.start("squaredRadii"), c.start("squaredJumps")
	c.loop(c.length("factors"), tile, func() {
		moveFactor, factor := c.float64sAt(moveFactors).load(), c.float64sAt(factors).load()
		squaredRadius, squaredDraws := c.float64(0).load(), c.float64(0).load()
		stretch := c.start("stretch")
		c.eachCoordinate(func() {
			lastZ, z := c.widen(lastDraws), c.widen(draws)
			if stretched {
				axis := c.broadcast(address{stretch, 0})
				lastZ, z = lastZ.times(axis), z.times(axis)
				c.advance(8, stretch)
			}
			x := lastZ.timesPlus(moveFactor, c.float64sAt(points))
			c.float64sAt(points).store(x)
			x.addProduct(z, factor)
			squaredRadius.addProduct(x, x)
			squaredDraws.addProduct(z, z)
			c.advance(tileBytes, points)
			c.advance(tileBytes/2, lastDraws, draws)
		})
		c.float64sAt(squaredRadii).store(boundSquare(c, squaredRadius))
		c.float64sAt(squaredJumps).store(squaredDraws.times(factor).times(factor))
		c.advance(tileBytes, moveFactors, factors, squaredRadii, squaredJumps)
	})
}

// boundSquare holds squared radii within 1e±300, and takes NaN to the upper bound.
func boundSquare(c code, square vector) vector {
	return square.atMost(c.float64(1e300)).atLeast(c.float64(1e-300))
}

func accept(c code) {
	thresholds, logCurrent, logProposed := c.start("thresholds"), c.start("logCurrent"), c.start("logProposed")
	squaredJumps, factors, moveFactors := c.start("squaredJumps"), c.start("factors"), c.start("moveFactors")
	accepted, jumped := c.start("accepted"), c.start("jumped")
	addTo := func(sums *register, terms vector) { c.float64sAt(sums).store(terms.plus(c.float64sAt(sums))) }
	c.loop(c.length("factors"), tile, func() {
		current, proposed := c.float64sAt(logCurrent).load(), c.float64sAt(logProposed).load()
		logUniform := c.widen(thresholds).times(c.float64(-0.5))
		moves := logUniform.less(proposed.minus(current))
		c.float64sAt(moveFactors).store(moves.and(c.float64sAt(factors)))
		current.replace(moves, proposed)
		c.float64sAt(logCurrent).store(current)
		addTo(accepted, moves.and(c.float64(1)).or(proposed.isNaN())) // a mask of all ones is itself a NaN
		addTo(jumped, moves.and(c.float64sAt(squaredJumps)))
		c.advance(tileBytes/2, thresholds)
		c.advance(tileBytes, logCurrent, logProposed, squaredJumps, factors, moveFactors, accepted, jumped)
	})
}
