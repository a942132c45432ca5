package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	tile      = 8 // chains that step together
	tileBytes = 8 * tile
)

func dimension() reg.Register { return build.Load(build.Param("dim"), build.GP64()) }

func (s isa) norms() {
	c := s.routine("norms", "norms []float64, draws []float32, dim int", tileBytes)
	norms, draws := pointer("norms"), pointer("draws")
	loop("tiles", length("norms"), tile, func() {
		sum := c.load(c.f64(0))
		loop("rows", dimension(), 1, func() {
			z := c.widen(draws)
			c.into(sum, build.VFMADD231PD, z, z)
			advance(tileBytes/2, draws)
		})
		c.store(c.at(norms, 0), sum)
		advance(tileBytes, norms)
	})
	c.end()
}

func (s isa) propose(name string, stretched bool) {
	c := s.routine(name, "points []float64, last, draws []float32, dim int, stretch, moves, factors, radii, jumps []float64", tileBytes)
	points, last, draws := pointer("points"), pointer("last"), pointer("draws")
	moves, factors, radii, jumps := pointer("moves"), pointer("factors"), pointer("radii"), pointer("jumps")
	loop("tiles", length("moves"), tile, func() {
		move, factor := c.load(c.at(moves, 0)), c.load(c.at(factors, 0))
		radius, jump := c.load(c.f64(0)), c.load(c.f64(0))
		stretch := pointer("stretch")
		loop("rows", dimension(), 1, func() {
			old, z := c.widen(last), c.widen(draws)
			if stretched {
				scale := c.broadcast(operand.Mem{Base: stretch})
				old, z = c.do(build.VMULPD, old, scale), c.do(build.VMULPD, z, scale)
				advance(8, stretch)
			}
			x := old
			c.into(x, build.VFMADD213PD, move, c.at(points, 0))
			c.store(c.at(points, 0), x)
			c.into(x, build.VFMADD231PD, z, factor)
			c.into(radius, build.VFMADD231PD, x, x)
			c.into(jump, build.VFMADD231PD, z, z)
			advance(tileBytes, points)
			advance(tileBytes/2, last, draws)
		})
		c.store(c.at(radii, 0), c.boundSquare(radius))
		c.store(c.at(jumps, 0), c.do(build.VMULPD, c.do(build.VMULPD, jump, factor), factor))
		advance(tileBytes, moves, factors, radii, jumps)
	})
	c.end()
}

// boundSquare holds squared radii within 1e±300, and takes NaN to the upper bound.
func (c code) boundSquare(square vector) vector {
	return c.do(build.VMAXPD, c.do(build.VMINPD, square, c.f64(1e300)), c.f64(1e-300))
}

func (s isa) accept() {
	c := s.routine("accept", "thresholds []float32, current, proposed, jumps, factors, moves, accepted, jumped []float64", tileBytes)
	thresholds, current, proposed, jumps := pointer("thresholds"), pointer("current"), pointer("proposed"), pointer("jumps")
	factors, moves, accepted, jumped := pointer("factors"), pointer("moves"), pointer("accepted"), pointer("jumped")
	add := func(sums reg.Register, terms vector) {
		c.store(c.at(sums, 0), c.do(build.VADDPD, terms, c.at(sums, 0)))
	}
	loop("tiles", length("moves"), tile, func() {
		from, to := c.load(c.at(current, 0)), c.load(c.at(proposed, 0))
		logU := c.do(build.VMULPD, c.widen(thresholds), c.f64(-0.5))
		mask := c.compare(c.do(build.VSUBPD, to, from), greaterThan, logU)
		c.store(c.at(moves, 0), c.do(build.VANDPD, mask, c.at(factors, 0)))
		c.replace(from, mask, to)
		c.store(c.at(current, 0), from)
		add(accepted, c.do(build.VORPD, c.do(build.VANDPD, mask, c.f64(1)), c.compare(to, unordered, to)))
		add(jumped, c.do(build.VANDPD, mask, c.at(jumps, 0)))
		advance(tileBytes/2, thresholds)
		advance(tileBytes, current, proposed, jumps, factors, moves, accepted, jumped)
	})
	c.end()
}
