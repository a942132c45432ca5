package theory

import (
	"errors"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

// A law's parameters, a custom density and the axes may each be any formula in d, so their limits
// are found from their values on a ladder of dimensions.
const (
	rungs  = 4
	topDim = 1 << 19
	// settled is how closely, relatively, two estimates of a limit must agree.
	settled = 1e-5
)

var errUnsettled = errors.New("it does not settle as d grows, or settles too slowly to give a limit; " +
	"find the optimum at the dimension that you need")

// A ladder holds one configuration in dimensions that rise by a constant factor.
type ladder [rungs]*targets.Walk

func newLadder(config targets.Config, top int) (l ladder, err error) {
	step := max(1, math.Ilogb(float64(top))/6)
	for i := rungs - 1; i >= 0; i-- {
		config.Dim = top >> (step * (rungs - 1 - i))
		if l[i], err = targets.NewWalk(config); err != nil {
			return l, blameDimension(config, err)
		}
	}
	return l, nil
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

// newAxesLadder reaches as high as it can: axes such as 2^i leave the allowed range early.
func newAxesLadder(config targets.Config) (l ladder, err error) {
	for top := topDim; top >= 32; top /= 2 {
		if l, err = newLadder(config, top); err == nil {
			break
		}
	}
	return l, err
}

// complete adds to each rung what Σν_i²/ν_max² still lacks of its limit. That part is spread over
// ever more axes, so it tends to a constant, and many equal axes stand for it well.
func (l *ladder) complete(sum float64) (err error) {
	for i, walk := range l {
		if lack := sum - 1/Eccentricity(walk); lack > 1e-12 {
			n := walk.Dim() / 2
			filler := slices.Repeat([]float64{slices.Min(walk.Axes()) * math.Sqrt(float64(n)/lack)}, n)
			config := targets.Config{Target: "gaussian", Proposal: walk.Config().Proposal, Axes: slices.Concat(walk.Axes(), filler)}
			if l[i], err = targets.NewWalk(config); err != nil {
				return err
			}
		}
	}
	return nil
}

// A sequence holds a non-negative number for each rung.
type sequence [rungs]float64

func (l ladder) sequence(f func(*targets.Walk) float64) (s sequence) {
	for i, walk := range l {
		s[i] = f(walk)
	}
	return s
}

// vanishes reports whether the sequence falls by a factor that does not fade.
func (s sequence) vanishes() bool {
	return s[3] == 0 || s[3] < 0.9*s[2] && s[3]/s[2] < 1.05*s[2]/s[1]
}

// diverges reports whether the sequence rises by steps that do not shrink.
func (s sequence) diverges() bool {
	return s[3] > (1+settled)*s[2] && s[3]-s[2] > 0.999*(s[2]-s[1])
}

func (s sequence) constant() bool { return math.Abs(s[3]-s[2]) <= 1e-8*s[3] }

// settle returns the finite limit of a costly sequence, whose lower rungs it skips if it can.
func settle(f func(rung int) (float64, error)) (limit float64, err error) {
	var s sequence
	for i := rungs - 1; i >= 0 && (i != 1 || !s.constant()); i-- {
		if s[i], err = f(i); err != nil {
			return 0, err
		}
	}
	if limit = s.limit(); !(limit < math.Inf(1)) {
		return 0, errUnsettled
	}
	return limit, nil
}

// limit returns the limit by Aitken's extrapolation, or NaN if two such estimates disagree.
func (s sequence) limit() float64 {
	switch {
	case s.constant():
		return s[3]
	case s.vanishes():
		return 0
	case s.diverges():
		return math.Inf(1)
	}
	aitken := func(a, b, c float64) float64 {
		if ratio := (c - b) / (b - a); math.Abs(ratio) < 0.9 {
			return c + (c-b)*ratio/(1-ratio)
		}
		return c
	}
	estimate := aitken(s[1], s[2], s[3])
	if !(math.Abs(estimate-aitken(s[0], s[1], s[2])) <= settled*estimate) {
		return math.NaN()
	}
	return estimate
}

// concentrates reports whether |X|/k_d tends to 1, by the width of the law of log |X|.
func (l ladder) concentrates(law func(*targets.Walk) *targets.Law) bool {
	return law(l[0]).IsCube() || l.sequence(func(w *targets.Walk) float64 {
		if manyPeaks(law(w)) { // each may be thin while the whole is not
			return math.Pow(math.Log(law(w).Quantile(0.999)/law(w).Quantile(0.001)), 2)
		}
		r := radius(law(w))
		return math.Exp(-2 * r.LogDensity(r.Typical))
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
		if highest = max(highest, height); height < highest-1 {
			valley = min(valley, height)
		}
	}
	return false
}
