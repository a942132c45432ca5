package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/cost"
)

// reachLongRun finds how long chains must be for the long-run ESS at the scales that could be the best. It returns
// those, and the length.
//
// Most scales are far too slow for their own long run to be reached, but that is not needed. Segments that are too
// short overstate an ESS. So a scale is dropped once even that is below the ESS of one whose long run is reached.
func (s Search) reachLongRun(ctx context.Context, points []gridPoint) (kept []gridPoint, steps int, err error) {
	if !stratified.CanReachLongRun(s.Walk) {
		return nil, 0, ErrOutOfReach
	}
	needed := map[int]int{} // the length of a segment, by a point's index
	isReached := func(p gridPoint) bool { return needed[p.index] > 0 }
	for length := stratified.FirstSegmentSteps; ; length *= 2 {
		s.Effort.Steps = length * stratified.LongRunSegments
		reached := slices.DeleteFunc(slices.Clone(points), func(p gridPoint) bool { return !isReached(p) })
		open := slices.DeleteFunc(points, isReached)
		if s.work(len(open), stratified.MemoryChains) > cost.Cap/4 {
			return nil, 0, ErrOutOfReach
		}
		if err := s.measure(ctx, open, fmt.Sprint("memory ", length), stratified.MemoryChains, false); err != nil {
			return nil, 0, err
		}
		for _, p := range open {
			needed[p.index] = p.SegmentStepsFor(s.By)
		}
		points = slices.SortedFunc(slices.Values(slices.Concat(reached, open)), func(a, b gridPoint) int { return a.index - b.index })
		best := surelyReached(slices.DeleteFunc(slices.Clone(points), func(p gridPoint) bool { return !isReached(p) }))
		points = slices.DeleteFunc(points, func(p gridPoint) bool { return p.isSurelyBelow(best) })

		longest, anyOpen, anyHopeful := 0, false, false
		for _, p := range points {
			longest = max(longest, needed[p.index])
			anyOpen = anyOpen || !isReached(p)
			anyHopeful = anyHopeful || needed[p.index] != stratified.OutOfReach
		}
		if !anyOpen {
			return points, longest * stratified.LongRunSegments, nil
		}
		if !anyHopeful {
			return nil, 0, ErrOutOfReach
		}
	}
}

// work is the cost of so many chains at each of so many scales.
func (s Search) work(scales, chains int) float64 {
	return cost.Chains(s.Walk, scales*chains, s.Effort.Steps)
}
