// Package slice has the few operations on slices that gonum lacks, or does not do repeatably.
package slice

import (
	"math"
	"slices"

	"github.com/montanaflynn/stats"
)

// Dot is the inner product, summed in order. gonum's rounds by the alignment of its slices.
func Dot(x, y []float64) (sum float64) {
	for i := range y {
		sum += x[i] * y[i]
	}
	return sum
}

// Resize returns scratch space of length n, which is that of scratch if it has room.
func Resize[T any](scratch []T, n int) []T { return slices.Grow(scratch[:0], n)[:n] }

// TypicalSize returns a percentile of the absolute values, or NaN if there are none.
func TypicalSize(values []float64, percent float64) float64 {
	sizes := make([]float64, len(values))
	for i, x := range values {
		sizes[i] = math.Abs(x)
	}
	size, _ := stats.PercentileNearestRank(sizes, percent)
	return size
}
