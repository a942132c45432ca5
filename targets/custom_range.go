package targets

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// This file refuses a user's log density where float64 cannot hold enough of it.

// maxLogDensity keeps the rounding of a log density under the 1e-8 of the exact values.
const maxLogDensity = 1e8

const workInLogs = "work in logs, as with -r^2/2 for log(exp(-r^2/2)), or d*log(r) for log(r^d)"

// atEdgeOfRange guesses where a Go function takes the log of a number that float64 can barely hold.
func atEdgeOfRange(logDensity func(r float64) float64) func(r float64) bool {
	return func(r float64) bool {
		size := math.Abs(logDensity(r))
		return 708 < size && size < 746
	}
}

// trustedEnd returns the log radius up to which a log density keeps its digits. It tells an underflow
// from the true end of a support.
func trustedEnd(logDensity func(r float64) float64, outOfRange func(r float64) bool, grid []float64) (float64, error) {
	const subnormals = 40 // the nats before an underflow, in which digits are lost
	if !slices.ContainsFunc(grid, func(u float64) bool { return !outOfRange(math.Exp(u)) }) {
		return 0, errors.New("a part of it is beyond the range of float64 at every r; " + workInLogs)
	}
	crossing := func(level float64) (inside, outside float64) {
		low, high := grid[0], float64(scanEnd)
		for range 60 {
			if middle := (low + high) / 2; logDensity(math.Exp(middle)) > level {
				low = middle
			} else {
				high = middle
			}
		}
		return math.Exp(low), math.Exp(high)
	}
	inside, outside := crossing(math.Inf(-1))
	if !math.IsInf(logDensity(outside), -1) || !outOfRange(inside) && !outOfRange(outside) {
		return scanEnd, nil
	}
	inside, _ = crossing(logDensity(inside) + subnormals)
	return math.Log(inside), nil
}

func errOutOfRange(r float64) error {
	return fmt.Errorf("it leaves the range of float64 at r = %.4g, where there is still mass; %s", r, workInLogs)
}

func checkSize(logDensity func(r float64) float64, r float64) error {
	if value := logDensity(r); math.Abs(value) > maxLogDensity {
		return fmt.Errorf("its log density is %.4g at r = %.4g, so rounding would hide its shape; "+
			"take away a constant, to bring it within ±1e8 where the mass is", value, r)
	}
	return nil
}
