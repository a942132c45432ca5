package main

// pointRoutines have their Go twins in ../points.go.
var pointRoutines = []description{
	{"proposePoints", "points []float64, lastDraws, draws []float32, dim int, moveFactors, factors, proposed, squaredJumps []float64", proposePoints},
}

func proposePoints(c code) {
	points, lastDraws, draws := c.start("points"), c.start("lastDraws"), c.start("draws")
	moveFactors, factors := c.start("moveFactors"), c.start("factors")
	proposed, squaredJumps := c.start("proposed"), c.start("squaredJumps")
	c.loop(c.length("factors"), tile, func() {
		moveFactor, factor, squaredDraws := c.float64sAt(moveFactors).load(), c.float64sAt(factors).load(), c.float64(0).load()
		c.eachCoordinate(func() {
			x, z := c.widen(lastDraws).timesPlus(moveFactor, c.float64sAt(points)), c.widen(draws)
			c.float64sAt(points).store(x)
			x.addProduct(z, factor)
			c.float64sAt(proposed).store(x)
			squaredDraws.addProduct(z, z)
			c.advance(tileBytes, points, proposed)
			c.advance(tileBytes/2, lastDraws, draws)
		})
		c.float64sAt(squaredJumps).store(squaredDraws.times(factor).times(factor))
		c.advance(tileBytes, moveFactors, factors, squaredJumps)
	})
}
