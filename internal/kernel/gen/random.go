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

// inPlace runs body over a slice of float32.
func (c code) inPlace(slice string, body func(words vector) vector) {
	p := pointer(slice)
	loop(slice, length(slice), c.size/4, func() {
		c.store(c.at(p, 0), body(c.at(p, 0)))
		advance(c.size, p)
	})
}

// cubic is x·(k0 + k1·x² + k2·x⁴ + k3·x⁶).
func (c code) cubic(x vector, k [4]float32) vector {
	square := c.do(build.VMULPS, x, x)
	sum := c.do(build.VMULPS, square, c.f32(k[3]))
	for _, term := range []float32{k[2], k[1]} {
		sum = c.do(build.VMULPS, c.do(build.VADDPS, sum, c.f32(term)), square)
	}
	return c.do(build.VMULPS, c.do(build.VADDPS, sum, c.f32(k[0])), x)
}

func (c code) chiSquared(words vector) vector {
	const rootHalf = 0x3f3504f3
	u := c.unary(build.VCVTDQ2PS, c.do(build.VANDPS, c.load(words), c.bits32(0x7fffffff)))
	u = c.do(build.VMINPS, c.do(build.VADDPS, u, c.f32(0.5)), c.f32(0x1p31-0x1p7))
	offset := c.do(build.VPSUBD, u, c.bits32(rootHalf+31<<23))
	m := c.do(build.VPADDD, c.do(build.VANDPS, offset, c.bits32(1<<23-1)), c.bits32(rootHalf))
	ratio := c.do(build.VDIVPS, c.do(build.VSUBPS, m, c.f32(1)), c.do(build.VADDPS, m, c.f32(1)))
	// The exponent waits in memory, for want of registers.
	exponent := c.unary(build.VCVTDQ2PS, c.do(build.VPSRAD, offset, c.count(23)))
	spill := build.AllocLocal(c.size)
	scaled := c.at(spill.Base, spill.Disp)
	c.store(scaled, c.do(build.VMULPS, exponent, c.f32(-2*math.Ln2)))
	return c.do(build.VADDPS, c.cubic(ratio, [4]float32{-4, -1.333336307, -0.7994970104, -0.5984878096}), scaled)
}

func (s isa) thresholds() {
	c := s.routine("thresholds", "words []float32", 4*s.bytes)
	c.inPlace("words", c.chiSquared)
	c.end()
}

func (s isa) uniforms() {
	c := s.routine("uniforms", "words []float32", 4*s.bytes)
	c.inPlace("words", func(words vector) vector {
		odd := c.do(build.VORPS, c.load(words), c.bits32(1))
		return c.do(build.VMULPS, c.unary(build.VCVTDQ2PS, odd), c.f32(0x1p-31))
	})
	c.end()
}

func (s isa) boxMuller() {
	c := s.routine("boxMuller", "radii, angles []float32", 4*s.bytes)
	c.inPlace("radii", func(words vector) vector {
		radius := c.unary(build.VSQRTPS, c.chiSquared(words))
		return c.do(build.VORPS, radius, c.do(build.VANDPS, c.load(words), c.bits32(1<<31)))
	})
	radii := pointer("radii")
	c.inPlace("angles", func(words vector) vector {
		x := c.do(build.VMULPS, c.unary(build.VCVTDQ2PS, words), c.f32(0x1p-31))
		t := c.cubic(x, [4]float32{1.110720731, -0.1141912889, 0.003521401389, -5.084704557e-5})
		minusCos := c.do(build.VSUBPS, c.do(build.VMULPS, t, t), c.f32(1))
		t = c.do(build.VMULPS, t, c.at(radii, 0))
		c.store(c.at(radii, 0), c.do(build.VMULPS, minusCos, c.at(radii, 0)))
		advance(c.size, radii)
		return c.do(build.VMULPS, t, c.unary(build.VSQRTPS, c.do(build.VSUBPS, c.load(c.f32(1)), minusCos)))
	})
	c.end()
}
