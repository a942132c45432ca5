package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/usual"
	"github.com/rwmsim/rwmsim/targets"
)

// ErrNoOptimum is the cause of the error for a walk whose ESJD has no finite maximum, or whose ESS has none.
var ErrNoOptimum = errors.New("ESJD has no finite maximum")

// An Optimum is a local maximum of a measure, which is ESJD unless it comes from [Curve.OptimaBy].
type Optimum struct {
	Scale float64
	Values
	Global bool // it is the highest
	// Kept is its value as a fraction of the highest, and KeptAt234 that fraction at an EAR of 0.234. That is
	// zero where no scale gives such a rate.
	Kept, KeptAt234 float64
	// ScaleRange is the interval round this maximum on which the measure keeps 95% of the highest, and
	// EARRange holds the acceptance rates there. Both are zero for a maximum that keeps less.
	ScaleRange, EARRange Range
	// Value is that of the measure.
	Value float64
	// KeptByESJD is the fraction of the highest value that is kept at ESJD's optimum, or NaN if there is none.
	KeptByESJD float64
}

// A Range is a closed interval.
type Range struct{ Low, High float64 }

// nearlyBest is the fraction of the highest value that the ranges keep.
const nearlyBest = 0.95

// Optimum returns the global maximum of ESJD.
func (c *Curve) Optimum() (Optimum, error) { return c.OptimumBy(targets.ESJD, 0) }

// OptimumBy returns the highest of [Curve.OptimaBy].
func (c *Curve) OptimumBy(measure targets.Measure, steps int) (Optimum, error) {
	optima, err := c.OptimaBy(measure, steps)
	if err != nil {
		return Optimum{}, err
	}
	return optima[slices.IndexFunc(optima, func(o Optimum) bool { return o.Global })], nil
}

// Optima returns every local maximum of ESJD, by rising scale. Where no scale is best, the error
// wraps [ErrNoOptimum]. For a product it may leave out a maximum that is under a millionth of the highest.
func (c *Curve) Optima() ([]Optimum, error) { return c.OptimaBy(targets.ESJD, 0) }

// OptimaBy is [Curve.Optima] for ESJD or either ESS. The steps and the errors are those of [Curve.Value].
func (c *Curve) OptimaBy(measure targets.Measure, steps int) ([]Optimum, error) {
	s, peaks, err := c.peaksOf(measure, steps)
	if err != nil {
		return nil, err
	}
	highest := s.highest(peaks)
	best := s.height(highest)
	keptAt234, keptByESJD := c.keptAt234(s, best), 1.0
	if measure != targets.ESJD {
		keptByESJD = c.keptByESJD(s, best)
	}
	optima := make([]Optimum, len(peaks))
	for i, x := range peaks {
		o, err := c.describe(s, x, best)
		if err != nil {
			return nil, err
		}
		o.Global, o.KeptAt234, o.KeptByESJD, o.Value = x == highest, keptAt234, keptByESJD, o.ESJD
		if measure != targets.ESJD {
			o.Value, err = c.Value(measure, o.Scale, steps)
		} else if math.IsNaN(keptAt234) {
			err = fmt.Errorf("%s: %w", c.name, c.inaccurate)
		}
		if err != nil {
			return nil, err
		}
		optima[i] = o
	}
	return optima, nil
}

// peaksOf returns the search for a measure's maxima, and their log scales.
func (c *Curve) peaksOf(measure targets.Measure, steps int) (s *search, peaks []float64, err error) {
	if measure != targets.ESJD || c.isZero() {
		return c.essPeaks(measure, steps)
	}
	s = c.search()
	peaks, err = s.peaks()
	if errors.Is(err, errInaccurate) {
		err = c.inaccurate
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", c.name, err)
	}
	return s, peaks, nil
}

// describe fills in the maximum at log scale x, given the height of the highest.
func (c *Curve) describe(s *search, x, best float64) (o Optimum, err error) {
	const leastNormal = 0x1p-1022 // a smaller number has lost digits
	o.Scale = math.Exp(x)
	if !isPositiveAndFinite(o.Scale) {
		return o, fmt.Errorf("%s: the optimal scale is outside the range of a float64; give less extreme parameters", c.name)
	}
	o.Values, err = c.At(o.Scale)
	if err != nil {
		return o, err
	}
	o.Kept = math.Exp(s.height(x) - best)
	if o.Kept > nearlyBest {
		low, high := s.fallsTo(best+math.Log(nearlyBest), x, -1), s.fallsTo(best+math.Log(nearlyBest), x, 1)
		o.ScaleRange = Range{math.Exp(low), math.Exp(high)}
		o.EARRange = Range{math.Exp(s.logEAR(high)), math.Exp(s.logEAR(low))}
	}
	searchWasWrong := o.ESJD > leastNormal && !(math.Abs(math.Log(o.ESJD)-s.logESJD(x)) < searchError)
	if searchWasWrong || math.IsNaN(o.EARRange.Low+o.EARRange.High) {
		return o, fmt.Errorf("%s: %w", c.name, c.inaccurate)
	}
	return o, nil
}

// keptAt234 is zero where the noise forbids that rate, or no scale within reach is small enough to give it.
func (c *Curve) keptAt234(s *search, best float64) float64 {
	if MaxEAR(c.walk.Noise()) <= usual.EAR {
		return 0
	}
	tuned := c.search().logScaleFor(usual.EAR)
	if math.IsNaN(tuned) && s.logEAR(-farthest) < math.Log(usual.EAR) {
		return 0
	}
	return s.keptAt(tuned, best)
}

func (c *Curve) keptByESJD(s *search, best float64) float64 {
	esjd, peaks, err := c.peaksOf(targets.ESJD, 0)
	if err != nil {
		return math.NaN()
	}
	return s.keptAt(esjd.highest(peaks), best)
}
