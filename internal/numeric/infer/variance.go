package infer

import "github.com/rwmsim/rwmsim/targets"

// VarianceIsInfinite tells whether squared jumps have no standard error. By Theorem 1, a jump longer
// than t is proposed and accepted with a probability that falls as t to the sum of the tail indexes.
func VarianceIsInfinite(walk *targets.Walk) bool {
	return walk.Target().TailIndex()+walk.Proposal().TailIndex() <= 4
}
