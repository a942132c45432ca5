package datafile

import "slices"

// upTo returns 0, 1, … n−1.
func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func pick[T any](values []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, position := range positions {
		picked[i] = values[position]
	}
	return picked
}

// filter returns the values for which a condition holds, or nil if there are none.
func filter[T any](values []T, holds func(T) bool) (kept []T) {
	for _, value := range values {
		if holds(value) {
			kept = append(kept, value)
		}
	}
	return kept
}

// without returns the columns that are not among the others.
func without(cols []int, others ...int) []int {
	sorted := slices.Sorted(slices.Values(others))
	return filter(cols, func(col int) bool {
		_, found := slices.BinarySearch(sorted, col)
		return !found
	})
}

// splitWhere cuts a list between the neighbours for which a condition holds. The parts are not copies.
func splitWhere(cols []int, cuts func(a, b int) bool) (parts [][]int) {
	start := 0
	for end := 1; end <= len(cols); end++ {
		if end == len(cols) || cuts(cols[end-1], cols[end]) {
			parts, start = append(parts, cols[start:end]), end
		}
	}
	return parts
}
