package diagnose

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mathext"
)

// run is a stretch of equal draws, and its place among the runs of all the half chains.
type run struct {
	value        float64
	count, place int32
}

// middle is the place of the middle draw of a chain of odd length. It counts only towards the median.
const middle = -1

// split is a set of chains, each cut in half, whose draws are replaced by normal scores.
type split struct {
	sorted []run
	scores []float64 // by place
	counts []int32   // by place
	halves []series  // views of scores and counts
	draws  int       // in all the halves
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
	if len(s.scores) < most {
		*s = split{sorted: make([]run, most), scores: make([]float64, most), counts: make([]int32, most)}
	}
	s.sorted, s.counts, s.halves, s.draws = s.sorted[:0], s.counts[:0], nil, n/2*2*len(traces)
	for _, t := range traces {
		for _, from := range []int{0, n - n/2} {
			first := len(s.counts)
			t.eachRun(from, from+n/2, func(value float64, count int32) {
				s.sorted = append(s.sorted, run{value, count, int32(len(s.counts))})
				s.counts = append(s.counts, count)
			})
			s.halves = append(s.halves, series{s.scores[first:len(s.counts)], s.counts[first:]})
		}
		t.eachRun(n/2, n-n/2, func(value float64, count int32) {
			s.sorted = append(s.sorted, run{value, count, middle})
		})
	}
	sortRuns(s.sorted)
	total := n * len(traces)
	s.median = s.orderStatistic((total-1)/2)/2 + s.orderStatistic(total/2)/2
	s.sorted = slices.DeleteFunc(s.sorted, func(r run) bool { return r.place == middle })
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

// scoreBulk gives each draw the normal quantile of its rank, where ties share their mean rank.
func (s *split) scoreBulk() {
	below := 0
	for rest := s.sorted; len(rest) > 0; {
		tied, count := 0, 0
		for ; tied < len(rest) && rest[tied].value == rest[0].value; tied++ {
			count += int(rest[tied].count)
		}
		z := s.score(below, count)
		for _, r := range rest[:tied] {
			s.scores[r.place] = z
		}
		rest, below = rest[tied:], below+count
	}
}

// scoreTails does the same for distances from the median. They are already in order, from both
// ends of the sorted draws inwards.
func (s *split) scoreTails() {
	distance := func(i int) float64 { return math.Abs(s.sorted[i].value - s.median) }
	below := s.draws
	var tied []int32
	for low, high := 0, len(s.sorted)-1; low <= high; tied = tied[:0] {
		farthest, count := max(distance(low), distance(high)), 0
		for ; low <= high && distance(low) == farthest; low++ {
			tied, count = append(tied, s.sorted[low].place), count+int(s.sorted[low].count)
		}
		for ; low <= high && distance(high) == farthest; high-- {
			tied, count = append(tied, s.sorted[high].place), count+int(s.sorted[high].count)
		}
		below -= count
		z := s.score(below, count)
		for _, place := range tied {
			s.scores[place] = z
		}
	}
}

// score is Blom's normal score for count tied draws that have others below them.
func (s *split) score(below, count int) float64 {
	rank := float64(below) + float64(count+1)/2
	return mathext.NormalQuantile((rank - 0.375) / (float64(s.draws) + 0.25))
}
