// Package search finds the scales that maximise a walk's ESJD or an ESS, which is the height, from chains alone.
//
// First a scan runs short chains on a coarse grid of scales, and keeps the local maxima that could be
// the highest: the candidates. Then each is refined, by fitting a cubic to the height at five scales around it.
package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/progress"
	"github.com/rwmsim/rwmsim/experiment/internal/runner"
	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A Search looks for one walk's optimum.
type Search struct {
	Runner runner.Runner
	Walk   *targets.Walk
	By     targets.Measure
	// Effort's precision is that of a peak's scale and EAR. A fixed count of chains is for each scale of a
	// fit, and a cap is for all five together.
	Effort   stratified.Effort
	Progress *progress.Task

	segments     int  // as in a plan
	severalPeaks bool // more than one could be the highest, so their heights matter too
}

// A Fit locates one peak.
type Fit struct {
	Scale, EAR, ESJD, Height stratified.Estimate
	Chains, Steps            int // at each scale of the final fit

	kinked bool
}

// The ways in which a search finds no peak.
var (
	ErrNoMaximum  = errors.New("the height had not fallen by the largest scale that the starts can serve")
	ErrUnresolved = errors.New("the top is too flat to locate with the effort allowed")
	ErrOutOfReach = errors.New("the chains are too slow, or too long, for the cap on effort")
)

// Peaks returns the highest peak, and then any that come near its height, in falling order.
func (s Search) Peaks(ctx context.Context) (peaks []Fit, err error) {
	points := s.grid()
	last := len(points) - 1
	if s.Effort.ESS {
		s.segments = 1
	}
	if s.Effort.Steps == 0 {
		s.segments = stratified.LongRunSegments
		var steps int
		points, steps, err = s.reachLongRun(ctx, points)
		if err != nil {
			return nil, err
		}
		s.Effort = s.Effort.WithSteps(steps)
	}
	candidates, err := s.scan(ctx, points, last)
	if err != nil {
		return nil, err
	}
	s.severalPeaks = len(candidates) > 1
	for i, candidate := range candidates {
		peak, err := s.refine(ctx, candidate, i)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(peaks, peak.coincides) {
			peaks = append(peaks, peak)
		}
	}
	slices.SortStableFunc(peaks, func(a, b Fit) int { return cmp.Compare(b.Height.Value, a.Height.Value) })
	return peaks, nil
}

// coincides reports whether two fits found one peak. A peak is some three times wider than this gap.
func (p Fit) coincides(other Fit) bool {
	return math.Abs(math.Log(p.Scale.Value/other.Scale.Value)) < 0.3
}

// plan returns chains at one scale. Plans with the same purpose and strata share their random
// numbers, whatever their scales.
func (s Search) plan(logScale float64, purpose string, strata []sampler.Stratum) stratified.Plan {
	return stratified.Plan{
		Cell: targets.Cell{Walk: s.Walk, Scale: math.Exp(logScale)}, Strata: strata, SkipDrift: true,
		Steps: s.Effort.Steps, Segments: s.segments, Seed: s.Effort.Seed, Stream: stratified.StreamName(s.Walk, "optimum|"+purpose),
	}
}
