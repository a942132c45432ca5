package main

import "math"

// mathRoutines have their Go twins in ../math.go, which explains the methods.
var mathRoutines = []description{
	{"log", "dst, x []float64", elementwise(logarithm)},
	{"exp", "dst, x []float64", elementwise(exponential)},
	{"sqrt", "dst, x []float64", elementwise(func(_ code, dst, x vector) { dst.store(x.sqrt()) })},
	{"abs", "dst, x []float64", elementwise(func(_ code, dst, x vector) { dst.store(x.abs()) })},
	{"multiply", "dst, x, y []float64", pairwise(vector.times)},
	{"add", "dst, x, y []float64", pairwise(vector.plus)},
	{"max", "dst, x, y []float64", pairwise(larger)},
	{"divide", "dst, x, y []float64", pairwise(vector.over)},
	{"affine", "dst, x []float64, a, b float64", affine},
	{"combine", "dst, x, y []float64, a, b float64", combine},
}

// elementwise applies f along dst and x. They may be the same slice, so f must not read x after it has
// stored to dst.
func elementwise(f func(c code, dst, x vector)) func(c code) {
	return func(c code) {
		c.wide().forEach(float64s, []string{"dst", "x"}, func(c code, v ...vector) { f(c, v[0], v[1]) })
	}
}

func pairwise(f func(x, y vector) vector) func(c code) {
	return func(c code) {
		c.wide().forEach(float64s, []string{"dst", "x", "y"}, func(_ code, v ...vector) { v[0].store(f(v[1], v[2])) })
	}
}

// larger does not use [vector.atLeast], since processors disagree on what that gives if its bound is NaN.
func larger(x, y vector) vector {
	x = x.load()
	x.replace(x.less(y), y)
	return x
}

func affine(c code) {
	c.wide().forEach(float64s, []string{"dst", "x"}, func(c code, v ...vector) {
		v[0].store(c.float64Parameter("a").times(v[1]).plus(c.float64Parameter("b")))
	})
}

func combine(c code) {
	c.wide().forEach(float64s, []string{"dst", "x", "y"}, func(c code, v ...vector) {
		v[0].store(c.float64Parameter("a").times(v[1]).plus(c.float64Parameter("b").times(v[2])))
	})
}

// polynomial sums coefficient(k)·x^k for k below n, by Horner's rule.
func polynomial(x vector, n int, coefficient func(k int) vector) vector {
	sum := coefficient(n - 1).load()
	for k := n - 2; k >= 0; k-- {
		sum = sum.timesPlus(x, coefficient(k))
	}
	return sum
}

var logCoefficients = []float64{
	2, 6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01,
	2.222219843214978396e-01, 1.818357216161805012e-01, 1.531383769920937332e-01, 1.479819860511658591e-01,
}

func logarithm(c code, dst, x vector) {
	ratio, exponent := reduceForLog(c, x)
	term := exponent.times(c.float64(math.Ln2))
	// The series is always finite, so an infinity or NaN in this term is the result.
	term.replace(x.less(c.float64(0x1p-1022)), c.float64(math.Inf(-1)))
	term.replace(x.notLess(c.float64(math.Inf(1))), x)
	dst.store(term.or(x.less(c.float64(0)))) // a mask of all ones is itself a NaN
	dst.store(logSeries(c, ratio, dst))
}

// reduceForLog writes x as m·2^e, and returns (m−1)/(m+1) and e.
func reduceForLog(c code, x vector) (ratio, exponent vector) {
	const rootHalf, one = 0x3fe6a09e667f3bcd, 0x3ff << 52 // as bits
	offset := c.uint64(one - rootHalf).plus(x)
	m := offset.and(c.uint64(1<<52 - 1)).plus(c.uint64(rootHalf)).as(float64s)
	ratio = m.minus(c.float64(1)).over(m.plus(c.float64(1)))
	return ratio, toFloat64(c, offset.shiftRight(52), 1023)
}

// logSeries is log m + term, given (m−1)/(m+1).
func logSeries(c code, ratio, term vector) vector {
	series := polynomial(ratio.times(ratio), len(logCoefficients), func(k int) vector { return c.float64(logCoefficients[k]) })
	return series.timesPlus(ratio, term)
}

// toFloat64 is n − less, for n below 2⁵². AVX2 cannot convert a uint64, so n is set into the mantissa of 2⁵².
func toFloat64(c code, n vector, less float64) vector {
	return n.or(c.float64(0x1p52)).as(float64s).minus(c.float64(0x1p52 + less))
}

func exponential(c code, dst, x vector) {
	const rounder, ln2High = 0x1.8p52, 0x1.62e42feep-1
	shifted := c.float64(rounder).load()
	shifted.addProduct(c.float64(math.Log2E), x)
	n, rest := shifted.minus(c.float64(rounder)), x.load()
	rest.addProduct(n, c.float64(-ln2High))
	rest.addProduct(n, c.float64(ln2High-math.Ln2))
	series := polynomial(rest, 14, func(k int) vector { return c.float64(1 / math.Gamma(float64(k+1))) })
	result := series.as(uint64s).plus(shifted.as(uint64s).shiftLeft(52)).as(float64s)

	x = x.load()
	result = result.and(x.notLess(c.float64(-708)))
	result.replace(x.notLess(c.float64(709.78)), x.plus(c.float64(math.Inf(1))))
	dst.store(result)
}
