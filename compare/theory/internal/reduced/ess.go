package reduced

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/targets"
)

// The causes of an ESS that is no number.
var (
	ErrZero      = errors.New("the long-run ESS is zero")
	ErrUndefined = errors.New("ESS is not defined")
)

// LongestTime is the τ beyond which the long-run ESS counts as zero.
const LongestTime = 1e50

var errTooSlow = fmt.Errorf("%w, or under %g: a part of the target holds the chain all but for ever", ErrZero, 1/LongestTime)

// Check returns the reason why a measure of ESS has no value at any scale, if there is one. Zero steps are the
// long run.
func (c *Chain) Check(measure targets.Measure, steps int) error {
	switch {
	case c.tailIndex <= 2*order(measure):
		return fmt.Errorf("%w: a coordinate's variance is infinite", ErrUndefined)
	case measure == targets.DensityESS && c.mesh().isLevel():
		return fmt.Errorf("%w: the log density is constant", ErrUndefined)
	case steps > 0:
		return nil
	case c.tailIndex <= c.tailWeight(measure, steps):
		return fmt.Errorf("%w: the tail is so heavy that the chain's rare visits to it outweigh the rest of any run", ErrZero)
	// Near a pole the chain waits for about π(x) steps, so τ is infinite if ∫ g²·π² is.
	case 2*c.poleOrder() >= 2*order(measure)+float64(c.dim):
		return fmt.Errorf("%w: the density is so high at the centre that the chain's rare waits there outweigh the rest of any run", ErrZero)
	}
	return nil
}

// order is the power of |x| that g grows like, far out and in the centre.
func order(measure targets.Measure) float64 {
	if measure == targets.DensityESS {
		return 0
	}
	return 1
}

// tailWeight is the power of |x| by which a state far out counts in τ. In the long run that includes the time to
// return, which is |x|² steps for short jumps, and |x|^β for those with a tail index β < 2.
func (c *Chain) tailWeight(measure targets.Measure, steps int) float64 {
	if steps > 0 {
		return 2 * order(measure)
	}
	return 2*order(measure) + min(c.jumpTailIndex, 2)
}

func (m mesh) isLevel() bool {
	const rounding = 1e-9
	return !slices.ContainsFunc(m.panels, func(p panel) bool {
		return math.Abs(p.left-m.panels[0].left) > rounding || math.Abs(p.right-m.panels[0].left) > rounding
	})
}

// poleOrder is the a for which the density is like |x|^−a at the centre, to six decimals.
func (c *Chain) poleOrder() float64 {
	if !c.spherical {
		return 0
	}
	return math.Round(1e6*(c.target.logDensity(nearest)-c.target.logDensity(math.E*nearest))) / 1e6
}

// ESS returns the effective sample size a step, in a run of some steps or, if there are none, in the long run.
// It is NaN if it does not settle.
func (c *Chain) ESS(measure targets.Measure, scale float64, steps int) (float64, error) {
	if err := c.Check(measure, steps); err != nil {
		return 0, err
	}
	if steps == 0 && c.isStuck(scale) {
		return 0, errTooSlow
	}
	time := c.newProblem(measure, scale, steps).time()
	if time > LongestTime {
		return 0, errTooSlow
	}
	return 1 / (time - 1), nil
}

// isStuck reports whether τ is plainly over the longest, which saves finding that out slowly. A proposal from
// x is accepted with a chance of at most q/π(x), where q is the highest density of a jump. So states of mass M
// round x add about M·π(x)/q to τ.
func (c *Chain) isStuck(scale float64) bool {
	if c.angle == nil {
		return false
	}
	logHighest := -float64(c.dim) * math.Log(scale/c.axis*math.Sqrt(2*math.Pi))
	logGamma, _ := math.Lgamma(float64(c.dim) / 2)
	logSphere := math.Ln2 + float64(c.dim)/2*math.Log(math.Pi) - logGamma // the density of x includes its area
	typical := c.mesh().panels[bulk(c.mesh().panels)].b
	const margin = 1e10 // for the size of g, which is taken to be as a coordinate's
	for x := typical; x > nearest; x /= 2 {
		logDensity := c.target.logDensity(x)
		logMass := c.target.logMass(x/2, logDensity) + math.Log(x/2) // at least, from x/2 to x
		if logMass+2*math.Log(x/typical)+logDensity-logSphere-logHighest > math.Log(margin*LongestTime) {
			return true
		}
	}
	return false
}
