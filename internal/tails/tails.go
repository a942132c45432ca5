// Package tails tells which moments a walk's heavy tails make infinite, and so which estimates can have
// no standard error.
package tails

import (
	"math"

	"github.com/rwmsim/rwmsim/targets"
)

// JumpVarianceIsInfinite tells whether squared jumps have no standard error. By Theorem 1, a jump longer
// than t is proposed and accepted with a probability that falls as t to the sum of the tail indexes.
func JumpVarianceIsInfinite(walk *targets.Walk) bool {
	return walk.Target().TailIndex()+walk.Proposal().TailIndex() <= 4
}

// SquareVarianceIsInfinite tells whether a coordinate has no fourth moment, so that its mean square has no standard error.
func SquareVarianceIsInfinite(walk *targets.Walk) bool {
	marginal := walk.Marginal()
	if marginal == nil {
		return walk.Target().TailIndex() <= 4
	}
	// With a tail of index 4, a quantile moves ten times further out as its tail's mass falls by 10⁴.
	width := func(tail float64) float64 { return marginal.Quantile(1-tail) - marginal.Quantile(tail) }
	return width(1e-12) > 9.5*width(1e-8)
}

// OutlyingVariance finds a part of a product's coordinate that lies far beyond the rest, such as a distant mode,
// and has under some mass. It returns roughly the share of the variance that is there, or zero for any other target.
func OutlyingVariance(walk *targets.Walk, rarerThan float64) (share float64) {
	const (
		// As a tail's mass halves, its quantile moves out by less than this factor if the tail has a fourth moment.
		abrupt = 1.5
		// Nearer the centre any quantile moves so, and further out the table of quantiles ends.
		mostMass, leastMass = 1.0 / 32, 1e-12
	)
	marginal := walk.Marginal()
	if marginal == nil {
		return 0
	}
	median, deviation := marginal.Quantile(0.5), (marginal.Quantile(0.84)-marginal.Quantile(0.16))/2
	for _, quantile := range []func(tail float64) float64{marginal.Quantile, func(tail float64) float64 { return marginal.Quantile(1 - tail) }} {
		for mass := min(rarerThan, mostMass); mass > leastMass; mass /= 2 {
			near, far := math.Abs(quantile(mass)-median), math.Abs(quantile(mass/2)-median)
			if far > abrupt*near {
				share += mass * (far / deviation) * (far / deviation)
			}
		}
	}
	return share
}
