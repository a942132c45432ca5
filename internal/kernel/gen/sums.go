package main

import "math"

const sumParameters = "sums, points []float64, dim int, weight, a, b float64"

// sumRoutines have their Go twins in ../sums.go, which explains the methods.
var sumRoutines = []description{
	{"addCoordinates", sumParameters, addWeighted(sumOfCoordinates)},
	{"addLogs", sumParameters, addWeighted(sumOfLogs)},
	{"addLogCoshes", sumParameters, addWeighted(sumOfLogCoshes)},
	{"addSquares", "sums, points []float64, skip, dim int, weight, centre float64", addSquares},
	{"confine", "logDensities, points []float64, dim int, low, high float64", confine},
}

// coordinates runs a body on each coordinate of a tile's points, which is in memory.
type coordinates func(body func(x vector))

// eachTile runs body on each tile's entries in a slice, with the coordinates of its points.
func eachTile(c code, slice string, body func(entries vector, each coordinates)) {
	points := c.start("points")
	c.forEach(float64s, []string{slice}, func(c code, v ...vector) {
		body(v[0], func(use func(x vector)) {
			c.eachCoordinate(func() {
				use(c.float64sAt(points))
				c.advance(tileBytes, points)
			})
		})
	})
}

func addWeighted(sumOf func(c code, each coordinates) vector) func(c code) {
	return func(c code) {
		eachTile(c, "sums", func(sums vector, each coordinates) {
			sums.store(sumOf(c, each).timesPlus(c.float64Parameter("weight"), sums))
		})
	}
}

func sumOfCoordinates(c code, each coordinates) vector {
	sum := c.float64(0).load()
	each(func(x vector) { sum.set(sum.plus(x)) })
	return sum
}

func sumOfLogs(c code, each coordinates) vector {
	a, b := c.float64Parameter("a"), c.float64Parameter("b")
	mantissa, exponents := c.float64(1).load(), c.uint64(0).load()
	each(func(x vector) {
		factor := x.timesPlus(a, b).as(uint64s)
		exponents.set(exponents.plus(factor.shiftRight(52)).plus(c.uint64(1<<64 - 1023)))
		mantissa.set(mantissa.times(factor.and(c.uint64(1<<52 - 1)).or(c.float64(1))))
	})
	const rounder = 0x1.8p52 // a small integer added to its bits is added to its value
	exponent := exponents.plus(c.float64(rounder)).as(float64s).minus(c.float64(rounder))
	return logPlus(c, mantissa, exponent.times(c.float64(math.Ln2)))
}

var exp2Coefficients = []float64{
	0.9999999999595622, 0.6931471805568341, 0.24022651213495422, 0.055504109063177154,
	0.009618025613598036, 0.0013333478480888061, 0.00015469729140704658, 1.5303699001378845e-05,
}

func sumOfLogCoshes(c code, each coordinates) vector {
	const rounder = 0x1.8p52
	product, sizes := c.float64(1).load(), c.float64(0).load()
	each(func(x vector) {
		size := x.abs()
		sizes.set(sizes.plus(size))
		power := size.times(c.float64(-math.Log2E)).atLeast(c.float64(-64))
		shifted := power.plus(c.float64(rounder))
		rest := power.minus(shifted.minus(c.float64(rounder)))
		series := polynomial(rest, len(exp2Coefficients), func(k int) vector { return c.float64(exp2Coefficients[k]) })
		product.addProduct(series.as(uint64s).plus(shifted.as(uint64s).shiftLeft(52)).as(float64s), product)
	})
	return logPlus(c, product, sizes.times(c.float64(0.5)))
}

// logPlus is log x + term, for a positive and finite x.
func logPlus(c code, x, term vector) vector {
	ratio, exponent := reduceForLog(c, x)
	return logSeries(c, ratio, exponent.timesPlus(c.float64(math.Ln2), term))
}

func addSquares(c code) {
	points, centre := c.start("points"), c.float64Parameter("centre")
	c.forEach(float64s, []string{"sums"}, func(c code, v ...vector) {
		c.loop(c.integer("skip"), 1, func() { c.advance(tileBytes, points) })
		sum := c.float64(0).load()
		c.eachCoordinate(func() {
			gap := centre.minus(c.float64sAt(points))
			sum.addProduct(gap, gap)
			c.advance(tileBytes, points)
		})
		v[0].store(sum.timesPlus(c.float64Parameter("weight"), v[0]))
	})
}

func confine(c code) {
	eachTile(c, "logDensities", func(logDensities vector, each coordinates) {
		least, most := c.float64(math.Inf(1)).load(), c.float64(math.Inf(-1)).load()
		each(func(x vector) {
			x = x.load()
			least.set(x.atMost(least))
			most.set(x.atLeast(most))
		})
		inside := c.float64Parameter("low").less(least).and(most.less(c.float64Parameter("high")))
		result := c.float64(math.Inf(-1)).load()
		result.replace(inside, logDensities)
		logDensities.store(result)
	})
}
