package steptest

import (
	"context"
	"math"
	"slices"
)

// An Invariance is what the steps of any sampler showed.
type Invariance struct {
	Result
	// RarestChanges is how often the coordinate that changed least did so, and Rarest is its place.
	RarestChanges int
	Rarest        Place
	// Reach is the smallest relative error in any one variance that would have been caught. It is
	// large if the sampler hardly moves, and then a pass would say nothing.
	Reach float64
}

// KeepsTarget tests whether any sampler keeps the claim's target. Each step must start from an exact
// draw of its own. Then its end has the same law as its start, so the start serves as its twin. For
// a reversible sampler the differences are symmetric, and for any other they have a mean of zero.
func KeepsTarget(ctx context.Context, c Claim) (Invariance, error) {
	in := newInquiry(ctx, c)
	t, result := in.target, Invariance{Result: Result{Steps: c.steps(), ScaleSE: math.NaN()}}
	states, p, before, after := newMoments(t.states), t.newPoint(), t.states.newScores(), t.states.newScores()
	changes, outside := make([]int, t.dim), contrast{}
	for _, s := range c.Sequences {
		for i := 0; i < s.Len() && ctx.Err() == nil; i++ {
			from, to := s.Step(i)
			if to == nil {
				continue
			}
			t.locateRecorded(p, from)
			t.states.score(before, &p.vector)
			wasOutside := p.isOutside()
			t.locateRecorded(p, to)
			t.states.score(after, &p.vector)
			states.add(after, before)
			outside.add(indicator(p.isOutside()) - indicator(wasOutside))
			result.Moves++
			for j := range changes {
				changes[j] += int(indicator(from[j] != to[j]))
			}
		}
	}
	result.Tests = adjust(append(states.stateTests(c.rounding(t.states, result.Moves)), single(outsideSupport, outside)), c.Alpha)
	result.Detectable = result.Tests.detectableInTarget(c.Alpha, 1)
	result.RarestChanges = slices.Min(changes)
	result.Rarest.Coordinate = slices.Index(changes, result.RarestChanges) + 1
	result.Reach = math.Inf(1)
	for _, square := range states.square[:t.dim] {
		result.Reach = min(result.Reach, 4*neededZ(c.Alpha/float64(len(result.Tests)*t.dim))/math.Sqrt(square.squares))
	}

	switch {
	case result.Tests.strongest(outsideSupport).Rejected:
		result.Cause = causef(WrongTarget, "The sampler leaves the target's support, in %.0f steps. Reject such proposals.", outside.sum)
	case result.Tests.Rejected():
		result.Cause = causef(WrongTarget, "The sampler does not keep to this target: after its steps %s. Check the log "+
			"density, the acceptance step with its Hastings ratio or Jacobian, and that no proposal is drawn again at a boundary.",
			c.describe(result.Tests.simplestOfTarget()))
	}
	return result, ctx.Err()
}
