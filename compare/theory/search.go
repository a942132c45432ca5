package theory

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/logs"
)

// A search finds the scales at which EAR or a measure does something. Throughout, x is the log of a scale.
type search struct {
	acceptance
	height                   func(x float64) float64 // the log of the measure
	farHeight                func(x float64) float64 // the same for a single place away from the peaks, if that is better done otherwise
	polish                   func(x float64) float64 // improves the place of a peak, if it is not nil
	slope                    func(x float64) float64 // of the height
	targetTail, proposalTail float64                 // the orders from which the radii's moments are infinite

	margin      float64 // how far below the centre the scan for peaks starts
	end         float64 // the scan stops beyond this, once the measure is falling
	reach       float64 // the most by which it goes below the centre, or beyond the end
	step        float64 // of that scan; a peak is about ½ wide
	prominence  float64 // the least rise and fall in height that can be told from error
	tolerance   float64 // of each x that is solved for
	leastLogEAR float64 // the scan may stop once log EAR is below this
}

const (
	// farthest is the longest search along the log scale: the whole range of a float64.
	farthest = 1500
	// searchError is the most, relatively, by which a value that a search saw may differ from the exact one.
	searchError = 1e-4
)

// newCostlySearch serves values that take milliseconds each, and are good to [searchError]. Its slopes are
// differences over a step of the log scale.
func newCostlySearch(a acceptance, height func(x float64) float64, step float64) *search {
	return &search{
		acceptance: a, height: height,
		slope:      func(x float64) float64 { return (height(x+step) - height(x-step)) / (2 * step) },
		targetTail: math.Inf(1), proposalTail: math.Inf(1),
		margin: 1.5, end: a.last + 2, reach: farthest, step: 1.0 / 4, prominence: searchError, tolerance: 1e-6, leastLogEAR: math.Inf(-1),
	}
}

// costlyAcceptance serves values that are not tabulated. It computes each once.
func costlyAcceptance(values func(x float64) logValues, centre, last float64) acceptance {
	at := remembered(values)
	return acceptance{
		logEAR:      func(x float64) float64 { return at(x).ear },
		logUnitESJD: func(x float64) float64 { return at(x).esjd - 2*x },
		centre:      centre, last: last,
	}
}

// remembered returns a function that computes each value of f once. It is safe for concurrent use.
func remembered[Value any](f func(x float64) Value) func(x float64) Value {
	var known sync.Map
	return func(x float64) Value {
		value, found := known.Load(x)
		if !found {
			value, _ = known.LoadOrStore(x, f(x))
		}
		return value.(Value)
	}
}

// infinite reports whether ESJD is infinite. A long jump r is accepted with probability like
// r^-targetTail and proposed with probability like r^-proposalTail.
func (s *search) infinite() bool { return s.targetTail+s.proposalTail <= 2 }

func (s *search) logScaleFor(ear float64) float64 {
	excess := func(x float64) float64 { return s.logEAR(x) - logs.Of(ear) }
	return calculus.Crossing(excess, s.centre, math.Copysign(0.5, excess(s.centre)), farthest, s.tolerance/10)
}

func (s *search) highest(peaks []float64) float64 {
	return slices.MaxFunc(peaks, func(a, b float64) int { return cmp.Compare(s.height(a), s.height(b)) })
}

// peaks returns the log scales of the local maxima of ESJD. The conditions for there to be one are those
// of Corollary 2, made sharp: at large scales ESJD goes like scale^(2 − targetTail).
func (s *search) peaks() ([]float64, error) {
	switch {
	case s.infinite():
		return nil, fmt.Errorf("%w: it is infinite at every scale, as both laws have such heavy tails", ErrNoOptimum)
	case s.targetTail < 2:
		return nil, fmt.Errorf("%w: it grows without bound, as the target has no variance", ErrNoOptimum)
	}
	peaks, final, err := s.scan()
	endsHighest := peaks == nil || final > s.height(s.highest(peaks))
	switch {
	case err != nil:
		return nil, err
	case s.targetTail == 2 && endsHighest:
		return nil, fmt.Errorf("%w: it rises for ever towards a bound, as the target has no variance", ErrNoOptimum)
	case peaks == nil || slices.ContainsFunc(peaks, math.IsNaN):
		return nil, errInaccurate
	}
	return peaks, nil
}

// scan walks up the log scale until the measure is falling beyond the target's last feature. It returns
// the peaks on the way, and the final height.
func (s *search) scan() (peaks []float64, final float64, err error) {
	start := s.centre - s.margin
	for start > s.centre-s.reach && s.height(start+s.step)-s.height(start) < s.prominence*s.step {
		start -= s.margin
	}
	rising, turn, turnHeight := true, start, math.Inf(-1) // the extreme since the last change of direction
	for x := start; ; x += s.step {
		height := s.height(x)
		switch {
		case math.IsNaN(height):
			return nil, height, errInaccurate
		case rising == (height > turnHeight):
			turn, turnHeight = x, height
		case math.Abs(height-turnHeight) > s.prominence:
			if rising {
				peaks = append(peaks, s.peakNear(turn))
			}
			rising, turn, turnHeight = !rising, x, height
		}
		if s.isPastAllPeaks(x, rising) {
			return peaks, height, nil
		}
		if x > s.end+s.reach {
			return nil, height, errInaccurate
		}
	}
}

func (s *search) isPastAllPeaks(x float64, rising bool) bool {
	if rising {
		return x > s.end && s.targetTail == 2 // ESJD then rises for ever
	}
	hasLeastEAR := s.leastLogEAR > math.Inf(-1) // without one, EAR need not be computed
	return x > s.end || (hasLeastEAR && s.logEAR(x) < s.leastLogEAR)
}

// keptAt is the measure at x, as a fraction of that at the best height.
func (s *search) keptAt(x, best float64) float64 {
	height := s.height
	if s.farHeight != nil && !math.IsNaN(x) {
		height = s.farHeight
	}
	return min(math.Exp(height(x)-best), 1)
}

// peakNear finds the peak within a step of x, where the measure is higher than a step to either side.
func (s *search) peakNear(x float64) float64 {
	step := s.step
	for step > s.tolerance && !(s.slope(x-step) >= 0 && s.slope(x+step) <= 0) { // a sharp peak has a trough close by
		step /= 2
		x = s.highest([]float64{x, x - step, x + step})
	}
	x = calculus.Root(s.slope, x-step, x+step, s.tolerance)
	if s.polish != nil && !math.IsNaN(x) {
		return s.polish(x)
	}
	return x
}

// fallsTo returns the nearest log scale to x, in one direction, at which the height is down to level.
func (s *search) fallsTo(level, x, direction float64) float64 {
	excess := func(x float64) float64 { return s.height(x) - level }
	for step := direction * s.step; math.Abs(x) < farthest; x += step {
		if !(excess(x+step) > 0) {
			return calculus.Root(excess, x, x+step, s.tolerance)
		}
	}
	return x
}
