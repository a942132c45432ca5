package tune

import (
	"math"
	"slices"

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

// rateIsTooLow reports whether the chain's jumps are shorter than a curve's at the same rate, by enough to matter and beyond chance.
func (m *moveRecord) rateIsTooLow(c *curve) bool {
	const matters, deviations = 1.08, 3
	highRate := min(m.rate.Value+deviations*m.rate.SE, (1+m.rate.Value)/2)
	return m.fit(highRate, (matters+deviations*m.lengthError())/c.stretch(highRate)).noise > 0
}

// sticksAtRandom reports whether some states are far harder to leave than others, and yet a state says little of those a few
// moves on. That is the mark of noise, which is drawn afresh at each move. A funnel's neck, or a change of proposal, holds the
// chain for many moves in a row.
func (m *moveRecord) sticksAtRandom() bool {
	var stays []int
	m.each(func(chain, run int) {
		starts := m.all[chain].Starts()
		stays = append(stays, int(starts[run]-starts[run-1]))
	})
	return leavingSlows(stays) > slowing && memory(stays) < longestMemory
}

const slowing, longestMemory = 1.3, 0.05

// leavingSlows compares the chance of leaving a state at each step of the shorter half of the stays, and at each step after that.
// They are equal if all states are alike. It returns a lower bound on their ratio.
func leavingSlows(stays []int) float64 {
	const deviations, reach = 3, 8 // a few very long stays, as in a warm-up, are not to decide
	median := slices.Sorted(slices.Values(stays))[len(stays)/2]
	between := func(from, to int) (chance, variance float64) {
		left, steps := 0.0, 0.0
		for _, stay := range stays {
			steps += float64(min(max(stay, from), to) - from)
			if from < stay && stay <= to {
				left++
			}
		}
		return left / steps, 1 / left
	}
	early, earlyVariance := between(0, median)
	late, lateVariance := between(median, reach*median)
	return early / late * math.Exp(-deviations*math.Sqrt(earlyVariance+lateVariance))
}

// memory is the correlation between the log of a stay and that of one some moves later, as a share of that with the next.
func memory(stays []int) float64 {
	logs := make([]float64, len(stays))
	for i, stay := range stays {
		logs[i] = math.Log(float64(stay))
	}
	floats.AddConst(-mean(logs), logs)
	const nearest, farthest = 8, 24
	sum := 0.0
	for lag := nearest; lag < farthest; lag++ {
		for i := lag; i < len(logs); i++ {
			sum += logs[i] * logs[i-lag]
		}
	}
	return sum / (farthest - nearest) / squaredNorm(logs)
}
