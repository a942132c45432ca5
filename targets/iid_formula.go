package targets

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// formulaMarginal checks a user's log density in x, and finds numerically what a built-in marginal
// states: its support and its knots.
//
// The density is examined on a grid from |x| = 1e-60 to 1e60, whose points are 0.4% apart. Beyond
// the outermost points at which it is positive, NaN counts as zero, so log(x)-x needs no guard.
func formulaMarginal(text string, d float64) (marginalDensity, error) {
	f, err := compileDensity(text, "x", d)
	if err != nil {
		return marginalDensity{}, err
	}
	s, err := scanLine(func(x float64) float64 { return f.Eval(x) })
	if err != nil {
		return marginalDensity{}, err
	}
	density := marginalDensity{
		low: s.low, high: s.high, logDensity: s.logDensity,
		batch: func(k vectorMath) pointBatch { return sumOfTerms(k, 1, f.Batch(k)) },
	}
	density.knots, err = s.knots()
	if err != nil {
		return density, err
	}
	return density, s.checkPoles(density.knots)
}

// A lineScan holds a log density on the part of the grid that lies within its support.
type lineScan struct {
	logDensity    func(x float64) float64
	grid, heights []float64
	low, high     float64 // the ends of the support
	logMass       float64 // roughly: the highest log density of log |x|
}

func scanLine(logDensity func(x float64) float64) (s lineScan, err error) {
	const half = 2*scanEnd*scanSteps + 1
	grid, heights := make([]float64, 2*half), make([]float64, 2*half)
	for i := range half {
		x := math.Exp(float64(i)/scanSteps - scanEnd)
		grid[half+i], grid[half-1-i] = x, -x
	}
	first, last := -1, -1
	for i, x := range grid {
		heights[i] = logDensity(x)
		if isPositive(heights[i]) {
			last = i
			if first < 0 {
				first = i
			}
		}
	}
	if first < 0 {
		return s, errors.New("no x was found at which its density is positive; a support must be wider than 0.4% of its " +
			"distance from 0, so move it nearer, and " + workInLogsOfX)
	}
	s = lineScan{
		logDensity: logDensity, grid: grid[first : last+1], heights: heights[first : last+1],
		low: math.Inf(-1), high: math.Inf(1), logMass: math.Inf(-1),
	}
	if first > 0 {
		s.low = s.edge(grid[first], grid[first-1])
	}
	if last < len(grid)-1 {
		s.high = s.edge(grid[last], grid[last+1])
	}
	for i, x := range s.grid {
		if math.IsNaN(s.heights[i]) {
			return s, fmt.Errorf("its log density is NaN at x = %.4g, within its support; make it -Inf in a gap, as log(max(0, x^2-1)) does", x)
		}
		if math.IsInf(s.heights[i], 1) {
			return s, errUnbounded(x)
		}
		s.logMass = max(s.logMass, s.heights[i]+math.Log(math.Abs(x)))
	}
	return s, s.checkEnds()
}

const workInLogsOfX = "work in logs, as with -x^2/2 for log(exp(-x^2/2))"

// isPositive reports whether a log density is that of a positive density. NaN is not.
func isPositive(logDensity float64) bool { return logDensity > math.Inf(-1) }

// edge finds by bisection the first number, on the way from inside to outside, at which the density is zero.
func (s lineScan) edge(inside, outside float64) float64 {
	if inside*outside < 0 {
		return 0
	}
	for middle := (inside + outside) / 2; middle != inside && middle != outside; middle = (inside + outside) / 2 {
		if isPositive(s.logDensity(middle)) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return outside
}

// at is the log density, which is −Inf outside the support.
func (s lineScan) at(x float64) float64 {
	if x <= s.low || x >= s.high {
		return math.Inf(-1)
	}
	return s.logDensity(x)
}

// matters reports whether the density at x could hold any mass that shows in a result.
func (s lineScan) matters(x, height float64) bool {
	return height+math.Log(math.Abs(x)) >= s.logMass-negligible
}

// checkEnds refuses a density that still matters where the grid ends, or where it underflows.
func (s lineScan) checkEnds() error {
	for _, i := range []int{0, len(s.grid) - 1} {
		switch x, height := s.grid[i], s.heights[i]; {
		case !s.matters(x, height):
		case math.Abs(x) > math.Exp(scanEnd-1):
			return fmt.Errorf("it is not integrable, or its tail is too heavy: |x| times the density has not died away at x = %.4g; "+
				"make it vanish on both sides, as -x^2/2 does", x)
		case isAboutToUnderflow(height):
			return fmt.Errorf("it leaves the range of float64 at x = %.4g, where its tail still matters; %s", x, workInLogsOfX)
		}
	}
	if top := slices.Max(s.heights); math.Abs(top) > maxLogDensity {
		return fmt.Errorf("its log density is %.4g at its peak, so rounding would hide its shape; "+
			"take away a constant, to bring it within ±1e8", top)
	}
	return nil
}

// checkPoles refuses a density that is still rising steeply at the smallest distance from a knot or an end.
func (s lineScan) checkPoles(knots []float64) error {
	const steepRise = 0.05 // in log density, while the distance falls from about 9 digits to 15
	for _, x := range slices.Concat(knots, []float64{s.low, s.high}) {
		beside := func(step float64) float64 { return max(s.at(x-step), s.at(x+step)) }
		nearest, near := beside(max(1e-15*math.Abs(x), 1e-60)), beside(max(1e-9*math.Abs(x), 1e-30))
		matters := x == 0 || s.matters(x, nearest)
		if matters && nearest > near+steepRise {
			return errUnbounded(x)
		}
	}
	return nil
}

func errUnbounded(x float64) error {
	return fmt.Errorf("its density is unbounded at x = %.4g, so it has a pole or is not integrable; give a bounded one", x)
}
