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
	c := s.routine(name, "points []float64, draws []float32, dim int, stretch, moved, factors, radii, jumps []float64", tileBytes)
	points, draws := pointer("points"), pointer("draws")
	moved, factors, radii, jumps := pointer("moved"), pointer("factors"), pointer("radii"), pointer("jumps")
	loop("tiles", length("moved"), tile, func() {
		mask, factor := c.load(c.at(moved, 0)), c.load(c.at(factors, 0))
		radius, jump := c.load(c.f64(0)), c.load(c.f64(0))
		stretch := pointer("stretch")
		loop("rows", dimension(), 1, func() {
			current, proposed := c.at(points, 0), c.at(points, tileBytes)
			z := c.widen(draws)
			if stretched {
				z = c.do(build.VMULPD, z, c.broadcast(operand.Mem{Base: stretch}))
				advance(8, stretch)
			}
			x := c.load(current)
			c.replace(x, mask, proposed)
			c.store(current, x)
			c.into(x, build.VFMADD231PD, z, factor)
			c.store(proposed, x)
			c.into(radius, build.VFMADD231PD, x, x)
			c.into(jump, build.VFMADD231PD, z, z)
			advance(2*tileBytes, points)
			advance(tileBytes/2, draws)
		})
		c.store(c.at(radii, 0), c.do(build.VMAXPD, c.do(build.VMINPD, radius, c.f64(1e300)), c.f64(1e-300)))
		c.store(c.at(jumps, 0), c.do(build.VMULPD, c.do(build.VMULPD, jump, factor), factor))
		advance(tileBytes, moved, factors, radii, jumps)
	})
	c.end()
}

func (s isa) accept() {
	c := s.routine("accept", "thresholds []float32, current, proposed, jumps, moved, accepted, jumped []float64", tileBytes)
	thresholds, current, proposed, jumps := pointer("thresholds"), pointer("current"), pointer("proposed"), pointer("jumps")
	moved, accepted, jumped := pointer("moved"), pointer("accepted"), pointer("jumped")
	add := func(sums reg.Register, terms vector) {
		c.store(c.at(sums, 0), c.do(build.VADDPD, terms, c.at(sums, 0)))
	}
	loop("tiles", length("moved"), tile, func() {
		from, to := c.load(c.at(current, 0)), c.load(c.at(proposed, 0))
		logU := c.do(build.VMULPD, c.widen(thresholds), c.f64(-0.5))
		mask := c.compare(c.do(build.VSUBPD, to, from), greaterThan, logU)
		c.store(c.at(moved, 0), mask)
		c.replace(from, mask, to)
		c.store(c.at(current, 0), from)
		add(accepted, c.do(build.VORPD, c.do(build.VANDPD, mask, c.f64(1)), c.compare(to, unordered, to)))
		add(jumped, c.do(build.VANDPD, mask, c.at(jumps, 0)))
		advance(tileBytes/2, thresholds)
		advance(tileBytes, current, proposed, jumps, moved, accepted, jumped)
	})
	c.end()
}
