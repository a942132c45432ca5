package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
)

func (s isa) proposePoints() {
	c := s.routine("proposePoints", "points []float64, last, draws []float32, dim int, moves, factors, proposed, jumps []float64", tileBytes)
	points, last, draws := pointer("points"), pointer("last"), pointer("draws")
	moves, factors, proposed, jumps := pointer("moves"), pointer("factors"), pointer("proposed"), pointer("jumps")
	loop("tiles", length("moves"), tile, func() {
		move, factor, jump := c.load(c.at(moves, 0)), c.load(c.at(factors, 0)), c.load(c.f64(0))
		loop("rows", dimension(), 1, func() {
			x, z := c.widen(last), c.widen(draws)
			c.into(x, build.VFMADD213PD, move, c.at(points, 0))
			c.store(c.at(points, 0), x)
			c.into(x, build.VFMADD231PD, z, factor)
			c.store(c.at(proposed, 0), x)
			c.into(jump, build.VFMADD231PD, z, z)
			advance(tileBytes, points, proposed)
			advance(tileBytes/2, last, draws)
		})
		c.store(c.at(jumps, 0), c.do(build.VMULPD, c.do(build.VMULPD, jump, factor), factor))
		advance(tileBytes, moves, factors, jumps)
	})
	c.end()
}

func (s isa) sums() {
	c := s.routine("sums", "sums, terms, points []float64, dim int, low, high float64", tileBytes)
	sums, terms, points := pointer("sums"), pointer("terms"), pointer("points")
	low, high := c.parameter("low"), c.parameter("high")
	loop("tiles", length("sums"), tile, func() {
		sum := c.load(c.f64(0))
		loop("rows", dimension(), 1, func() {
			x, term := c.load(c.at(points, 0)), c.load(c.f64(math.Inf(-1)))
			c.replace(term, c.do(build.VANDPD, c.compare(x, greaterThan, low), c.compare(x, less, high)), c.at(terms, 0))
			c.into(sum, build.VADDPD, sum, term)
			advance(tileBytes, terms, points)
		})
		c.store(c.at(sums, 0), sum)
		advance(tileBytes, sums)
	})
	c.end()
}
