package targets

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A user's density is examined on a grid of log radii, from r = 1e-60 to 1e60.
const (
	scanEnd    = 138
	scanSteps  = 256 // to each unit of log r
	scanDepth  = 200 // nats under the peak within which a tail's slope is read
	negligible = 40  // nats under the peak at which a tail may be left unseen
	farOut     = 30  // a log radius past which a straight tail is taken to go on for ever
)

// A formula's values are rounded, so the scans take no notice of small changes in a log density.
const (
	levelGap = 1e-9  // a smaller change is no rise or fall
	rounding = 1e-12 // what a formula that cancels a little may lose, as a share of its value
	lastBit  = 1e-16 // a search stops at a relative step this small, which float64 would round away
)

func customFormula(text string, d float64) (profile, error) {
	f, err := compileDensity(text, "r", d)
	if err != nil {
		return profile{}, err
	}
	p, err := custom(func(r float64) float64 { return f.Eval(r) }, func(r float64) (float64, bool) { return f.Saturated(r) }, d)
	p.batch = func(m vectorMath) func(dst, squaredRadii []float64) { return f.BatchOfSquares(m) }
	return p, err
}

// custom checks a user's log density, and finds numerically what a built-in law states.
func custom(logDensity func(r float64) float64, bounded saturated, d float64) (profile, error) {
	raw := func(u float64) float64 { return d*u + logDensity(math.Exp(u)) }
	grid, heights, err := scan(logDensity, d)
	if err != nil {
		return profile{}, err
	}
	peaks := findPeaks(raw, grid, heights)
	top := slices.MaxFunc(peaks, func(a, b float64) int { return int(math.Copysign(1, raw(a)-raw(b))) })
	end, err := trustedEnd(logDensity, bounded, grid)
	err = cmp.Or(err, checkSize(logDensity, math.Exp(top)))
	if err != nil {
		return profile{}, err
	}
	inner, outer, err := findTails(raw, grid, heights, top, end)
	if err != nil {
		return profile{}, err
	}
	peaks = slices.DeleteFunc(peaks, func(u float64) bool { return raw(u) < raw(top)-scanDepth || u > end })
	return profile{
		logDensity: logDensity,
		batch:      byRadius(logDensity),
		logRadius: func(u float64) float64 {
			switch {
			case u < inner.from:
				return inner.at(u)
			case u > outer.from:
				return outer.at(u)
			}
			return raw(u)
		},
		knots:     peaks,
		tailIndex: outer.decay,
		noise:     0x1p-50 * (d*(1+math.Abs(top)) + math.Abs(raw(top))),
		kind:      kindCustom,
	}, nil
}

// scan returns the log density of log |X| on the grid, and refuses what is not a unimodal density.
func scan(logDensity func(r float64) float64, d float64) (grid, heights []float64, err error) {
	lowest, lowestAt := math.Inf(1), 0.0
	for i := -scanEnd * scanSteps; i <= scanEnd*scanSteps; i++ {
		u := float64(i) / scanSteps
		r := math.Exp(u)
		value := logDensity(r)
		rises := value > lowest+levelGap+rounding*math.Abs(value)
		poleAwayFromOrigin := math.IsInf(value, 1) && grid != nil
		switch {
		case math.IsNaN(value):
			return nil, nil, fmt.Errorf("its log density is NaN at r = %.4g; "+
				"outside the support make it -Inf, as log(max(0, 1-r^2)) does", r)
		case rises || poleAwayFromOrigin:
			return nil, nil, fmt.Errorf("it is not unimodal: the density rises from r = %.4g to r = %.4g; "+
				"Theorem 1 needs one that never rises with r", lowestAt, r)
		case math.IsInf(value, 1): // a pole at the origin has overflowed
			continue
		case value <= lowest:
			lowest, lowestAt = value, r
		}
		grid, heights = append(grid, u), append(heights, d*u+value)
	}
	if grid == nil || math.IsInf(heights[0], -1) {
		return nil, nil, errors.New("its log density is infinite at every r from 1e-60 to 1e60; make it finite near r = 0")
	}
	return grid, heights, nil
}

// findPeaks returns the local maxima of f, refining those of its values on the grid.
func findPeaks(f func(u float64) float64, grid, heights []float64) []float64 {
	var peaks []float64
	for i, u := range grid {
		pastPeak := i > 0 && heights[i-1] >= heights[i]
		beforePeak := i+1 < len(grid) && heights[i+1] > heights[i]
		if pastPeak || beforePeak {
			continue
		}
		for step := 0.5 / scanSteps; step > lastBit; step /= 2 {
			for _, next := range []float64{u - step, u + step} {
				onGrid := grid[0] <= next && next <= scanEnd
				if onGrid && f(next) > f(u) {
					u = next
				}
			}
		}
		peaks = append(peaks, u)
	}
	return peaks
}

// A tail continues a log density beyond the radii at which a formula can be trusted.
type tail struct {
	from, height float64
	decay        float64 // a power law's slope; zero for any lighter tail, which is cut off
}

func (t tail) at(u float64) float64 {
	if t.decay == 0 {
		return math.Inf(-1)
	}
	return t.height - t.decay*math.Abs(u-t.from)
}

// findTails continues f on each side of its top. It refuses an f that overflows, or that ends at an
// underflow, where it still matters: there could be any mass beyond.
func findTails(f func(u float64) float64, grid, heights []float64, top, end float64) (inner, outer tail, err error) {
	peak, atEnd := f(top), f(end)
	floor := peak - scanDepth
	first, last, untrusted := top, top, math.Inf(-1)
	for i, u := range grid {
		if u > end {
			untrusted = max(untrusted, heights[i], atEnd)
		} else if heights[i] > floor {
			first, last = min(first, u), max(last, u)
		}
	}
	inner, innerErr := findTail(f, first, -1, peak)
	outer, outerErr := findTail(f, last, 1, peak)
	if outer.decay > 0 { // a power law is known to go on
		floor = max(floor, min(atEnd, peak-negligible))
	}
	mattersAtOverflow := first == grid[0] && first > -scanEnd // the grid starts late only where a pole overflowed
	innerIsCutOff := innerErr == nil && inner.decay == 0
	switch {
	case top > end || untrusted > floor:
		return inner, outer, errOutOfRange(math.Exp(end))
	case innerIsCutOff && mattersAtOverflow:
		return inner, outer, errOutOfRange(math.Exp(first))
	}
	outer.from = min(outer.from, end)
	return inner, outer, cmp.Or(innerErr, outerErr)
}

// findTail reads the slope of f at u, the last point in its direction where f matters.
func findTail(f func(u float64) float64, u, direction, peak float64) (tail, error) {
	const (
		span        = 4    // between the three log radii that are read
		maxBend     = 1e-6 // more is curvature, and not rounding
		slopeDigits = 1e7  // rounding to these makes a whole power come out whole
	)
	height, before, earlier := f(u), f(u-direction*span), f(u-direction*2*span)
	decay := math.Round((before-height)/span*slopeDigits) / slopeDigits
	isPowerLaw := u*direction > farOut && math.Abs(earlier-2*before+height) < maxBend
	unfinished := u*direction > scanEnd-1 && height > peak-negligible
	switch {
	case isPowerLaw && decay > 0:
		return tail{from: u, height: height, decay: decay}, nil
	case isPowerLaw || unfinished:
		return tail{}, fmt.Errorf("it is not integrable: r^d times the density has not died away at r = %.4g; "+
			"make it vanish as r goes to 0 and to infinity", math.Exp(u))
	}
	return tail{from: direction * scanEnd}, nil
}
