package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/usual"
)

// ErrNoOptimum is the cause of the error for a walk whose ESJD has no finite maximum.
var ErrNoOptimum = errors.New("ESJD has no finite maximum")

// An Optimum is a local maximum of ESJD.
type Optimum struct {
	Scale float64
	Values
	Global bool // it is the highest
	// Kept is its ESJD as a fraction of the highest, and KeptAt234 that fraction at an EAR of 0.234.
	Kept, KeptAt234 float64
	// ScaleRange is the interval round this maximum on which ESJD keeps 95% of the highest, and
	// EARRange holds the acceptance rates there. Both are zero for a maximum that keeps less.
	ScaleRange, EARRange Range
}

// A Range is a closed interval.
type Range struct{ Low, High float64 }

const (
	nearlyBest = 0.95
)

// Optimum returns the global maximum of ESJD.
func (c *Curve) Optimum() (Optimum, error) {
	optima, err := c.Optima()
	if err != nil {
		return Optimum{}, err
	}
	return optima[slices.IndexFunc(optima, func(o Optimum) bool { return o.Global })], nil
}

// Optima returns every local maximum of ESJD, by rising scale. Where no scale is best, the error
// wraps [ErrNoOptimum]. For a product it may leave out a maximum that is under a millionth of the highest.
func (c *Curve) Optima() ([]Optimum, error) {
	if c.isZero() {
		return nil, errNoCurve
	}
	s := c.search()
	peaks, err := s.peaks()
	if errors.Is(err, errInaccurate) {
		err = c.inaccurate
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.name, err)
	}
	highest := s.highest(peaks)
	optima := make([]Optimum, len(peaks))
	for i, x := range peaks {
		optima[i], err = c.describe(x, s.logESJD(highest))
		if err != nil {
			return nil, err
		}
		optima[i].Global = x == highest
	}
	return optima, nil
}

// describe fills in the maximum at log scale x, given the log of the highest ESJD.
func (c *Curve) describe(x, best float64) (o Optimum, err error) {
	s := c.search()
	o.Scale = math.Exp(x)
	if !(o.Scale > 0) || math.IsInf(o.Scale, 1) {
		return o, fmt.Errorf("%s: the optimal scale is outside the range of a float64; give less extreme parameters", c.name)
	}
	o.Values, err = c.At(o.Scale)
	if err != nil {
		return o, err
	}
	if o.ESJD > 0x1p-1022 && !(math.Abs(math.Log(o.ESJD)-s.logESJD(x)) < searchError) {
		return o, fmt.Errorf("%s: %w", c.name, c.inaccurate)
	}
	o.Kept = math.Exp(s.logESJD(x) - best)
	if o.Kept > nearlyBest {
		low, high := s.fallsTo(best+math.Log(nearlyBest), x, -1), s.fallsTo(best+math.Log(nearlyBest), x, 1)
		o.ScaleRange = Range{math.Exp(low), math.Exp(high)}
		o.EARRange = Range{math.Exp(s.logEAR(high)), math.Exp(s.logEAR(low))}
	}
	if MaxEAR(c.walk.Noise()) <= usual.EAR {
		return o, nil
	}
	// Where no scale within reach is small enough to give an EAR of 0.234, nothing is kept.
	if tuned := s.logScaleFor(usual.EAR); !math.IsNaN(tuned) || !(s.logEAR(-farthest) < math.Log(usual.EAR)) {
		o.KeptAt234 = min(math.Exp(s.logESJD(tuned)-best), 1)
	}
	if math.IsNaN(o.EARRange.Low + o.EARRange.High + o.KeptAt234) {
		return o, fmt.Errorf("%s: %w", c.name, c.inaccurate)
	}
	return o, nil
}
