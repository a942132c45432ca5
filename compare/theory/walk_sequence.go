package theory

import (
	"errors"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

// highestDim is the highest dimension at which a limit is examined.
const highestDim = 1 << 19

var errUnsettled = errors.New("it does not settle as d grows, or settles too slowly to give a limit; " +
	"find the optimum at the dimension that you need")

// A walkSequence holds one configuration in dimensions that rise by a constant factor.
type walkSequence [sequenceLength]*targets.Walk

func newWalkSequence(config targets.Config, top int) (walks walkSequence, err error) {
	step := max(1, math.Ilogb(float64(top))/6)
	for i := sequenceLength - 1; i >= 0; i-- {
		config.Dim = top >> (step * (sequenceLength - 1 - i))
		walks[i], err = targets.NewWalk(config)
		if err != nil {
			return walks, blameDimension(config, err)
		}
	}
	return walks, nil
}

// blameDimension explains an error that a configuration has only in high dimension.
func blameDimension(config targets.Config, err error) error {
	dim := config.Dim
	config.Dim = 2
	bad, isInput := errors.AsType[*input.Error](err)
	if _, low := targets.NewWalk(config); low != nil || !isInput {
		return err
	}
	return input.Errorf(bad.Setting, "at d = %d, which the limit needs: %w", dim, bad.Err)
}

// newAxesSequence reaches the highest dimension that it can. Axes such as 2^i leave their allowed range early.
func newAxesSequence(config targets.Config) (walks walkSequence, err error) {
	const lowestTop = 32 // below this, no sequence says anything of a limit
	for top := highestDim; top >= lowestTop; top /= 2 {
		walks, err = newWalkSequence(config, top)
		if err == nil {
			break
		}
	}
	return walks, err
}

// addMissingAxes makes Σν_i²/ν_max² equal to its limit in each walk. What a walk lacks of that sum belongs
// to ever more axes, each ever longer. Together they add a constant to a jump's squared length, and so do
// many equal axes, which therefore stand in for them.
func (walks *walkSequence) addMissingAxes(sum float64) (err error) {
	const rounding = 1e-12 // of the sum
	for i, walk := range walks {
		if lack := sum - 1/Eccentricity(walk); lack > rounding {
			n := walk.Dim() / 2
			filler := slices.Repeat([]float64{slices.Min(walk.Axes()) * math.Sqrt(float64(n)/lack)}, n)
			config := targets.Config{Target: "gaussian", Proposal: walk.Config().Proposal, Axes: slices.Concat(walk.Axes(), filler)}
			walks[i], err = targets.NewWalk(config)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// of evaluates a quantity for each walk.
func (walks walkSequence) of(f func(*targets.Walk) float64) (s sequence) {
	for i, walk := range walks {
		s[i] = f(walk)
	}
	return s
}

// concentrates reports whether |X|/k_d tends to 1, by the width of the law of log |X|.
func (walks walkSequence) concentrates(law func(*targets.Walk) *targets.Law) bool {
	return law(walks[0]).IsCube() || walks.of(func(w *targets.Walk) float64 {
		if manyPeaks(law(w)) { // each may be thin while the whole is not
			return math.Pow(math.Log(law(w).Quantile(0.999)/law(w).Quantile(0.001)), 2)
		}
		r := radius(law(w))
		return math.Exp(-2 * r.LogDensity(r.Typical))
	}).vanishes()
}

// hasNormalLogRatio reports whether the target's log density is smooth over one step. A step changes log |X| by
// about 1/d, so the law of log |X| must grow ever wider than that. A ball's does not.
func (walks walkSequence) hasNormalLogRatio() bool {
	return walks.of(func(w *targets.Walk) float64 {
		r := radius(w.Target())
		return math.Exp(r.LogDensity(r.Typical)) / float64(w.Dim())
	}).vanishes()
}

// manyPeaks reports whether the density of log |X| clearly rises again after it has fallen.
func manyPeaks(law *targets.Law) bool {
	highest, valley := math.Inf(-1), math.Inf(1)
	for _, u := range law.Knots() {
		height := law.LogRadiusDensity(u)
		if height > valley+1 {
			return true
		}
		highest = max(highest, height)
		if height < highest-1 {
			valley = min(valley, height)
		}
	}
	return false
}
