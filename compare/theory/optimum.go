package theory

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// ErrNoOptimum is the cause of the error for a walk whose ESJD has no finite maximum.
var ErrNoOptimum = errors.New("ESJD has no finite maximum")

// An Optimum is a local maximum of ESJD.
type Optimum struct {
	Scale float64
	Values
	Global bool // it is the highest
	// Kept is its ESJD as a share of the highest, and KeptAt234 the share at an EAR of 0.234.
	Kept, KeptAt234 float64
	// ScaleRange is the interval round this maximum on which ESJD keeps 95% of the highest, and
	// EARRange holds the acceptance rates there. Both are zero for a maximum that keeps less.
	ScaleRange, EARRange Range
}

// A Range is a closed interval.
type Range struct{ Low, High float64 }

const (
	ruleOfThumb = 0.234
	nearlyBest  = 0.95
	// scanStep is the step of the search in log scale. Peaks are some thirty times wider.
	scanStep = 1.0 / 64
	// prominence is the least rise and fall in log ESJD that can be told from rounding.
	prominence = 1e-8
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
// wraps [ErrNoOptimum].
func (c *Curve) Optima() ([]Optimum, error) {
	peaks, err := c.peaks()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.name, err)
	}
	highest := c.highest(peaks)
	optima := make([]Optimum, len(peaks))
	for i, x := range peaks {
		if optima[i], err = c.describe(x, c.logESJD(highest)); err != nil {
			return nil, err
		}
		optima[i].Global = x == highest
	}
	return optima, nil
}

func (c *Curve) highest(peaks []float64) float64 {
	return slices.MaxFunc(peaks, func(a, b float64) int { return cmp.Compare(c.logESJD(a), c.logESJD(b)) })
}

// peaks returns the log scales of the local maxima. The conditions are those of Corollary 2, made
// sharp: at large scales ESJD goes like scale^(2 − targetTail).
func (c *Curve) peaks() ([]float64, error) {
	switch {
	case c.infinite():
		return nil, fmt.Errorf("%w: it is infinite at every scale, as both laws have such heavy tails", ErrNoOptimum)
	case c.targetTail < 2:
		return nil, fmt.Errorf("%w: it grows without bound, as the target has no variance", ErrNoOptimum)
	}
	peaks, final, err := c.scan()
	switch {
	case err != nil:
		return nil, err
	case c.targetTail == 2 && (peaks == nil || final > c.logESJD(c.highest(peaks))):
		return nil, fmt.Errorf("%w: it rises for ever towards a bound, as the target has no variance", ErrNoOptimum)
	case peaks == nil:
		return nil, errInaccurate
	}
	return peaks, nil
}

// scan walks up the log scale until ESJD is falling beyond the target's last feature. It returns
// the peaks on the way, and the final log ESJD.
func (c *Curve) scan() (peaks []float64, final float64, err error) {
	start, end := c.centre-4, c.last+2
	for start > -farthest && c.slope(start) < prominence {
		start -= 4
	}
	if c.targetTail == 2 {
		end += 30 // ESJD levels off
	}
	rising, turn, turnHeight := true, start, math.Inf(-1) // the extreme since the last change of direction
	for x := start; x < farthest; x += scanStep {
		height := c.logESJD(x)
		switch {
		case math.IsNaN(height):
			return nil, 0, errInaccurate
		case rising == (height > turnHeight):
			turn, turnHeight = x, height
		case math.Abs(height-turnHeight) > prominence:
			if rising {
				peaks = append(peaks, calculus.Root(c.slope, turn-scanStep, turn+scanStep, 1e-12))
			}
			rising, turn, turnHeight = !rising, x, height
		}
		if x > end && (!rising || c.targetTail == 2) {
			return peaks, height, nil
		}
	}
	return nil, 0, errInaccurate
}

// slope is the derivative of log ESJD in log scale.
func (c *Curve) slope(x float64) float64 {
	const h = 1.0 / 1024
	f := c.logWeighted
	return 2 + (8*(f(x+h)-f(x-h))-(f(x+2*h)-f(x-2*h)))/(12*h)
}

// describe fills in the maximum at log scale x, given the log of the highest ESJD.
func (c *Curve) describe(x, best float64) (o Optimum, err error) {
	if o.Scale = math.Exp(x); !(o.Scale > 0) || math.IsInf(o.Scale, 1) {
		return o, fmt.Errorf("%s: the optimal scale is outside the range of a float64; give less extreme parameters", c.name)
	}
	if o.Values, err = c.At(o.Scale); err != nil {
		return o, err
	}
	if o.Kept = math.Exp(c.logESJD(x) - best); o.Kept > nearlyBest {
		low, high := c.fallsTo(best+math.Log(nearlyBest), x, -1), c.fallsTo(best+math.Log(nearlyBest), x, 1)
		o.ScaleRange = Range{math.Exp(low), math.Exp(high)}
		o.EARRange = Range{math.Exp(c.logEAR(high)), math.Exp(c.logEAR(low))}
	}
	// Where no scale within reach is small enough to give an EAR of 0.234, nothing is kept.
	if tuned := c.logScaleFor(ruleOfThumb); !math.IsNaN(tuned) || !(c.logEAR(-farthest) < math.Log(ruleOfThumb)) {
		o.KeptAt234 = min(math.Exp(c.logESJD(tuned)-best), 1)
	}
	if math.IsNaN(o.EARRange.Low + o.EARRange.High + o.KeptAt234) {
		return o, fmt.Errorf("%s: %w", c.name, errInaccurate)
	}
	return o, nil
}

// fallsTo returns the nearest log scale to x, in one direction, at which log ESJD is down to level.
func (c *Curve) fallsTo(level, x, direction float64) float64 {
	excess := func(x float64) float64 { return c.logESJD(x) - level }
	for step := direction * scanStep; math.Abs(x) < farthest; x += step {
		if !(excess(x+step) > 0) {
			return calculus.Root(excess, x, x+step, 1e-12)
		}
	}
	return x
}
