package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
)

func (s isa) elementwise(name string, f func(c code, x vector) vector) {
	c := s.routine(name, "dst, x []float64", tileBytes)
	c.mapSlice(func(x vector) vector { return f(c, x) })
}

func (c code) mapSlice(f func(x vector) vector) {
	c.pass("tiles", 8, []string{"dst", "x"}, func(v ...vector) { c.store(v[0], f(c.load(v[1]))) })
	c.end()
}

func (s isa) affine() {
	c := s.routine("affine", "dst, x []float64, a, b float64", tileBytes)
	a, b := c.parameter("a"), c.parameter("b")
	c.mapSlice(func(x vector) vector { return c.do(build.VADDPD, c.do(build.VMULPD, x, a), b) })
}

func (c code) sqrt(x vector) vector { return c.unary(build.VSQRTPD, x) }

// polynomial sums n terms, term(k)·x^k, as its even and odd halves, which can overlap. n is even.
func (c code) polynomial(x vector, n int, term func(k int) vector) vector {
	square := c.do(build.VMULPD, x, x)
	even, odd := c.load(term(n-2)), c.load(term(n-1))
	for k := n - 4; k >= 0; k -= 2 {
		c.into(even, build.VFMADD213PD, square, term(k))
		c.into(odd, build.VFMADD213PD, square, term(k+1))
	}
	c.into(even, build.VFMADD231PD, odd, x)
	return even
}

func (c code) log(x vector) vector {
	const rootHalf, one = 0x3fe6a09e667f3bcd, 0x3ff << 52
	term := func(k int) vector { return c.f64(2 / float64(2*k+1)) }
	offset := c.do(build.VPADDQ, x, c.bits64(one-rootHalf))
	m := c.do(build.VPADDQ, c.do(build.VANDPD, offset, c.bits64(1<<52-1)), c.bits64(rootHalf))
	ratio := c.do(build.VDIVPD, c.do(build.VSUBPD, m, c.f64(1)), c.do(build.VADDPD, m, c.f64(1)))
	result := c.do(build.VMULPD, ratio, c.polynomial(c.do(build.VMULPD, ratio, ratio), 10, term))
	// AVX2 cannot convert an int64, so the exponent is set into the mantissa of 2^52.
	exponent := c.do(build.VORPD, c.do(build.VPSRLQ, offset, c.count(52)), c.f64(0x1p52))
	c.into(result, build.VFMADD231PD, c.do(build.VSUBPD, exponent, c.f64(0x1p52+1023)), c.f64(math.Ln2))

	c.replace(result, c.compare(x, less, c.f64(0x1p-1022)), c.f64(math.Inf(-1)))
	c.replace(result, c.compare(x, notLess, c.f64(math.Inf(1))), x)
	return c.do(build.VORPD, result, c.compare(x, less, c.f64(0)))
}

func (c code) exp(x vector) vector {
	const rounder, ln2High = 0x1.8p52, 0x1.62e42feep-1
	term := func(k int) vector { return c.f64(1 / math.Gamma(float64(k+1))) }
	shifted := c.load(c.f64(rounder))
	c.into(shifted, build.VFMADD231PD, x, c.f64(math.Log2E))
	n, rest := c.do(build.VSUBPD, shifted, c.f64(rounder)), c.load(x)
	c.into(rest, build.VFMADD231PD, n, c.f64(-ln2High))
	c.into(rest, build.VFMADD231PD, n, c.f64(ln2High-math.Ln2))
	result := c.do(build.VPADDQ, c.polynomial(rest, 14, term), c.do(build.VPSLLQ, shifted, c.count(52)))

	result = c.do(build.VANDNPD, c.compare(x, less, c.f64(-708)), result)
	c.replace(result, c.compare(x, notLess, c.f64(709.78)), c.do(build.VADDPD, x, c.f64(math.Inf(1))))
	return result
}
