package steptest

import (
	"context"
	"math"
)

// An Invariance is what the steps of any sampler showed.
type Invariance struct {
	Result
	Coordinates []Movement
	// shortfall is how many times as many steps would settle the result's Suspect.
	shortfall float64
	// dependence says how the rows of a model are plainly not independent, or is empty.
	dependence string
}

// A Movement says how much the steps could tell of one coordinate.
type Movement struct {
	Changes          int
	MeanZ, VarianceZ float64
	// Detectable is the error that would have been caught in this coordinate's mean alone, in standard deviations.
	Detectable float64
}

// HardlyMoved reports whether even a gross error in the coordinate could have passed.
func (m Movement) HardlyMoved() bool { return !(m.Detectable <= grossMean) }

// KeepsTarget tests whether any sampler keeps the claim's target, after each step of some paths. Each path must start
// from an exact draw of its own. The claim needs no sequences.
func KeepsTarget(ctx context.Context, c Claim, paths Paths) (Invariance, error) {
	r := c.testPairs(ctx, paths, newTarget(c.Walk, c.Resolution, c.Seed))
	switch outside := r.Tests.strongest(outsideSupport); {
	case !r.Tests.Rejected():
	case paths.repeatsItself():
		r.Cause = causef(NotIndependent, "The sampler makes the same move whenever it is given the same point, so its steps "+
			"are not random. Seed the generator once, and draw new numbers for each point.")
	case outside.Rejected:
		r.Cause = causef(WrongTarget, "The sampler leaves the target's support, in %.0f steps. Reject such proposals.",
			outside.candidates[outside.largest].sum)
	default:
		r.Cause = causef(WrongTarget, "The sampler does not keep to this target: after its steps %s. %s",
			c.describe(r.Tests.simplestOfTarget()), r.Tests.adviceOnTarget(c.Alpha, paths.Length()))
	}
	return r, ctx.Err()
}

func (tests Tests) adviceOnTarget(alpha float64, pathLength int) string {
	if pathLength > 1 && !adjust(tests.among(func(c candidate) bool { return c.Step == 1 }).guarded(), alpha).Rejected() {
		return "The first step from each point looks right, so check what is kept between steps, such as a cached log " +
			"density. A small fault in every step can also take several to show."
	}
	return "Check the log density, the acceptance step with its Hastings ratio or Jacobian, and that no proposal is " +
		"drawn again at a boundary."
}

// KeepsPosterior tests a sampler for a model that is known only by simulation. Each start is a draw from the prior, and
// so an exact draw from the posterior of the data that were simulated from it. The claim needs no walk or sequences.
func KeepsPosterior(ctx context.Context, c Claim, rows Paths) (Invariance, error) {
	r := c.testPairs(ctx, rows, nil)
	r.dependence = rows.dependence()
	if r.Tests.Rejected() && r.dependence == "" {
		r.Cause = causef(WrongTarget, "The sampler does not keep to the posterior: after its steps %s. Check that the sampler "+
			"and the simulation have the same prior and likelihood, each conditional's parameters, and any Jacobian.",
			c.describe(r.Tests.simplestOfTarget()))
	}
	return r, ctx.Err()
}

// testPairs compares the starts with the states after each step in turn.
func (c Claim) testPairs(ctx context.Context, paths Paths, t *target) Invariance {
	r := Invariance{Result: Result{Steps: paths.Count(), ScaleSE: math.NaN()}}
	var symmetric Tests
	for steps := 1; steps <= paths.Length(); steps++ {
		pairs := leap{paths, steps}
		p := newPairing(pairs, paths.Dim, t, c.Resolution)
		p.run(ctx, pairs)
		tests := p.listTests(c.Resolution)
		// A path could have shown what the most telling of its steps could.
		s := p.sensitivity(tests, c.Alpha/float64(paths.Length()))
		if d := s.detectable(); steps == 1 || d.Weakness < r.Detectable.Weakness {
			r.Detectable, r.Moves, r.Coordinates = d, p.moves, p.movements(s)
		}
		if paths.Length() > 1 {
			tests.setStep(steps)
		}
		symmetric = symmetric.joined(tests)
		if ctx.Err() != nil {
			break
		}
	}
	symmetric = adjust(symmetric, c.Alpha)
	r.Tests = adjust(symmetric.guarded(), c.Alpha)
	if r.Tests.Rejected() {
		r.Picture = func(ctx context.Context) Picture { return c.picturePairs(ctx, paths, t, r.Tests) }
	} else {
		r.Suspect, r.shortfall = c.unconfirmedDrift(symmetric)
	}
	return r
}

func (c Claim) picturePairs(ctx context.Context, paths Paths, t *target, tests Tests) Picture {
	strongest := tests.strongest().inCoordinates()
	picture := Picture{Finding: c.describe(strongest), Z: strongest.Z}
	if !strongest.isOfOneScore() {
		picture.drawGrowth(tests, c.Alpha, paths.Count(), func(share float64) Tests {
			return c.testPairs(ctx, paths.first(int(share*float64(paths.Count()))), t).Tests
		})
		return picture
	}
	pairs := leap{paths, max(strongest.Step, 1)}
	p := newPairing(pairs, paths.Dim, t, c.Resolution)
	var e excess
	p.eachMove(ctx, pairs, func(_, _ []float64, before, after *scores, _ float64) {
		e.add(p.scoreAt(strongest.Place, after), p.scoreAt(strongest.Place, before))
	})
	picture.Quantity = c.quantityAt(strongest.Place, c.sizeOfState())
	e.draw(&picture, paths.Count(), 0, 1)
	return picture
}

// unconfirmedDrift describes a departure that would fail a reversible sampler, and says how many times as many steps
// would fail any other.
func (c Claim) unconfirmedDrift(symmetric Tests) (text string, shortfall float64) {
	const leastDrift = 1 // in scores, over all the steps. Rounding can give less.
	drifts := adjust(symmetric.among(func(c candidate) bool { return math.Abs(c.sum) >= leastDrift }), c.Alpha)
	if !symmetric.Rejected() || !drifts.Rejected() {
		return "", 0
	}
	ratio := neededZ(c.Alpha/float64(symmetric.contrasts())) / drifts.guarded().strongest().Z
	return c.describe(drifts.simplestOfTarget()), ratio * ratio
}

func (p *pairing) sensitivity(tests Tests, alpha float64) sensitivity {
	s := sensitivity{tests: tests, alpha: alpha, layout: p.layout, share: 1, guarded: true}
	if p.target != nil {
		s.sizeVaries = p.target.sizeVaries()
		return s
	}
	// The user's columns may include data, which never move, and indicators, which have no variance of their own.
	s.cannotBeOff = func(kind Kind, c candidate) bool {
		isIndicator := p.tables[p.entryAt(c.Place)].distinct <= 2
		return c.squares == 0 || kind == StateVariance && isIndicator
	}
	return s
}

func (p *pairing) movements(s sensitivity) []Movement {
	all := make([]Movement, p.dim)
	means := s.tests.strongest(StateMean)
	for i := range all {
		all[i] = Movement{
			Changes: p.changes[i], MeanZ: p.states.mean[i].guardedZ(scoreSpan), VarianceZ: p.states.square[i].guardedZ(squareSpan),
			Detectable: s.tilt(means, means.candidates[i]),
		}
	}
	return all
}
