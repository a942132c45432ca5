package theory

import (
	"errors"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/logs"
	"github.com/rwmsim/rwmsim/targets"
)

// Values are the expected acceptance rate and the expected squared Mahalanobis jump.
type Values struct {
	EAR  float64
	ESJD float64 // +Inf where it is infinite
}

var errInaccurate = errors.New("the integrals of Theorem 1 cannot be computed accurately; " +
	"try less extreme parameters or axes, or a formula that cancels less, as pnorm(-r) does than 1-pnorm(r)")

// ErrNoExactValues is the cause of the error for a target that is neither elliptical nor a product.
var ErrNoExactValues = errors.New("it has no exact values")

// Exact returns Theorem 1's values for a cell. For many scales of one walk, a [Curve] is faster.
func Exact(cell targets.Cell) (Values, error) {
	curve, err := NewCurve(cell.Walk)
	if err != nil {
		return Values{}, err
	}
	return curve.At(cell.Scale)
}

// A Curve gives a walk's EAR and ESJD at every scale. It keeps its work, so that a scale near an
// earlier one costs almost nothing. It is safe for concurrent use, and no result depends on
// earlier calls.
type Curve struct {
	name string
	response
	targetTail, proposalTail float64 // the orders from which the radii's moments are infinite
}

// NewCurve prepares Theorem 1 for a walk, with equations (20) and (21) for an ellipse.
func NewCurve(walk *targets.Walk) (*Curve, error) {
	if err := (targets.Cell{Walk: walk, Scale: 1}).Validate(); err != nil {
		return nil, err
	}
	if !walk.Elliptical() {
		return nil, fmt.Errorf("%v: %w; simulate it instead, with run or optimum --simulate", walk, ErrNoExactValues)
	}
	unit, jump, err := jumpLength(walk)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", walk, err)
	}
	return &Curve{
		name:         walk.String(),
		response:     fixedJump(radius(walk.Target()), sphereCoordinate(walk.Dim())).over(jump...).times(unit),
		targetTail:   walk.Target().TailIndex(),
		proposalTail: walk.Proposal().TailIndex(),
	}, nil
}

// At returns the values at a scale. One that is too small for a float64 is zero.
func (c *Curve) At(scale float64) (Values, error) {
	if !(scale > 0) || math.IsInf(scale, 1) {
		return Values{}, input.Errorf("scale", "%v is not a scale; give a positive, finite number", scale)
	}
	x := logs.Of(scale)
	v := Values{EAR: math.Exp(min(c.logEAR(x), 0)), ESJD: math.Inf(1)}
	if !c.infinite() {
		if v.ESJD = math.Exp(c.logESJD(x)); math.IsInf(v.ESJD, 1) {
			return Values{}, fmt.Errorf("%s, scale %g: ESJD is finite but over 1e308; give a smaller scale", c.name, scale)
		}
	}
	if math.IsNaN(v.EAR) || math.IsNaN(v.ESJD) {
		return Values{}, fmt.Errorf("%s, scale %g: %w", c.name, scale, errInaccurate)
	}
	return v, nil
}

// ScaleFor returns the scale at which EAR takes a value. By Corollary 1 there is just one.
func (c *Curve) ScaleFor(ear float64) (float64, error) {
	if !(0 < ear && ear < 1) {
		return 0, fmt.Errorf("%v is not an acceptance rate; give a number strictly between 0 and 1", ear)
	}
	scale := math.Exp(c.logScaleFor(ear))
	if !(scale > 0) || math.IsInf(scale, 1) {
		return 0, fmt.Errorf("%s: no scale from 1e-308 to 1e308 can be shown to give an EAR of %v; "+
			"give a less extreme rate", c.name, ear)
	}
	return scale, nil
}

// farthest is the longest search along the log scale: the whole range of a float64.
const farthest = 1500

func (c *Curve) logScaleFor(ear float64) float64 {
	excess := func(x float64) float64 { return c.logEAR(x) - logs.Of(ear) }
	return calculus.Crossing(excess, c.centre, math.Copysign(0.5, excess(c.centre)), farthest, 1e-13)
}

// infinite reports whether ESJD is infinite. A long jump r is accepted with probability like
// r^-targetTail and proposed with probability like r^-proposalTail.
func (c *Curve) infinite() bool { return c.targetTail+c.proposalTail <= 2 }
