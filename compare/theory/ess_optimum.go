package theory

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/compare/theory/internal/reduced"
	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/targets"
)

// errShortRun is an [ErrNoOptimum] with a text of its own.
var errShortRun error = shortRunError{}

type shortRunError struct{}

func (shortRunError) Is(target error) bool { return target == ErrNoOptimum }

func (shortRunError) Error() string {
	return "no scale is best: the chain hardly moves in so short a run, so every scale keeps 95% of the highest ESS"
}

// logLeastESS stands in the search for an ESS of zero, which would leave it no slope to take.
var logLeastESS = -math.Log(reduced.LongestTime)

// essPeaks is [Curve.peaksOf] for an ESS.
func (c *Curve) essPeaks(measure targets.Measure, steps int) (*search, []float64, error) {
	if err := c.checkESS(measure, steps); err != nil {
		return nil, nil, err
	}
	logESS := remembered(func(x float64) float64 {
		ess, _ := c.chain.ESS(measure, math.Exp(x), steps) // the only error left is for an ESS of zero
		return math.Log(ess)
	})
	// The search interpolates between evenly spaced log scales, which must be closer for a sharp peak.
	const widest, narrowest, tolerance = 1.0 / 8, 1.0 / 256, 2e-5
	var s *search
	var peaks []float64
	var best float64
	var err error
	for spacing := widest; spacing >= narrowest; spacing /= 2 {
		s = c.essSearch(logESS, spacing)
		peaks, best, err = s.scan()
		if len(peaks) == 0 || slices.ContainsFunc(peaks, math.IsNaN) {
			break
		}
		highest := s.highest(peaks)
		best = s.height(highest)
		if math.Abs(best-logESS(highest)) < tolerance {
			break
		}
	}
	switch {
	case steps > 0 && nearlyBest*math.Exp(best) < 1/float64(steps): // a run that never moves has an ESS of 1 in all
		err = errShortRun
	case best <= logLeastESS+searchError:
		err = fmt.Errorf("%w, or under %g, at every scale: a part of the target holds the chain all but for ever", ErrZeroESS, 1/reduced.LongestTime)
	case err != nil || len(peaks) == 0 || slices.ContainsFunc(peaks, math.IsNaN):
		err = errInaccurateESS
	default:
		return s, peaks, nil
	}
	return nil, nil, fmt.Errorf("%s: %w", c.name, err)
}

// essSearch scans from below ESJD's first peak to beyond its last, and further for as long as ESS rises.
func (c *Curve) essSearch(logESS func(x float64) float64, spacing float64) *search {
	height := interpolated(spacing, func(x float64) float64 { return max(logESS(x), logLeastESS) })
	esjd := c.search()
	first, last := esjd.centre, esjd.centre
	if peaks, err := esjd.peaks(); err == nil {
		first, last = peaks[0], peaks[len(peaks)-1]
	}
	s := newCostlySearch(esjd.acceptance, height, spacing/16)
	s.centre, s.end = s.step*math.Round(first/s.step), last
	const reach = 12 // a factor of 160,000 in the scale, over which a level ESS is taken to stay level
	s.margin, s.reach, s.farHeight = 1, reach, logESS
	return s
}

// interpolated stands in for a costly function, which it evaluates only at multiples of a spacing.
func interpolated(spacing float64, f func(x float64) float64) func(x float64) float64 {
	return func(x float64) (sum float64) {
		below := math.Floor(x / spacing)
		if math.IsNaN(below) {
			return below
		}
		for i, weight := range calculus.Lagrange(x/spacing - below) {
			if weight != 0 {
				sum += weight * f((below+float64(i-2))*spacing)
			}
		}
		return sum
	}
}
