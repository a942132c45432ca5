package theory

import (
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/compare/theory/internal/reduced"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

var (
	// ErrZeroESS is the cause of the error for a long-run ESS of zero, or under 1e-50. Every finite run
	// still has an ESS, which falls as the run grows.
	ErrZeroESS = reduced.ErrZero
	// ErrUndefinedESS is the cause of the error for the ESS of something whose variance is infinite or zero.
	ErrUndefinedESS = reduced.ErrUndefined
)

var (
	errNoExactESS = fmt.Errorf("%w of ESS, which need a spherical target with gaussian jumps, or d = 1; "+
		"simulate it instead", ErrNoExactValues)
	errInaccurateESS = fmt.Errorf("%w of ESS that can be computed accurately; "+
		"try a less extreme scale, tail or noise, or a shorter run", ErrNoExactValues)
)

// Value returns one measure at a scale. An ESS is that of a run of the given steps from an exact draw, or of
// the long run if steps is zero. The other measures ignore steps.
//
// ESS is exact for a spherical target with Gaussian jumps, for an ellipse whose Gaussian proposal has the same
// shape, and at d = 1 for any target with any proposal. Elsewhere the error wraps [ErrNoExactValues]. It may
// also wrap [ErrZeroESS] or [ErrUndefinedESS]. Unwrapped once, it gives the reason without the cell's name.
func (c *Curve) Value(measure targets.Measure, scale float64, steps int) (float64, error) {
	if measure == targets.EAR || measure == targets.ESJD {
		values, err := c.At(scale)
		if measure == targets.EAR {
			return values.EAR, err
		}
		return values.ESJD, err
	}
	if err := c.checkESS(measure, steps); err != nil {
		return 0, err
	}
	if err := checkScale(scale); err != nil {
		return 0, err
	}
	ess, err := c.chain.ESS(measure, scale, steps)
	if math.IsNaN(ess) {
		err = errInaccurateESS
	}
	if err != nil {
		return 0, fmt.Errorf("%s, scale %g: %w", c.name, scale, err)
	}
	return ess, nil
}

// checkESS returns the reason why a measure of ESS has no value at any scale, if there is one.
func (c *Curve) checkESS(measure targets.Measure, steps int) error {
	switch {
	case c.isZero():
		return errNoCurve
	case measure != targets.ESS && measure != targets.DensityESS:
		return fmt.Errorf("%q is not a measure that serves here; give one of package targets", measure)
	case steps < 0:
		return input.Errorf("steps", "%d is not a number of steps; give a positive one, or 0 for the long run", steps)
	case c.chain == nil:
		return fmt.Errorf("%s: %w", c.name, errNoExactESS)
	}
	if err := c.chain.Check(measure, steps); err != nil {
		return fmt.Errorf("%s: %w", c.name, err)
	}
	return nil
}
