package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
)

const (
	scanStep   = math.Ln2 / 2 // in log scale; a peak between two scales is missed by 5% of its height at most
	scanSteps  = 16           // short chains serve, since every step from an exact start is stationary
	scanRounds = 5            // each with four times the chains of the last
	scanChains = 512
	// A scale is dropped once it is surely below this fraction of the best.
	nearBest = 0.85
	// The scan ends once it knows every other scale this well.
	scanPrecision = 0.015
)

// A gridPoint is a scale of the scan, with the analysis of the last chains that ran there.
type gridPoint struct {
	index    int
	logScale float64
	stratified.Analysis
}

// scan returns the local maxima, on a grid, that could be the highest.
func (s Search) scan(ctx context.Context) (candidates []gridPoint, err error) {
	target := stratified.TargetOf(s.Walk)
	low, high, depth := target.ScaleRange()
	points := make([]gridPoint, int((high-low)/scanStep)+2)
	for i := range points {
		points[i] = gridPoint{index: i, logScale: low + float64(i)*scanStep}
		points[i].Plan.Strata = target.Strata(depth, math.MaxInt)
	}
	last := len(points) - 1
	for round := range scanRounds {
		if err := s.measure(ctx, points, round); err != nil {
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
	half := candidates[0].ESJD.Value / 2
	isLow := func(p gridPoint) bool { return p.ESJD.Value <= half }
	if end := points[len(points)-1]; end.index == last && !isLow(end) {
		return nil, ErrNoMaximum
	}
	candidates = slices.DeleteFunc(candidates, isLow)
	if len(candidates) == 0 { // nothing moved
		return nil, ErrUnresolved
	}
	return candidates, nil
}

// measure runs one round of chains at each point.
func (s Search) measure(ctx context.Context, points []gridPoint, round int) error {
	plans := make([]stratified.Plan, len(points))
	for i, p := range points {
		allocation := stratified.DefaultAllocation(p.Plan.Strata)
		if round > 0 {
			allocation = p.Allocation()
		}
		plans[i] = s.plan(p.logScale, fmt.Sprint("scan ", round), allocation.Apply(p.Plan.Strata, scanChains<<(2*round)))
		plans[i].Steps = min(plans[i].Steps, scanSteps)
	}
	return s.Runner.RunEach(ctx, plans, func(i int, tallies []stratified.Tally) { points[i].Analysis = plans[i].Analyse(tallies) })
}

func (p gridPoint) imprecise() bool {
	return p.Moved > 0 && !(p.ESJD.SE <= scanPrecision*p.ESJD.Value)
}

// nearlyBest drops the points that cannot be the highest. Where almost nothing moves, a standard error
// is only a loose bound, so once the chains are many a tiny estimate is trusted.
func nearlyBest(points []gridPoint, many bool) []gridPoint {
	const margin, tiny = 5, 0.05 // standard errors, and a fraction of the best
	best := 0.0
	for _, p := range points {
		best = max(best, p.ESJD.Value-margin*p.ESJD.SE)
	}
	return slices.DeleteFunc(points, func(p gridPoint) bool {
		esjd := p.ESJD
		return esjd.Value+margin*esjd.SE < nearBest*best || many && esjd.Value < tiny*best
	})
}

// localMaxima returns the points that no neighbour exceeds, highest first.
func localMaxima(points []gridPoint) (maxima []gridPoint) {
	byHeight := func(a, b gridPoint) int { return cmp.Compare(a.ESJD.Value, b.ESJD.Value) }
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
