package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/targets"
)

// ErrNoClassicalLimit is the cause of the error for a product target that meets the conditions of
// neither classical limit, or a noisy target that meets none for noise. The error says which condition fails.
var ErrNoClassicalLimit = errors.New("no classical limit applies")

// classifyProduct finds which classical limit holds for a product target, and returns the limit of its
// acceptance at scale 2μ.
func (l *Limit) classifyProduct(walks walkSequence) (acceptance, error) {
	refuse := func(format string, values ...any) (acceptance, error) {
		return acceptance{}, fmt.Errorf("%w: %s; find the optimum at the dimension that you need", ErrNoClassicalLimit, fmt.Sprintf(format, values...))
	}
	law := walks[0].Marginal()
	for _, p := range []float64{0.001, 0.3, 0.6, 0.999} {
		if law.Quantile(p) != walks[sequenceLength-1].Marginal().Quantile(p) {
			return refuse("both need one marginal density in every dimension, and this one changes with d")
		}
	}
	m := newMarginal(law)
	for _, knot := range m.knots {
		if m.jumpsWithin(knot) {
			return refuse("the density jumps at x = %.4g, so its Fisher information is infinite, but it does not jump to zero", knot)
		}
		if below, above := m.limitAt(knot, -1), m.limitAt(knot, 1); below == 0 || above == 0 {
			l.jumpHeight += below + above
		}
	}
	if l.jumpHeight > 0 {
		// So few coordinates leave the support that their count is Poisson, and only noise rejects besides.
		l.Regime, l.FisherInformation = JumpsToZero, math.Inf(1)
		logEAR := func(x float64) float64 { return math.Log(MaxEAR(l.config.Noise)) - math.Exp(x) }
		return acceptance{logEAR: logEAR, logUnitESJD: logEAR}, nil
	}
	l.FisherInformation = m.fisherInformation()
	switch {
	case math.IsInf(l.FisherInformation, 1):
		return refuse("the Fisher information is infinite, as where a density vanishes no faster than linearly, " +
			"but the density does not jump to zero")
	case !(l.FisherInformation > 0):
		return refuse("the Fisher information is infinite, or so nearly that it cannot be computed")
	}
	l.Regime, l.Smooth = FiniteInformation, m.hasBoundedCurvature()
	return onShell(l.config.Noise), nil
}

// productUnit is the scale at which 2μ is 1.
func (l *Limit) productUnit(walk *targets.Walk) float64 {
	d, meanSize, meanSquare := float64(walk.Dim()), math.Sqrt(2/math.Pi), 1.0 // of one coordinate of a unit jump
	if walk.Proposal().IsCube() {
		meanSize, meanSquare = 0.5, 1.0/3
	}
	if l.Regime == JumpsToZero {
		return 2 / (d * l.jumpHeight * meanSize)
	}
	return 1 / math.Sqrt(d*l.FisherInformation*meanSquare)
}

// leastJump is the least change of a log density, over the shortest steps, that is more than its slope and rounding.
const leastJump = 1e-5

// limitAt is the limit of the density at a knot, from below (direction −1) or from above (1).
func (m *marginal) limitAt(knot, direction float64) float64 {
	const (
		rounding, closest = 4e-15, 1e-50 // the least step that leaves a knot, relative to it and to the width
		logUnderflow      = -600         // a density this low may have been cut off by the range of a float64
	)
	step := direction * max(rounding*math.Abs(knot), closest*m.width)
	nearest, near := m.logDensity(knot+step), m.logDensity(knot+1000*step)
	// It is zero if it falls like a power of the distance, or if the support ends only by underflow.
	if near-nearest > leastJump || !(nearest+math.Log(m.width) > logUnderflow) {
		return 0
	}
	return math.Exp(nearest)
}

// jumpsWithin reports whether the density jumps at a knot, from one positive value to another.
func (m *marginal) jumpsWithin(knot float64) bool {
	below, above := m.limitAt(knot, -1), m.limitAt(knot, 1)
	return below > 0 && above > 0 && math.Abs(math.Log(above/below)) > leastJump
}

// hasBoundedCurvature reports whether the log density's second derivative seems bounded on the whole line. Near a
// kink or a zero it grows as the step of its differences shrinks, and in a light tail it grows with the distance.
func (m *marginal) hasBoundedCurvature() bool {
	const growth = 10 // a kink's is 100 over these steps, and that of |x|^2.5 is 30 over these distances
	largest := func(step float64, places ...float64) (size float64) {
		for _, x := range places {
			size = max(size, math.Abs(m.logDensity(x-step)-2*m.logDensity(x)+m.logDensity(x+step))/(step*step))
		}
		return size
	}
	places, far := slices.Concat(m.knots, m.edgesWithin(0)), 1000*(m.bulkHigh-m.bulkLow)
	bound := growth * largest(m.width/100, places...)
	return largest(m.width/10_000, places...) < bound && largest(m.width, m.mode-far, m.mode+far) < bound
}

// fisherInformation is E[(f′/f)²], or NaN if it does not settle. It is the limit of 8H²/y² as y → 0, where
// H is the Hellinger distance between the density and its shift by y. That needs no derivative, and
// holds at kinks too.
func (m *marginal) fisherInformation() float64 {
	const (
		firstHalvings = 13      // of the width; the last y then still leaves H² seven digits
		finest        = 0x1p-20 // of y: the panels close in this far on a knot
	)
	var s sequence
	for i := range s {
		y := math.Ldexp(m.width, -firstHalvings-3*i)
		edges := slices.Clone(m.edges)
		for _, knot := range m.knots { // beside a knot, the two densities may differ on the scale of y
			for step := y * finest; step < m.width; step *= 4 {
				edges = append(edges, knot-step, knot+step)
			}
		}
		s[i] = 8 * m.compareShifted(y, edges, calculus.NewGaussRule(20), func(_, _ float64) {}) / (y * y)
	}
	return s.limit()
}
