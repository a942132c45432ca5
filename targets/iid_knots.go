package targets

import (
	"fmt"
	"math"
	"slices"
)

// This file finds the knots of a user's marginal density: the places between which it is smooth and monotone.

// maxKnots bounds the work of the exact values, which grows as its square.
const maxKnots = 100

// sameBreak is the relative distance within which two searches have found one kink.
const sameBreak = 1e-7

func (s lineScan) knots() ([]float64, error) {
	breaks := s.breaks()
	if s.low < 0 && 0 < s.high { // the grid cannot see a kink there
		breaks = append(breaks, 0)
	}
	knots := slices.Clone(breaks)
	breaks = append(breaks, s.low, s.high)
	for _, x := range s.extremes() {
		if !slices.ContainsFunc(breaks, func(known float64) bool { return s.isSamePlace(x, known) }) {
			knots = append(knots, x)
		}
	}
	if len(knots) > maxKnots {
		return nil, fmt.Errorf("it has over %d peaks, troughs and kinks; give a smoother formula, or one that cancels less", maxKnots)
	}
	return knots, nil
}

// isSamePlace reports whether an extreme is a break that is known already: it lies beside the break, or
// the density is level between them.
func (s lineScan) isSamePlace(extreme, known float64) bool {
	const beside, gridsGap = 1e-9, 1e-59 // relative, and across the origin
	if math.Abs(known-extreme) < beside*math.Abs(extreme)+gridsGap {
		return true
	}
	isLevel := func(x float64) bool { return math.Abs(s.at(x)-s.at(extreme)) < levelGap }
	return isLevel(known+(extreme-known)*beside) && isLevel((extreme+known)/2)
}

// extremes returns the peaks that matter, and the troughs between them. A rise or a fall counts only
// once it is larger than rounding.
func (s lineScan) extremes() (places []float64) {
	direction, turn := 1.0, 0 // the extreme since the last change of direction
	var troughs []float64     // since the last peak that matters
	top := slices.Max(s.heights)
	keep := func() {
		x := s.refineExtreme(turn, direction)
		if direction < 0 {
			troughs = append(troughs, x)
		} else if s.matters(x, s.at(x)) || s.at(x) > top-negligible {
			betweenPeaks := places != nil && troughs != nil
			if betweenPeaks && isPositive(s.at(troughs[0])) {
				places = append(places, troughs[0])
			}
			places, troughs = append(places, x), nil
		}
	}
	for i, height := range s.heights {
		change := direction * (height - s.heights[turn])
		switch {
		case change > 0:
			turn = i
		case change < -levelGap*(1+math.Abs(s.heights[turn])) || math.IsInf(change, -1):
			keep()
			direction, turn = -direction, i
		}
	}
	keep()
	return places
}

// refineExtreme climbs from a point of the grid to the nearby peak (direction 1) or trough (−1).
func (s lineScan) refineExtreme(i int, direction float64) float64 {
	x := s.grid[i]
	for step := math.Abs(x) / scanSteps; step > lastBit/10*math.Abs(x); step /= 2 {
		for _, next := range []float64{x - step, x + step} {
			inSupport := s.low < next && next < s.high
			if inSupport && direction*s.at(next) > direction*s.at(x) {
				x = next
			}
		}
	}
	return x
}

// breaks returns the kinks and jumps of the density, and the ends of any gap in its support.
func (s lineScan) breaks() (places []float64) {
	roughness := make([]float64, len(s.grid))
	for i := 2; i+2 < len(s.grid); i++ {
		roughness[i] = fourthDifference([5]float64(s.heights[i-2 : i+3]))
	}
	isRoughest := func(i int) bool { return roughness[i] > roughness[i-1] && roughness[i] >= roughness[i+1] }
	const hopeless = 10 * maxKnots // even if most of them prove to be repeats
	for i := 1; i < len(s.grid) && len(places) < hopeless; i++ {
		x, before := s.grid[i], s.grid[i-1]
		switch {
		case !s.matters(x, max(s.heights[i-1], s.heights[i])):
		case !isPositive(s.heights[i]):
			places = append(places, s.edge(before, x))
		case !isPositive(s.heights[i-1]):
			places = append(places, s.edge(x, before))
		case i+1 < len(s.grid) && isRoughest(i):
			if at, found := s.refineBreak(x); found {
				places = append(places, at)
			}
		}
	}
	slices.Sort(places)
	return slices.CompactFunc(places, func(a, b float64) bool { return math.Abs(a-b) < sameBreak*math.Abs(a) })
}

// refineBreak follows the largest fourth difference near x through ever smaller steps. Where the
// density is smooth that falls as step⁴, and is soon lost in rounding. At a kink it falls only as the
// step, and at a jump not at all.
func (s lineScan) refineBreak(x float64) (at float64, found bool) {
	step := math.Abs(x) / scanSteps
	for ; step > lastBit*math.Abs(x); step /= 2 {
		best, largest := x, 0.0
		for k := -4.0; k <= 4; k++ {
			y := x + k*step
			size := fourthDifference([5]float64{s.at(y - 2*step), s.at(y - step), s.at(y), s.at(y + step), s.at(y + 2*step)})
			if size > largest {
				best, largest = y, size
			}
		}
		if largest == 0 {
			break
		}
		x = best
	}
	const kinkStep = 1e-8 // a smooth density's fourth difference is lost in rounding at a far longer step
	atEnd := min(x-s.low, s.high-x) < sameBreak*math.Abs(x)
	return x, step < kinkStep*math.Abs(x) && !atEnd
}

// fourthDifference returns the size of the fourth difference of evenly spaced values. It is zero
// where one is not finite, or where rounding could explain it.
func fourthDifference(f [5]float64) float64 {
	size := math.Abs(f[0] - 4*f[1] + 6*f[2] - 4*f[3] + f[4])
	if size > rounding*(1+math.Abs(f[2])) && size < math.Inf(1) {
		return size
	}
	return 0
}
