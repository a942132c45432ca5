package main

import "math"

// pointRoutines have their Go twins in ../points.go.
var pointRoutines = []description{
	{"proposePoints", "points []float64, lastDraws, draws []float32, dim int, moveFactors, factors, proposed, squaredJumps []float64", proposePoints},
	{"sumCoordinates", "sums, terms, points []float64, dim int, low, high float64", sumCoordinates},
	{"multiplyCoordinates", "mantissas, exponents, points []float64, dim int", multiplyCoordinates},
}

func proposePoints(c code) {
	points, lastDraws, draws := c.start("points"), c.start("lastDraws"), c.start("draws")
	moveFactors, factors := c.start("moveFactors"), c.start("factors")
	proposed, squaredJumps := c.start("proposed"), c.start("squaredJumps")
	c.loop(c.length("factors"), tile, func() {
		moveFactor, factor, squaredDraws := c.float64sAt(moveFactors).load(), c.float64sAt(factors).load(), c.float64(0).load()
		c.loop(c.integer("dim"), 1, func() {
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

func sumCoordinates(c code) {
	sums, terms, points := c.start("sums"), c.start("terms"), c.start("points")
	low, high := c.float64Parameter("low"), c.float64Parameter("high")
	c.loop(c.length("sums"), tile, func() {
		sum := c.float64(0).load()
		c.loop(c.integer("dim"), 1, func() {
			x, term := c.float64sAt(points).load(), c.float64(math.Inf(-1)).load()
			term.replace(low.less(x).and(x.less(high)), c.float64sAt(terms))
			sum.set(sum.plus(term))
			c.advance(tileBytes, terms, points)
		})
		c.float64sAt(sums).store(sum)
		c.advance(tileBytes, sums)
	})
}

func multiplyCoordinates(c code) {
	mantissas, exponents, points := c.start("mantissas"), c.start("exponents"), c.start("points")
	c.loop(c.length("mantissas"), tile, func() {
		mantissa, exponent := c.float64(1).load(), c.uint64(0).load()
		c.loop(c.integer("dim"), 1, func() {
			x := c.at(points, uint64s).load()
			mantissa.set(mantissa.times(x.and(c.uint64(1<<52 - 1)).or(c.float64(1))))
			exponent.set(exponent.plus(x.shiftRight(52)))
			c.advance(tileBytes, points)
		})
		c.float64sAt(mantissas).store(mantissa)
		c.float64sAt(exponents).store(toFloat64(c, exponent, 0))
		c.advance(tileBytes, mantissas, exponents)
	})
}
