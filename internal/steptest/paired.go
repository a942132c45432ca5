package steptest

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// This file compares the starts of some steps with their ends. If each start is an exact draw of its own, and the
// sampler keeps the target, the two have the same law. So the start serves as the twin of the end, and no more need
// be known of the sampler or the target. The differences have a mean of zero, but are symmetric only if the sampler is
// reversible. So the scores are bounded, and a sampler is judged by [contrast.guardedZ].

// A pairing scores the starts and ends of some steps by their ranks, and contrasts them.
type pairing struct {
	target *target // nil for a model of the user's own
	layout
	tables []*rankTable // by entry
	at     *point

	states  *moments
	bins    []excess // by coordinate
	outside contrast
	moves   int
	changes []int // by coordinate
}

// newPairing takes the axes and the ranks from a sample of the steps. Starts and ends count alike in that.
func newPairing(steps Sequence, dim int, t *target, resolution []float64) *pairing {
	p := &pairing{
		target: t, layout: layout{dim: dim}, at: newPoint(dim), bins: make([]excess, dim), changes: make([]int, dim),
	}
	var sample []*point
	var states, jumps [][]float64
	for i := range evenlySpaced(steps.Len(), sampleSize(dim)/2) {
		start, end := newPoint(dim), newPoint(dim)
		from, to := steps.Step(i)
		p.locate(start, from)
		if to == nil {
			p.locate(end, from)
		} else {
			p.locate(end, to)
			jumps = append(jumps, floats.SubTo(make([]float64, dim), end.white, start.white))
		}
		sample, states = append(sample, start, end), append(states, start.white, end.white)
	}
	p.axes = findAxes(states, jumps)
	p.whitened = p.axes != nil || t != nil && t.states.whitened
	for i := 0; i < len(sample) && p.axes != nil; i++ {
		p.axes.turn(sample[i].white)
	}

	values := make([]float64, len(sample))
	for entry := range p.entries() {
		for i, x := range sample {
			values[i] = x.entry(entry)
		}
		unit := 0.0
		if entry < len(resolution) {
			unit = resolution[entry]
		}
		p.tables = append(p.tables, newRankTable(values, unit))
	}
	p.states = newMoments(p.layout)
	p.states.products.keepCubes()
	return p
}

func (p *pairing) locate(dst *point, x []float64) {
	if p.target == nil {
		copy(dst.x, x)
		copy(dst.white, x)
	} else {
		p.target.locateRecorded(dst, x)
	}
	if p.axes != nil {
		p.axes.turn(dst.white)
	}
}

// score reports whether the state is outside the target's support.
func (p *pairing) score(dst *scores, x []float64) (isOutside bool) {
	p.locate(p.at, x)
	dst.present = 1
	for entry, table := range p.tables {
		dst.setScore(entry, table.score(p.at.entry(entry)))
	}
	if p.target == nil { // with no density, the size is that of the scores
		dim, size := float64(p.dim), length(dst.values[:p.dim])
		dst.setScore(p.dim, math.Sqrt2*(size-math.Sqrt(dim)))
	}
	return p.at.isOutside()
}

// eachMove visits the scores at both ends of each step that moved, and its change in being outside the support.
func (p *pairing) eachMove(ctx context.Context, steps Sequence, visit func(from, to []float64, before, after *scores, leaves float64)) {
	before, after := p.newScores(), p.newScores()
	for i := 0; i < steps.Len() && !hasEnded(ctx, i); i++ {
		from, to := steps.Step(i)
		if to == nil {
			continue
		}
		leaves := indicator(p.score(after, to)) - indicator(p.score(before, from))
		visit(from, to, before, after, leaves)
	}
}

func (p *pairing) run(ctx context.Context, steps Sequence) {
	p.eachMove(ctx, steps, func(from, to []float64, before, after *scores, leaves float64) {
		p.outside.add(leaves)
		p.states.add(after, before)
		p.moves++
		for j := range p.bins {
			if from[j] != to[j] {
				p.changes[j]++
			}
			p.bins[j].add(after.values[j], before.values[j])
		}
	})
}

// listTests returns tests that take the differences as symmetric.
func (p *pairing) listTests(resolution []float64) Tests {
	r := p.rounding(resolution)
	var bins []candidate
	for i := 0; i < p.dim && r.allowsCountOf(tailShares[1]); i++ { // about the share of an outer bin
		for _, c := range p.bins[i] {
			bins = append(bins, candidate{contrast: c, Place: p.place(i)})
		}
	}
	tests := append(p.states.stateTests(r), newTest(stateBins, bins...))
	if p.target != nil {
		tests = append(tests, single(outsideSupport, p.outside))
	}
	return tests
}

// rounding takes each coordinate's spread from its highest density, which a skewed one has at an end.
func (p *pairing) rounding(resolution []float64) (r rounding) {
	for i, unit := range resolution {
		r = max(r, rounding(unit*p.tables[i].steepness()*math.Sqrt(float64(p.moves))))
	}
	return r
}
