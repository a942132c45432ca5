package steptest

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// This file has the faults that leave a sign of their own.

func (r *replay) neverMoves() account {
	if r.moves > 0 {
		return account{}
	}
	return accountf("The sampler never moves, where a correct one moved %s times. Check that the new state "+
		"is the one returned, and that the log density is not NaN.", show.Thousands(r.twinMoves))
}

func (r *replay) movesSomeCoordinates() account {
	// A move may change a little more than one coordinate if rows are missing, or less than all if they are rounded.
	const aboutOne, nearlyAll = 1.1, 0.9
	switch dim, changes := float64(r.target.dim), float64(r.changes)/float64(r.moves); {
	case dim > 1 && changes < aboutOne:
		return accountf("One coordinate is updated at a time. A random walk Metropolis step moves them all. " +
			"To test such a sampler, use --any-sampler.")
	case changes < nearlyAll*dim:
		return accountf("Some coordinates stay put while others move, where a random walk Metropolis step " +
			"moves them all. If they are updated in turn, use --any-sampler.")
	}
	return account{}
}

func (r *replay) hasAStuckChain() account {
	const farLonger = 30 // than the other stays. At a wrong scale every one is long.
	stay := r.history.longest
	usualStay := float64(r.twinMoves-stay.twinMoves) / float64(r.moves)
	if !r.tests.strongest(longestStay).Rejected || float64(stay.twinMoves) <= farLonger*usualStay {
		return account{}
	}
	return accountf("Chain %d is stuck from draw %s: it stays put while a correct sampler moved %s times. "+
		"Check its start, and for a log density that is NaN or out of date.",
		stay.sequence+1, show.Thousands(stay.since+1), show.Thousands(stay.twinMoves))
}

func (r *replay) sharesRandomNumbers() account {
	switch shared := r.tests.strongest(sharedJumps, sharedAcceptances); {
	case shared.Rejected && shared.Z > 0:
		return accountf("The chains share random numbers: they make the same %s at the same steps. Give each "+
			"its own. Known cases: emcee 3.1.4's GaussianMove with a full covariance matrix, and MCMCmetrop1R without its "+
			"seed argument.", map[Kind]string{sharedJumps: "jumps", sharedAcceptances: "decisions to accept"}[shared.Kind])
	case shared.Rejected && shared.Kind == r.tests.strongest().Kind:
		return accountf("The chains share random numbers: their steps mirror each other. Give each its own.")
	}
	return account{}
}

func (r *replay) repeatsJumps() account {
	if !r.tests.strongest(repeatedJumps).Rejected {
		return account{}
	}
	return accountf("The same jumps come again: about %s of the %s moves repeat an earlier one. The "+
		"generator is reseeded as it runs, several steps share one draw, the jumps take only a few values, or a chain is there twice.",
		show.Thousands(int(r.repeats.sum)), show.Thousands(r.moves))
}

// straysAfterFirstSteps finds a density that is out of date, which upsets the acceptance rule and so the target.
func (r *replay) straysAfterFirstSteps() account {
	const ofStrongest = 0.25 // a proposal that is tuned hardly shows in the states
	if r.tests.strongestOfTarget().evidence() < ofStrongest*r.tests.strongest().evidence() || !r.onlyLaterStepsAreOff() {
		return account{}
	}
	return accountf("The first step from each point is right, and the later ones leave the target. Something that is kept " +
		"between steps is out of date, most likely a cached log density. Replace it when a proposal is accepted, and only then.")
}

// changesAfterFirstSteps leaves jumps that remember the last one to [symptoms.memoryOfDirection].
func (r *replay) changesAfterFirstSteps() account {
	if r.tests.strongest().Kind == momentum || !r.onlyLaterStepsAreOff() {
		return account{}
	}
	return accountf("The first step from each point is right, and the later ones are not, though they keep to the target. " +
		"Stop any tuning of the proposal, and check what else is kept between steps.")
}

// onlyLaterStepsAreOff reports whether the steps are paths whose first steps pass, and would show the fault if they had it.
func (r *replay) onlyLaterStepsAreOff() bool {
	paths, arePaths := r.Sequences[0].(Paths)
	if !arePaths || paths.Length() == 1 {
		return false
	}
	found := r.tests.strongest()
	ifInEveryStep := found.evidence() / math.Sqrt(float64(paths.Length()))
	if ifInEveryStep < clearZ {
		return false
	}
	first := r.inquiry
	first.Sequences = []Sequence{leap{paths, 1}}
	m := r.model
	if r.Scale == 0 {
		m = m.at(first.fitScale(m).value)
	}
	const wellShort = 0.6
	samePlace := first.replay(m, 0).tests.among(func(c candidate) bool { return c.Place == found.Place })
	return math.Abs(samePlace.strongest(found.Kind).Z) < wellShort*ifInEveryStep && first.explains(m)
}
