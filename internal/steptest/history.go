package steptest

import "github.com/rwmsim/rwmsim/internal/numeric/slice"

// history tests that a step depends only on the state that it starts from: not on the time, the chain,
// or the steps before it.
type history struct {
	// adaptation asks whether a recent excess of moves, or of long jumps, predicts the next step.
	adaptation [len(horizons) - 1]struct{ afterMoves, afterLength rateAndLength }
	momentum   contrast // whether a jump keeps the direction of the last one
	byPeriod   [periods]rateAndLength
	bySequence []rateAndLength
	// These find means and variances of the jumps that are off in one chain, or differently in each period.
	shapeBySequence []jumpLearners
	shapeByPeriod   jumpLearners
	period          int // of the first sequence, which tells shapeByPeriod when to forget
	longest         stay
}

// horizons are how many steps the moving averages of the past span.
var horizons = [...]float64{1, 8, 64, 512, 4096}

// periods is the number of equal parts into which each sequence is cut.
const periods = 16

// rateAndLength contrasts the two things that a scale changes.
type rateAndLength struct{ rate, length contrast }

func (c *rateAndLength) add(moved, length float64) {
	c.rate.add(moved)
	c.length.add(length)
}

func (c rateAndLength) at(place Place) []candidate {
	return []candidate{{contrast: c.rate, Place: place}, {contrast: c.length, Place: place}}
}

// jumpLearners pool the differences in the jumps' coordinates and in their squares.
type jumpLearners struct{ means, squares learner }

func (l *jumpLearners) add(jumps *moments) {
	l.means.add(jumps.uncorrelated(jumps.meanGaps))
	l.squares.add(jumps.uncorrelated(jumps.squareGaps))
}

func (l *jumpLearners) at(place Place) []candidate {
	return []candidate{{contrast: l.means.contrast, Place: place}, {contrast: l.squares.contrast, Place: place}}
}

// A stay is a run of rejections.
type stay struct {
	sequence, since int
	twinMoves       int // during it
}

// past summarises the recorded steps of one sequence so far.
type past struct {
	moved, length [len(horizons)]float64 // moving averages
	direction     []float64              // of the last move
	stay          stay
}

func (p *past) remember(t int, recorded *step) {
	moved, length, evenWeight := recorded.moved(), recorded.length(), 1/float64(t+1)
	for k, horizon := range horizons {
		weight := 1 / horizon
		if weight < evenWeight { // a plain mean, until there are enough steps
			weight = evenWeight
		}
		p.moved[k] += weight * (moved - p.moved[k])
		p.length[k] += weight * (length - p.length[k])
	}
	if moved != 0 {
		copy(p.direction, recorded.direction)
		p.stay = stay{since: t + 1}
	}
}

// compare takes in a step that jumps has just taken in.
func (h *history) compare(w *walker, t int, recorded, twin *step, jumps *moments) {
	const longRun = len(horizons) - 1
	p, moved, length := &w.past, recorded.moved()-twin.moved(), recorded.length()-twin.length()
	for k := range h.adaptation {
		// Measuring from the long-run average keeps a constant fault, such as a wrong scale, out of this test.
		excessMoves, excessLength := p.moved[k]-p.moved[longRun], p.length[k]-p.length[longRun]
		h.adaptation[k].afterMoves.add(excessMoves*moved, excessMoves*length)
		h.adaptation[k].afterLength.add(excessLength*moved, excessLength*length)
	}
	h.momentum.add(slice.Dot(recorded.direction, p.direction) - slice.Dot(twin.direction, p.direction))
	h.byPeriod[t*periods/w.Len()].add(moved, length)
	h.bySequence[w.index].add(moved, length)
	if period := t * periods / w.Len(); w.index == 0 && period != h.period {
		h.period = period
		h.shapeByPeriod.means.forget()
		h.shapeByPeriod.squares.forget()
	}
	h.shapeByPeriod.add(jumps)
	if len(h.bySequence) > 1 {
		h.shapeBySequence[w.index].add(jumps)
	}
	if moved < 0 {
		p.stay.twinMoves++
		if p.stay.twinMoves > h.longest.twinMoves {
			h.longest = stay{w.index, p.stay.since, p.stay.twinMoves}
		}
	}
}

func (h *history) adaptations() (list []candidate) {
	for _, a := range h.adaptation {
		list = append(append(list, a.afterMoves.at(Place{})...), a.afterLength.at(Place{})...)
	}
	return list
}

func (h *history) periods() (list []candidate) {
	for _, c := range h.byPeriod {
		list = append(list, c.at(Place{})...)
	}
	return list
}

func (h *history) sequences() (list []candidate) {
	for i, c := range h.bySequence {
		list = append(list, c.at(Place{Chain: i + 1})...)
	}
	return list
}

func (h *history) shapes() []candidate {
	list := h.shapeByPeriod.at(Place{})
	if len(h.shapeBySequence) == 1 { // the tests of all the steps cover it
		return list
	}
	for i := range h.shapeBySequence {
		list = append(list, h.shapeBySequence[i].at(Place{Chain: i + 1})...)
	}
	return list
}
