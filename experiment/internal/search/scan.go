package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/cost"
)

const (
	scanStep   = math.Ln2 / 2 // in log scale; a peak between two scales is missed by 5% of its height at most
	scanSteps  = 16           // short chains serve for ESJD, since every step from an exact start is stationary
	scanRounds = 5            // each with four times the chains of the last
	scanChains = 512
	// A scale is dropped once it is surely below this fraction of the best.
	nearBest   = 0.85
	sureMargin = 5 // standard errors
	// The scan ends once it knows every other scale this well.
	scanPrecision = 0.015
)

// A gridPoint is a scale of the scan, with the analysis of the last chains that ran there.
type gridPoint struct {
	index    int
	logScale float64
	stratified.Analysis
	height stratified.Estimate
}

func (s Search) grid() []gridPoint {
	target := stratified.TargetOf(s.Walk)
	low, high, depth := target.ScaleRange()
	points := make([]gridPoint, int((high-low)/scanStep)+2)
	for i := range points {
		points[i] = gridPoint{index: i, logScale: low + float64(i)*scanStep}
		points[i].Plan.Strata = target.Strata(depth, math.MaxInt)
	}
	return points
}

// scan returns the local maxima that could be the highest, among some points of a grid whose last index is given.
func (s Search) scan(ctx context.Context, points []gridPoint, last int) (candidates []gridPoint, err error) {
	if !s.Effort.ESS {
		s.Effort.Steps = min(s.Effort.Steps, scanSteps)
	}
	for round := range scanRounds {
		chains := scanChains << (2 * round)
		if s.Effort.ESS && s.work(len(points), chains) > cost.Cap {
			if round == 0 {
				return nil, ErrOutOfReach
			}
			break
		}
		if err := s.measure(ctx, points, fmt.Sprint("scan ", round), chains, round > 0); err != nil {
			return nil, err
		}
		s.Progress.Advance(0.05)
		points = nearlyBest(points, round > 0)
		if !slices.ContainsFunc(points, gridPoint.imprecise) {
			break
		}
	}
	// A point that is still here only because its error is large is no evidence of a peak.
	candidates = localMaxima(points)
	half := candidates[0].height.Value / 2
	isLow := func(p gridPoint) bool { return p.height.Value <= half }
	if end := points[len(points)-1]; end.index == last && !isLow(end) {
		return nil, ErrNoMaximum
	}
	candidates = slices.DeleteFunc(candidates, isLow)
	if len(candidates) == 0 { // nothing moved
		return nil, ErrUnresolved
	}
	return candidates, nil
}

// measure runs one round of chains at each point, which may be allocated by what its last round showed.
func (s Search) measure(ctx context.Context, points []gridPoint, purpose string, chains int, byLastRound bool) error {
	plans := make([]stratified.Plan, len(points))
	for i, p := range points {
		allocation := stratified.DefaultAllocation(p.Plan.Strata)
		if byLastRound {
			allocation = p.Allocation()
		}
		plans[i] = s.plan(p.logScale, purpose, allocation.Apply(p.Plan.Strata, chains))
	}
	return s.Runner.RunEach(ctx, plans, func(i int, tallies []stratified.Tally) {
		points[i].Analysis = plans[i].Analyse(tallies)
		points[i].height = points[i].Apparent(s.By)
	})
}

func (p gridPoint) imprecise() bool {
	return p.Moved > 0 && !(p.height.SE <= scanPrecision*p.height.Value)
}

// nearlyBest drops the points that cannot be the highest. Where almost nothing moves, a standard error
// is only a loose bound, so once the chains are many a tiny estimate is trusted.
func nearlyBest(points []gridPoint, many bool) []gridPoint {
	const tiny = 0.05 // a fraction of the best
	best := surelyReached(points)
	return slices.DeleteFunc(points, func(p gridPoint) bool { return p.isSurelyBelow(best) || many && p.height.Value < tiny*best })
}

// surelyReached is a height that one of the points surely has.
func surelyReached(points []gridPoint) (height float64) {
	for _, p := range points {
		if low := p.height.Value - sureMargin*p.height.SE; low > height { // not NaN
			height = low
		}
	}
	return height
}

func (p gridPoint) isSurelyBelow(best float64) bool {
	return p.height.Value+sureMargin*p.height.SE < nearBest*best
}

// localMaxima returns the points that no neighbour exceeds, highest first.
func localMaxima(points []gridPoint) (maxima []gridPoint) {
	byHeight := func(a, b gridPoint) int { return cmp.Compare(a.height.Value, b.height.Value) }
	for i, p := range points {
		exceeds := func(j int) bool {
			return 0 <= j && j < len(points) && points[j].index-p.index == j-i && byHeight(points[j], p) > 0
		}
		if !exceeds(i-1) && !exceeds(i+1) {
			maxima = append(maxima, p)
		}
	}
	slices.SortStableFunc(maxima, func(a, b gridPoint) int { return byHeight(b, a) })
	return maxima
}
