// Package tails tells which moments a walk's heavy tails make infinite, and so which estimates can have
// no standard error.
package tails

import "github.com/rwmsim/rwmsim/targets"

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
