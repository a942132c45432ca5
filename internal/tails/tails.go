// Package tails tells which moments a walk's heavy tails make infinite, and so which estimates can have
// no standard error.
package tails

import "github.com/rwmsim/rwmsim/targets"

// JumpVarianceIsInfinite tells whether squared jumps have no standard error. By Theorem 1, a jump longer
// than t is proposed and accepted with a probability that falls as t to the sum of the tail indexes.
func JumpVarianceIsInfinite(walk *targets.Walk) bool {
	return walk.Target().TailIndex()+walk.Proposal().TailIndex() <= 4
}
