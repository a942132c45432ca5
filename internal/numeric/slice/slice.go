// Package slice has the few operations on slices that gonum lacks, or does not do repeatably.
package slice

import "slices"

// Dot is the inner product, summed in order. gonum's rounds by the alignment of its slices.
func Dot(x, y []float64) (sum float64) {
	for i := range y {
		sum += x[i] * y[i]
	}
	return sum
}

// Resize returns scratch space of length n, which is that of scratch if it has room.
func Resize(scratch []float64, n int) []float64 { return slices.Grow(scratch[:0], n)[:n] }
