package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func (s isa) proposeRadii() {
	c := s.routine("proposeRadii", "states []float64, along []float32, across, moves, factors, radii, jumps []float64", tileBytes)
	states, along, across := pointer("states"), pointer("along"), pointer("across")
	moves, factors, radii, jumps := pointer("moves"), pointer("factors"), pointer("radii"), pointer("jumps")
	loop("tiles", length("moves"), tile, func() {
		state := c.load(c.at(states, 0))
		c.replace(state, c.compare(c.load(c.at(moves, 0)), greaterThan, c.f64(0)), c.at(radii, 0))
		c.store(c.at(states, 0), state)
		y, z, factor, rest := c.sqrt(state), c.widen(along), c.load(c.at(factors, 0)), c.load(c.at(across, 0))
		c.into(y, build.VFMADD231PD, z, factor)
		square := c.do(build.VMULPD, factor, factor)
		radius := c.do(build.VMULPD, square, rest)
		c.into(radius, build.VFMADD231PD, y, y)
		c.store(c.at(radii, 0), c.boundSquare(radius))
		c.into(rest, build.VFMADD231PD, z, z)
		c.store(c.at(jumps, 0), c.do(build.VMULPD, rest, square))
		advance(tileBytes/2, along)
		advance(tileBytes, states, across, moves, factors, radii, jumps)
	})
	c.end()
}

func (s isa) cubedPolynomial() {
	c := s.routine("cubedPolynomial", "dst []float64, draws []float32, terms *[10]float64", tileBytes)
	dst, draws, terms := pointer("dst"), pointer("draws"), build.Load(build.Param("terms"), build.GP64())
	loop("tiles", length("dst"), tile, func() {
		root := c.polynomial(c.widen(draws), 10, func(k int) vector { return c.broadcast(operand.Mem{Base: terms, Disp: 8 * k}) })
		c.store(c.at(dst, 0), c.do(build.VMULPD, c.do(build.VMULPD, root, root), root))
		advance(tileBytes/2, draws)
		advance(tileBytes, dst)
	})
	c.end()
}
