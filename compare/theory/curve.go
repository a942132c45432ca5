package theory

import (
	"errors"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/compare/theory/internal/reduced"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/logs"
	"github.com/rwmsim/rwmsim/targets"
)

// Values are the expected acceptance rate and the expected squared jump distance. The distance is
// Mahalanobis for an elliptical target, and Euclidean for a product.
type Values struct {
	EAR  float64
	ESJD float64 // +Inf where it is infinite
}

// logValues are the logarithms of [Values]. They are NaN where they cannot be had accurately.
type logValues struct{ ear, esjd float64 }

var errInaccurate = errors.New("the exact values cannot be computed accurately; " +
	"try less extreme parameters or axes, or a formula that cancels less, as pnorm(-r) does than 1-pnorm(r)")

var errNoCurve = errors.New("the curve is empty; make one with NewCurve")

// ErrNoExactValues is the cause of the error for a target that is neither elliptical nor a product,
// and for a product whose values cannot be computed accurately.
var ErrNoExactValues = errors.New("it has no exact values")

// Exact returns the values for a cell. For many scales of one walk, a [Curve] is faster.
func Exact(cell targets.Cell) (Values, error) {
	curve, err := NewCurve(cell.Walk)
	if err != nil {
		return Values{}, err
	}
	return curve.At(cell.Scale)
}

// A Curve gives a walk's EAR and ESJD at every scale. For an elliptical target it keeps its work, so
// that a scale near an earlier one costs almost nothing. It is safe for concurrent use, and no result
// depends on earlier calls. The zero Curve gives only errors.
type Curve struct {
	name       string
	logValues  func(logScale float64) logValues
	search     func() *search
	inaccurate error // the cause to give when a value is NaN

	walk  *targets.Walk  // nil for a limit
	chain *reduced.Chain // nil where ESS is not exact
}

// NewCurve prepares the exact values of a walk. They come from Theorem 1 for a spherical target, with
// equations (20) and (21) for an ellipse, and from a Fourier integral for a product. For any other
// target the error wraps [ErrNoExactValues]. So it does for a noisy walk, unless its target is a product or
// its ESS is exact: see [Curve.Value].
func NewCurve(walk *targets.Walk) (*Curve, error) {
	if err := (targets.Cell{Walk: walk, Scale: 1}).Validate(); err != nil {
		return nil, err
	}
	if walk.Marginal() != nil {
		p := product{newMarginal(walk.Marginal()), walk.Dim(), walk.Proposal().IsCube(), walk.Noise()}
		curve := p.curve(walk.String())
		curve.walk, curve.chain = walk, reduced.New(walk, p.marginal.tailIndex())
		return curve, nil
	}
	if !walk.Elliptical() {
		return nil, fmt.Errorf("%v: %w; simulate it instead, with run or optimum --simulate", walk, ErrNoExactValues)
	}
	chain := reduced.New(walk, walk.Target().TailIndex())
	if walk.Noise() > 0 && chain == nil {
		return nil, fmt.Errorf("%v: %w", walk, errNoNoisyValues)
	}
	logConstant, factors, err := jumpLength(walk)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", walk, err)
	}
	a := fixedLength(radius(walk.Target()), sphereCosine(walk.Dim())).averagedOver(factors...).stretched(logConstant)
	curve := ellipticalCurve(walk.String(), a, walk.Target().TailIndex(), walk.Proposal().TailIndex())
	if walk.Noise() > 0 {
		curve = noisyCurve(walk.String(), chain, curve.search())
	}
	curve.walk, curve.chain = walk, chain
	return curve, nil
}

// ellipticalCurve serves an acceptance that is tabulated, so the search can afford small steps.
func ellipticalCurve(name string, a acceptance, targetTail, proposalTail float64) *Curve {
	const (
		h          = 1.0 / 1024 // of the slope's differences, which then err about as much as the tables do
		prominence = 1e-8       // well above that error
		levelling  = 30         // the range of log scale in which ESJD comes within rounding of a bound
	)
	slope := func(x float64) float64 { // by central differences of fourth order
		f := a.logUnitESJD
		return 2 + (8*(f(x+h)-f(x-h))-(f(x+2*h)-f(x-2*h)))/(12*h)
	}
	s := &search{
		acceptance: a, height: a.logESJD, slope: slope, targetTail: targetTail, proposalTail: proposalTail,
		margin: 4, end: a.last + 2, reach: farthest, step: 1.0 / 64, prominence: prominence, tolerance: 1e-12, leastLogEAR: math.Inf(-1),
	}
	if targetTail == 2 {
		s.end += levelling
	}
	values := func(logScale float64) logValues {
		if s.infinite() {
			return logValues{a.logEAR(logScale), math.Inf(1)}
		}
		return logValues{a.logEAR(logScale), a.logESJD(logScale)}
	}
	return &Curve{name: name, logValues: values, search: func() *search { return s }, inaccurate: errInaccurate}
}

func (c *Curve) isZero() bool { return c == nil || c.logValues == nil }

func isPositiveAndFinite(x float64) bool { return 0 < x && x < math.Inf(1) }

func checkScale(scale float64) error {
	if !isPositiveAndFinite(scale) {
		return input.Errorf("scale", "%v is not a scale; give a positive, finite number", scale)
	}
	return nil
}

// At returns the values at a scale. One that is too small for a float64 is zero.
func (c *Curve) At(scale float64) (Values, error) {
	if c.isZero() {
		return Values{}, errNoCurve
	}
	if err := checkScale(scale); err != nil {
		return Values{}, err
	}
	l := c.logValues(logs.Of(scale))
	v := Values{EAR: math.Exp(min(l.ear, 0)), ESJD: math.Exp(l.esjd)}
	switch {
	case math.IsInf(v.ESJD, 1) && !math.IsInf(l.esjd, 1):
		return Values{}, fmt.Errorf("%s, scale %g: ESJD is finite but over 1e308; give a smaller scale", c.name, scale)
	case math.IsNaN(v.EAR) || math.IsNaN(v.ESJD):
		return Values{}, fmt.Errorf("%s, scale %g: %w", c.name, scale, c.inaccurate)
	}
	return v, nil
}

// ScaleFor returns the scale at which EAR takes a value. For an elliptical target there is just one, by
// Corollary 1. A product whose marginal has several modes may have more, and this is one of them.
func (c *Curve) ScaleFor(ear float64) (float64, error) {
	if c.isZero() {
		return 0, errNoCurve
	}
	if !(0 < ear && ear < 1) {
		return 0, fmt.Errorf("%v is not an acceptance rate; give a number strictly between 0 and 1", ear)
	}
	if most := MaxEAR(c.walk.Noise()); ear >= most {
		return 0, fmt.Errorf("%s: no scale gives an EAR of %v, since that noise keeps it below %.4g; give a lower rate", c.name, ear, most)
	}
	logScale := c.search().logScaleFor(ear)
	scale := math.Exp(logScale)
	if !isPositiveAndFinite(scale) || !(math.Abs(c.logValues(logScale).ear-logs.Of(ear)) < searchError) {
		return 0, fmt.Errorf("%s: no scale from 1e-308 to 1e308 can be shown to give an EAR of %v; "+
			"give a less extreme rate", c.name, ear)
	}
	return scale, nil
}
