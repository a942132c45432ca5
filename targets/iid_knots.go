package targets

import (
	"fmt"
	"math"
	"slices"
)

// This file finds the knots of a user's marginal density: the places between which it is smooth and monotone.

// maxKnots bounds the work of the exact values, which grows as its square.
const maxKnots = 100

func (s lineScan) knots() ([]float64, error) {
	breaks := s.breaks()
	if s.low < 0 && 0 < s.high { // the grid cannot see a kink there
		breaks = append(breaks, 0)
	}
	knots := slices.Clone(breaks)
	breaks = append(breaks, s.low, s.high)
	for _, x := range s.extremes() {
		// The extreme is a break that is known already if it lies beside one, or if the density is level between them.
		isSame := func(other float64) bool {
			level := func(y float64) bool { return math.Abs(s.at(y)-s.at(x)) < 1e-9 }
			return math.Abs(other-x) < 1e-9*math.Abs(x)+1e-59 || level(other+(x-other)*1e-9) && level((x+other)/2)
		}
		if !slices.ContainsFunc(breaks, isSame) {
			knots = append(knots, x)
		}
	}
	if len(knots) > maxKnots {
		return nil, fmt.Errorf("it has over %d peaks, troughs and kinks; give a smoother formula, or one that cancels less", maxKnots)
	}
	return knots, nil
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
			if places != nil && troughs != nil && isPositive(s.at(troughs[0])) {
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
		case change < -1e-9*(1+math.Abs(s.heights[turn])) || math.IsInf(change, -1):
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
	for step := math.Abs(x) / scanSteps; step > 1e-17*math.Abs(x); step /= 2 {
		for _, next := range []float64{x - step, x + step} {
			if s.low < next && next < s.high && direction*s.at(next) > direction*s.at(x) {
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
	for i := 1; i < len(s.grid) && len(places) < 10*maxKnots; i++ {
		x, before := s.grid[i], s.grid[i-1]
		switch {
		case !s.matters(x, max(s.heights[i-1], s.heights[i])):
		case !isPositive(s.heights[i]):
			places = append(places, s.edge(before, x))
		case !isPositive(s.heights[i-1]):
			places = append(places, s.edge(x, before))
		case i+1 < len(s.grid) && roughness[i] > roughness[i-1] && roughness[i] >= roughness[i+1]:
			if at, found := s.refineBreak(x); found {
				places = append(places, at)
			}
		}
	}
	slices.Sort(places)
	return slices.CompactFunc(places, func(a, b float64) bool { return math.Abs(a-b) < 1e-7*math.Abs(a) })
}

// refineBreak follows the largest fourth difference near x through ever smaller steps. Where the
// density is smooth that falls as step⁴, and is soon lost in rounding. At a kink it falls only as the
// step, and at a jump not at all.
func (s lineScan) refineBreak(x float64) (at float64, found bool) {
	step := math.Abs(x) / scanSteps
	for ; step > 1e-16*math.Abs(x); step /= 2 {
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
	atEnd := min(x-s.low, s.high-x) < 1e-7*math.Abs(x)
	return x, step < 1e-8*math.Abs(x) && !atEnd
}

// fourthDifference returns the size of the fourth difference of evenly spaced values. It is zero
// where one is not finite, or where rounding could explain it.
func fourthDifference(f [5]float64) float64 {
	size := math.Abs(f[0] - 4*f[1] + 6*f[2] - 4*f[3] + f[4])
	if size > 1e-12*(1+math.Abs(f[2])) && size < math.Inf(1) {
		return size
	}
	return 0
}
