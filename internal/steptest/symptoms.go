package steptest

import (
	"fmt"
	"math"
)

// This file names a fault by the tests that it rejects. A fault in one part of a sampler also shows, more weakly, in the
// tests of others. So a symptom counts only if it is stronger than such an echo could be.

// symptoms are the strongest tests of each part.
type symptoms struct {
	// A sampler that keeps its target passes the target's tests whatever the twins' scale, so those are made at the stated
	// one. The others are made at the scale that fits best, unless they all pass there.
	stated, fitted *replay

	target, time, shape, law, pooled, changing Test
}

func newSymptoms(t trial) symptoms {
	s := symptoms{stated: t.replay, fitted: t.inquiry.replay(t.correct(t.scale.value), 0)}
	if !s.fitted.tests.Rejected() {
		s.fitted = s.stated
	}
	tests := s.fitted.tests
	s.target, s.time = s.stated.tests.strongestOfTarget(), tests.strongest(adaptation, byPeriod)
	s.shape, s.pooled, s.changing = tests.strongest(jumpVariance, jumpCorrelation), tests.strongest(jumpPooled), tests.strongest(changingShape)
	s.law = tests.strongest(jumpLength, jumpTails, jumpAlignment, acceptanceRate, uphillMoves, downhillMoves)
	return s
}

// How strong an echo can be, as a share of the evidence at its source.
const (
	targetInTime     = 0.5
	jumpsInTime      = 0.6
	jumpsInTarget    = 0.25 // where the chains have not mixed
	lawInShape       = 0.9
	uphillInDownhill = 2 // a wrong rate of all moves shows more strongly downhill, where there are more of them
)

// ofJumps is the evidence that the jumps are wrong, in their shape or their law.
func (s symptoms) ofJumps() float64 { return max(s.shape.evidence(), s.law.evidence()) }

func (s symptoms) isOffTarget() bool {
	return s.target.evidence() > jumpsInTarget*max(s.ofJumps(), s.pooled.evidence())
}

const proposalChanges = "The proposal changes as the chains run. Stop any tuning, and drop the steps before that with --warmup."

func (s symptoms) changeOverTime() account {
	switch {
	case s.time.evidence() <= max(targetInTime*s.target.evidence(), jumpsInTime*s.ofJumps()):
		return account{}
	case s.time.Kind == byPeriod:
		return accountf(proposalChanges)
	}
	return accountf("Each step depends on how the recent ones went, as when the proposal is still adapting. Stop the " +
		"tuning after a warm-up, and drop those steps with --warmup. If nothing is tuned, check that no random number is " +
		"used twice, and that no cached log density is out of date.")
}

func (s symptoms) downhillRate() account {
	downhill, uphill := s.stated.tests.strongest(downhillMoves), s.stated.tests.strongest(uphillMoves)
	onlyDownhill := downhill.evidence() > uphillInDownhill*uphill.evidence()
	moreThanTarget := downhill.evidence() > s.target.evidence() || s.stated.neverMovesInBin(steepBin)
	if !s.isOffTarget() || !onlyDownhill || !moreThanTarget {
		return account{}
	}
	return accountf("Moves to a higher density are right, but too %s of some moves to a lower one are "+
		"accepted. Accept if log(u) < new log density − old, with a fresh uniform u. If the rule is right, the target's "+
		"tails are not.", moreOrLess(downhill.Z, "many", "few"))
}

// Bins of [logRatioEdges].
const gentleBin, steepBin = 1, 3

// neverMovesInBin reports whether no recorded move goes so far downhill, where many twins do.
// Under the Metropolis rule a narrower target would only make such moves rarer.
func (r *replay) neverMovesInBin(bin int) bool {
	const many = 100
	c := r.byLogRatio[bin]
	return c.squares > many && c.sum == -c.squares
}

func (s symptoms) offTarget() account {
	if !s.isOffTarget() {
		return account{}
	}
	cause := s.stated.TargetCause(s.stated.tests.simplestOfTarget())
	return account{cause.Text, cause.Place}
}

func (s symptoms) memoryOfDirection() account {
	memory := s.fitted.tests.strongest(momentum)
	if memory.evidence() <= s.ofJumps() {
		return account{}
	}
	return accountf("A jump depends on the one before: it tends to go %s way. Draw each jump afresh.",
		moreOrLess(memory.Z, "the same", "the opposite"))
}

func (s symptoms) leaningJumps() account {
	const text = "The jumps do not lean the way that the stated proposal's would: %s. Check --proposal-cov, " +
		"the order of the columns, and that a Cholesky factor is not transposed."
	// At a scale that does not fit, every variance is off.
	exceedsLaw := s.fitted != s.stated && s.shape.evidence() > lawInShape*s.law.evidence()
	switch {
	case s.stated.target.dim > 1 && (exceedsLaw || s.fitted.tests.tellDirectionsApart()):
		return accountf(text, s.stated.describe(s.shape))
	case s.pooled.evidence() > s.ofJumps():
		return accountf(text, s.stated.describe(s.pooled))
	}
	return account{}
}

// tellDirectionsApart reports whether the jumps are off in some directions more than in others, which
// a wrong law of their lengths cannot explain.
func (tests Tests) tellDirectionsApart() bool {
	const farApart = 12 // for z-scores with the same mean
	variance, lowest, highest := tests.strongest(jumpVariance), math.Inf(1), math.Inf(-1)
	for _, c := range variance.candidates {
		if !c.Whitened {
			lowest, highest = min(lowest, c.z()), max(highest, c.z())
		}
	}
	variancesDiffer := variance.Rejected && highest-lowest > min(farApart, math.Abs(variance.Z))
	return variancesDiffer || tests.strongest(jumpCorrelation).evidence() > variance.evidence()
}

func (s symptoms) leaningChain() account {
	if s.changing.evidence() <= s.ofJumps() || s.changing.Chain == 0 {
		return account{}
	}
	return accountf("The jumps of chain %d have other means or variances than the stated proposal's. If each "+
		"chain learnt its own covariance, audit them one at a time, each with its --proposal-cov.", s.changing.Chain)
}

func (s symptoms) shapeOverTime() account {
	if s.changing.evidence() <= s.ofJumps() {
		return account{}
	}
	return accountf(proposalChanges)
}

func (s symptoms) lawOfJumps() account {
	if s.ofJumps() == 0 {
		return account{}
	}
	return accountf("The target is kept, but at no scale do the jumps follow the %s proposal: %s. Check "+
		"--proposal, and that no coordinate was left out. Every law but cube is spherical, so only gaussian has independent coordinates.",
		s.stated.Walk.Proposal(), s.stated.describe(s.fitted.tests.strongest(jumpLength, jumpTails, jumpAlignment, jumpVariance)))
}

func (tests Tests) strongestOfTarget() Test {
	return tests.strongest(StateMean, StateVariance, StateCorrelation, stateSize, stateTails, stateBins, statePooled, jumpMean)
}

// simplestOfTarget returns the simplest strong departure from the target, since a wrong mean also
// shows in the squares.
func (tests Tests) simplestOfTarget() Test {
	const nearly = 0.7 // of the strongest evidence
	strongest := tests.strongestOfTarget()
	for _, kind := range []Kind{StateMean, StateVariance, StateCorrelation, stateSize} {
		if t := tests.strongest(kind); t.evidence() > nearly*strongest.evidence() {
			return t.inCoordinates()
		}
	}
	return strongest.inCoordinates()
}

// inCoordinates moves a departure along an axis to a coordinate, if it is clear there too, as users know those by name.
func (t Test) inCoordinates() Test {
	const clearly = 4 // a z
	if t.Chief == 0 {
		return t
	}
	plain := Tests{t}.among(func(c candidate) bool { return !c.Whitened })[0]
	if math.Abs(plain.Z) < clearly {
		return t
	}
	plain.Rejected = t.Rejected
	return plain
}

// TargetCause blames the target, for what a test of the states found.
func (c Claim) TargetCause(t Test) Cause {
	advice := "Check the log density and the acceptance rule, and any Jacobian or boundary."
	switch {
	case !c.Walk.Elliptical():
	case t.Kind == StateMean || t.Kind == jumpMean || t.Pooled == Means:
		advice = "Give the target's centre with --mean, or check that the proposal is symmetric."
	case t.Kind == StateVariance || t.Kind == StateCorrelation || t.Kind == statePooled:
		advice = "Check the log density against --cov or --axes, and the order of the columns."
	}
	return Cause{WrongTarget, fmt.Sprintf("The sampler does not keep to this target: %s. %s", c.describe(t), advice), t.Place}
}
