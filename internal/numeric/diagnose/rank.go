package diagnose

import (
	"math"
	"slices"
	"sync"
)

// run is a stretch of equal draws, and its place among the runs of all the half chains.
type run struct {
	value        float64
	count, place int32
}

// middle is the place of the middle draw of a chain of odd length. It counts only towards the median.
const middle = -1

// split is a set of chains, each cut in half, with their runs sorted by value.
type split struct {
	sorted []run
	lasts  []int32 // the place of the last run of each half
	draws  int     // in all the halves
	median float64
}

// spareSplits saves allocating afresh for each coordinate, which would double the memory in use.
var spareSplits = sync.Pool{New: func() any { return new(split) }}

// load splits the first n draws of each trace.
func (s *split) load(traces []Trace, n int) {
	most := 0
	for _, t := range traces {
		most += len(t.Starts) + 2
	}
	*s = split{sorted: slices.Grow(s.sorted[:0], most), draws: n / 2 * 2 * len(traces)}
	place := int32(0)
	for _, t := range traces {
		for _, from := range []int{0, n - n/2} {
			t.eachRun(from, from+n/2, func(value float64, count int32) {
				s.sorted = append(s.sorted, run{value, count, place})
				place++
			})
			s.lasts = append(s.lasts, place-1)
		}
		t.eachRun(n/2, n-n/2, func(value float64, count int32) {
			s.sorted = append(s.sorted, run{value, count, middle})
		})
	}
	sortRuns(s.sorted)
	total := n * len(traces)
	s.median = s.orderStatistic((total-1)/2)/2 + s.orderStatistic(total/2)/2
	if n%2 == 1 {
		s.sorted = slices.DeleteFunc(s.sorted, func(r run) bool { return r.place == middle })
	}
}

// eachRun visits the runs among draws from to to−1.
func (t Trace) eachRun(from, to int, visit func(value float64, count int32)) {
	next, _ := slices.BinarySearch(t.Starts, int32(from+1))
	for ; from < to; next++ {
		end := to
		if next < len(t.Starts) {
			end = min(to, int(t.Starts[next]))
		}
		visit(t.Value(next-1), int32(end-from))
		from = end
	}
}

// orderStatistic returns the draw that has k below it.
func (s *split) orderStatistic(k int) float64 {
	i := 0
	for ; k >= int(s.sorted[i].count); i++ {
		k -= int(s.sorted[i].count)
	}
	return s.sorted[i].value
}

// scoreTails returns the moments, in each half, of the normal scores of distances from the median.
// The distances are already in order, from both ends of the sorted draws inwards.
func (s *split) scoreTails() []moments {
	distance := func(r run) float64 { return math.Abs(r.value - s.median) }
	halves, scores, below := make([]moments, len(s.lasts)), scorer{draws: s.draws}, s.draws
	for rest := s.sorted; len(rest) > 0; {
		low, high := 0, len(rest)
		farthest, count := max(distance(rest[0]), distance(rest[high-1])), 0
		for ; low < high && distance(rest[low]) == farthest; low++ {
			count += int(rest[low].count)
		}
		for ; low < high && distance(rest[high-1]) == farthest; high-- {
			count += int(rest[high-1].count)
		}
		below -= count
		z := scores.score(below, count)
		for _, r := range rest[:low] {
			halves[s.halfOf(r)].add(z, r.count)
		}
		for _, r := range rest[high:] {
			halves[s.halfOf(r)].add(z, r.count)
		}
		rest = rest[low:high]
	}
	return halves
}

// halfOf is a binary search that does not branch, as no branch of it could be predicted.
func (s *split) halfOf(r run) (half int) {
	for n := len(s.lasts); n > 1; n -= n / 2 {
		half += n / 2 & int((s.lasts[half+n/2-1]-r.place)>>31)
	}
	return half
}

// scoreBulk returns the halves, with each draw replaced by the normal score of its rank. Ties share
// their mean rank. It works in place, so it leaves the runs unsorted.
func (s *split) scoreBulk() []series {
	scores, below := scorer{draws: s.draws}, 0
	for rest := s.sorted; len(rest) > 0; {
		tied, count := 0, 0
		for ; tied < len(rest) && rest[tied].value == rest[0].value; tied++ {
			count += int(rest[tied].count)
		}
		z := scores.score(below, count)
		for i := range tied {
			rest[i].value = z
		}
		rest, below = rest[tied:], below+count
	}
	unsortRuns(s.sorted)
	halves, first := make([]series, len(s.lasts)), int32(0)
	for i, last := range s.lasts {
		halves[i], first = s.sorted[first:last+1], last+1
	}
	return halves
}
