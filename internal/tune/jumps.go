package tune

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A chain's rate and its accepted jumps each say how long its proposal is. On an ellipse they agree. Where the rate is
// too low for the jumps, something else is rejecting them: a gap between modes, a bound, a bend, or noise.

// fit returns the walk that has a rate, and a multiple of the chain's squared jumps.
func (m *moveRecord) fit(rate, multiple float64) gaussianWalk {
	return fitWalk(rate, floats.ScaleTo(make([]float64, len(m.squares)), multiple, m.squares))
}

// showsItsJumps reports whether the chain's jumps can be held against its rate.
func (m *moveRecord) showsItsJumps() bool {
	return m.squares != nil && m.moves >= FewMoves && !m.isDrifting
}

// lengthError is the relative standard error of the squared jumps, in units of the covariance.
func (m *moveRecord) lengthError() float64 {
	jumps, radii := m.batches.mean(squaredNorms(m.ellipse.whitenJumps(m.jumps))), m.batches.mean(m.squaredRadii)
	return math.Hypot(jumps.SE/jumps.Value, radii.SE/radii.Value)
}

// rateMisleads reports whether something that an ellipse lacks is rejecting the chain's jumps.
func (m *moveRecord) rateMisleads() bool {
	if !m.showsItsJumps() {
		return false
	}
	if m.rateIsTooLow(m.theorem1) {
		return true
	}
	// Sticking is evidence in itself, so with it the rate need not be low beyond chance.
	return m.fit(m.rate.Value, 1).noise > 0 && m.sticksAtRandom()
}

// rateIsTooLow reports whether the chain's jumps are shorter than a curve's at the same rate, by enough to matter and beyond chance.
func (m *moveRecord) rateIsTooLow(c *curve) bool {
	const matters, deviations = 1.08, 3 // a smaller gap comes from a mild skew, and does no harm
	highRate := min(m.rate.Value+deviations*m.rate.SE, (1+m.rate.Value)/2)
	return m.fit(highRate, (matters+deviations*m.lengthError())/c.stretch(highRate)).noise > 0
}
