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

// isAboutToUnderflow reports whether a log density is that of a subnormal float64.
func isAboutToUnderflow(logDensity float64) bool {
	const logLeast, logLeastNormal = -746, -708
	return logLeast < logDensity && logDensity < logLeastNormal
}

// saturated is a log density whose parts stop at the ends of float64's range. It reports whether any did.
type saturated func(r float64) (value float64, outOfRange bool)

// trustedEnd returns the log radius up to which a log density keeps its digits. It tells an underflow
// from the true end of a support, and without a saturated form it goes by the last finite value.
func trustedEnd(logDensity func(r float64) float64, bounded saturated, grid []float64) (float64, error) {
	const subnormals = 40 // the nats before an underflow, in which digits are lost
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
	last := logDensity(inside)
	underflows := isAboutToUnderflow(last)
	if bounded != nil {
		beyond, _ := bounded(outside)
		underflows = !math.IsInf(beyond, -1)
	}
	if !underflows || !math.IsInf(logDensity(outside), -1) {
		return scanEnd, nil
	}
	inRange := func(u float64) bool { _, out := bounded(math.Exp(u)); return !out }
	if bounded != nil && !slices.ContainsFunc(grid, inRange) { // a whole component may be lost
		return 0, errors.New("a part of it is beyond the range of float64 at every r; " + workInLogs)
	}
	inside, _ = crossing(last + subnormals)
	return math.Log(inside), nil
}

func errOutOfRange(r float64) error {
	return fmt.Errorf("it leaves the range of float64 at r = %.4g, where its tail still matters; %s", r, workInLogs)
}

func checkSize(logDensity func(r float64) float64, r float64) error {
	if value := logDensity(r); math.Abs(value) > maxLogDensity {
		return fmt.Errorf("its log density is %.4g at r = %.4g, so rounding would hide its shape; "+
			"take away a constant, to bring it within ±1e8 where the mass is", value, r)
	}
	return nil
}
