package diagnose

import (
	"math"
	"math/bits"
)

// sortRuns sorts by value, in place. Sorting is most of the cost of R-hat, and this radix sort
// (the American flag sort) is several times as fast as slices.SortFunc on a long chain.
func sortRuns(runs []run) {
	const few = 48 // for which counting digits costs more than it saves
	if len(runs) <= few {
		insertionSort(runs)
		return
	}
	least, most := uint64(math.MaxUint64), uint64(0)
	for _, r := range runs {
		least, most = min(least, r.key()), max(most, r.key())
	}
	if least == most {
		return
	}
	const buckets = 1 << 8
	shift := max(0, bits.Len64(most-least)-8)
	bucket := func(r run) uint8 { return uint8((r.key() - least) >> shift) }

	var next, end [buckets]int
	for _, r := range runs {
		end[bucket(r)]++
	}
	for b := 1; b < buckets; b++ {
		next[b], end[b] = end[b-1], end[b-1]+end[b]
	}
	start := 0
	for b := range buckets {
		// Each swap puts one run in its bucket for good. Sweeping on, rather than following the
		// run that comes back, keeps the swaps independent, so that their cache misses overlap.
		for next[b] < end[b] {
			for i := next[b]; i < end[b]; i++ {
				home := bucket(runs[i])
				runs[i], runs[next[home]] = runs[next[home]], runs[i]
				next[home]++
			}
		}
		sortRuns(runs[start:end[b]])
		start = end[b]
	}
}

// key orders runs as their values do.
func (r run) key() uint64 {
	b := math.Float64bits(r.value)
	return b ^ (uint64(int64(b)>>63) | 1<<63)
}

func insertionSort(runs []run) {
	for i, r := range runs {
		for ; i > 0 && runs[i-1].value > r.value; i-- {
			runs[i] = runs[i-1]
		}
		runs[i] = r
	}
}

// unsortRuns puts each run back in its place. It follows many cycles of the permutation abreast, so
// that their cache misses overlap.
func unsortRuns(runs []run) {
	open, next := make([]int, 0, 64), 0 // positions that may hold another's run, and the first not yet tried
	for len(open) > 0 || next < len(runs) {
		for ; len(open) < cap(open) && next < len(runs); next++ {
			open = append(open, next)
		}
		still := open[:0]
		for _, i := range open {
			if home := int(runs[i].place); home != i {
				runs[i], runs[home] = runs[home], runs[i]
				still = append(still, i)
			}
		}
		open = still
	}
}
