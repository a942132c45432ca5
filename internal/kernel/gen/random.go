package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
)

// bits is xoshiro256++ in eight lanes.
func (s isa) bits() {
	c := s.routine("bits", "state *[4][8]uint64, dst []float32", 64)
	state, dst := build.Load(build.Param("state"), build.GP64()), pointer("dst")
	var w [4]vector
	for i := range w {
		w[i] = c.load(c.at(state, i*c.size))
	}
	loop("words", length("dst"), c.size/4, func() {
		result := c.do(build.VPADDQ, w[0], w[3])
		c.rotate(result, 23)
		c.store(c.at(dst, 0), c.do(build.VPADDQ, result, w[0]))
		shifted := c.do(build.VPSLLQ, w[1], c.count(17))
		c.into(w[2], c.xor, w[2], w[0])
		c.into(w[3], c.xor, w[3], w[1])
		c.into(w[1], c.xor, w[1], w[2])
		c.into(w[0], c.xor, w[0], w[3])
		c.into(w[2], c.xor, w[2], shifted)
		c.rotate(w[3], 45)
		advance(c.size, dst)
	})
	for i := range w {
		c.store(c.at(state, i*c.size), w[i])
	}
	c.end()
}

// oddPolynomial is x·(k0 + k1·x² + k2·x⁴ + k3·x⁶).
func (c code) oddPolynomial(x vector, k [4]float32) vector {
	square := c.do(build.VMULPS, x, x)
	sum := c.do(build.VMULPS, square, c.f32(k[3]))
	for _, term := range []float32{k[2], k[1]} {
		sum = c.do(build.VMULPS, c.do(build.VADDPS, sum, c.f32(term)), square)
	}
	return c.do(build.VMULPS, c.do(build.VADDPS, sum, c.f32(k[0])), x)
}

// The transforms below go in short passes. In one long pass the processor would wait on each chain of
// operations, as it cannot see far enough ahead to start the next.

// reduce is the first half of −2 log u. With u = m·2^e, it stores (m−1)/(m+1) and −2e·log 2.
func (c code) reduce(words, ratio, whole vector) {
	const rootHalf = 0x3f3504f3
	u := c.unary(build.VCVTDQ2PS, c.do(build.VANDPS, c.bits32(0x7fffffff), words))
	u = c.do(build.VADDPS, u, c.f32(0.5))
	u = c.do(build.VMINPS, u, c.f32(0x1p31-0x1p7))
	offset := c.do(build.VPSUBD, u, c.bits32(rootHalf+31<<23))
	exponent := c.unary(build.VCVTDQ2PS, c.do(build.VPSRAD, offset, c.count(23)))
	c.store(whole, c.do(build.VMULPS, exponent, c.f32(-2*math.Ln2)))
	m := c.do(build.VPADDD, c.do(build.VANDPS, offset, c.bits32(1<<23-1)), c.bits32(rootHalf))
	one := c.f32(1)
	c.store(ratio, c.do(build.VDIVPS, c.do(build.VSUBPS, m, one), c.do(build.VADDPS, m, one)))
}

// finish is the second half, and leaves −2 log u in ratio.
func (c code) finish(ratio, whole vector) {
	c.store(ratio, c.do(build.VADDPS, c.oddPolynomial(c.load(ratio), [4]float32{-4, -1.333336307, -0.7994970104, -0.5984878096}), whole))
}

func (s isa) thresholds() {
	c := s.routine("thresholds", "words, wholes []float32", 4*s.bytes)
	c.pass("reduce", 4, []string{"words", "wholes"}, func(v ...vector) { c.reduce(v[0], v[0], v[1]) })
	c.pass("finish", 4, []string{"words", "wholes"}, func(v ...vector) { c.finish(v[0], v[1]) })
	c.end()
}

func (s isa) uniforms() {
	c := s.routine("uniforms", "words []float32", 4*s.bytes)
	c.pass("odd", 4, []string{"words"}, func(v ...vector) {
		c.store(v[0], c.do(build.VMULPS, c.unary(build.VCVTDQ2PS, c.do(build.VORPS, c.bits32(1), v[0])), c.f32(0x1p-31)))
	})
	c.end()
}

func (s isa) boxMuller() {
	c := s.routine("boxMuller", "radii, angles, squares, wholes []float32", 4*s.bytes)
	c.pass("reduce", 4, []string{"radii", "squares", "wholes"}, func(v ...vector) { c.reduce(v[0], v[1], v[2]) })
	c.pass("finish", 4, []string{"squares", "wholes"}, func(v ...vector) { c.finish(v[0], v[1]) })
	c.pass("polar", 4, []string{"radii", "angles", "squares"}, func(v ...vector) {
		radii, angles, squares := v[0], v[1], v[2]
		c.store(radii, c.do(build.VORPS, c.unary(build.VSQRTPS, squares), c.do(build.VANDPS, c.bits32(1<<31), radii)))
		x := c.do(build.VMULPS, c.unary(build.VCVTDQ2PS, angles), c.f32(0x1p-31))
		c.store(angles, c.oddPolynomial(x, [4]float32{1.110720731, -0.1141912889, 0.003521401389, -5.084704557e-5}))
	})
	c.pass("cartesian", 4, []string{"radii", "angles"}, func(v ...vector) {
		radii, t, one := v[0], c.load(v[1]), c.f32(1)
		minusCos := c.do(build.VSUBPS, c.do(build.VMULPS, t, t), one)
		t = c.do(build.VMULPS, t, radii)
		c.store(radii, c.do(build.VMULPS, minusCos, radii))
		c.store(v[1], c.do(build.VMULPS, t, c.unary(build.VSQRTPS, c.do(build.VSUBPS, one, minusCos))))
	})
	c.end()
}
