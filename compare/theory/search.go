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

// A search finds the scales at which EAR or ESJD does something. Throughout, x is the log of a scale.
type search struct {
	acceptance
	polish                   func(x float64) float64 // improves the place of a peak, if it is not nil
	slope                    func(x float64) float64 // of log ESJD
	targetTail, proposalTail float64                 // the orders from which the radii's moments are infinite

	margin      float64 // how far below the centre the scan for peaks starts
	end         float64 // the scan stops beyond this, once ESJD is falling
	step        float64 // of that scan; a peak is about ½ wide
	prominence  float64 // the least rise and fall in log ESJD that can be told from error
	tolerance   float64 // of each x that is solved for
	leastLogEAR float64 // the scan may stop once log EAR is below this
}

const (
	// farthest is the longest search along the log scale: the whole range of a float64.
	farthest = 1500
	// searchError is the most, relatively, by which a value that a search saw may differ from the exact one.
	searchError = 1e-4
)

// costlySearch serves values that take milliseconds each, and are good to [searchError]. Its slopes are
// differences over a step of the log scale.
func costlySearch(at func(x float64) logValues, centre, last, step float64) *search {
	return &search{
		acceptance: acceptance{
			logEAR:      func(x float64) float64 { return at(x).ear },
			logUnitESJD: func(x float64) float64 { return at(x).esjd - 2*x },
			centre:      centre, last: last,
		},
		slope:      func(x float64) float64 { return (at(x+step).esjd - at(x-step).esjd) / (2 * step) },
		targetTail: math.Inf(1), proposalTail: math.Inf(1),
		margin: 1.5, end: last + 2, step: 1.0 / 4, prominence: searchError, tolerance: 1e-6, leastLogEAR: math.Inf(-1),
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
	return slices.MaxFunc(peaks, func(a, b float64) int { return cmp.Compare(s.logESJD(a), s.logESJD(b)) })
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
	switch {
	case err != nil:
		return nil, err
	case s.targetTail == 2 && (peaks == nil || final > s.logESJD(s.highest(peaks))):
		return nil, fmt.Errorf("%w: it rises for ever towards a bound, as the target has no variance", ErrNoOptimum)
	case peaks == nil || slices.ContainsFunc(peaks, math.IsNaN):
		return nil, errInaccurate
	}
	return peaks, nil
}

// scan walks up the log scale until ESJD is falling beyond the target's last feature. It returns
// the peaks on the way, and the final log ESJD.
func (s *search) scan() (peaks []float64, final float64, err error) {
	start := s.centre - s.margin
	for start > -farthest && s.slope(start) < s.prominence {
		start -= s.margin
	}
	rising, turn, turnHeight := true, start, math.Inf(-1) // the extreme since the last change of direction
	for x := start; x < farthest; x += s.step {
		height := s.logESJD(x)
		switch {
		case math.IsNaN(height):
			return nil, 0, errInaccurate
		case rising == (height > turnHeight):
			turn, turnHeight = x, height
		case math.Abs(height-turnHeight) > s.prominence:
			if rising {
				peaks = append(peaks, s.peakNear(turn))
			}
			rising, turn, turnHeight = !rising, x, height
		}
		if x > s.end && (!rising || s.targetTail == 2) || !rising && s.logEAR(x) < s.leastLogEAR {
			return peaks, height, nil
		}
	}
	return nil, 0, errInaccurate
}

// peakNear finds the peak within a step of x, where ESJD is higher than a step to either side.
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

// fallsTo returns the nearest log scale to x, in one direction, at which log ESJD is down to level.
func (s *search) fallsTo(level, x, direction float64) float64 {
	excess := func(x float64) float64 { return s.logESJD(x) - level }
	for step := direction * s.step; math.Abs(x) < farthest; x += step {
		if !(excess(x+step) > 0) {
			return calculus.Root(excess, x, x+step, s.tolerance)
		}
	}
	return x
}
