package steptest

import (
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A Cause is the fault that best explains a failure. It is a guess, and has no error rate.
type Cause struct {
	Fault Fault
	Text  string
	Place Place // where the target is off, if the text names a coordinate
}

// A Fault names a kind of mistake, for scripts.
type Fault string

// The faults that can be told apart.
const (
	Adapting          Fault = "adapting"
	AlwaysAccepts     Fault = "always-accepts"
	DroppedRejections Fault = "dropped-rejections"
	NotIndependent    Fault = "not-independent"
	OneCoordinate     Fault = "one-coordinate-at-a-time"
	Redraws           Fault = "redraws"
	StuckChain        Fault = "stuck-chain"
	Thinning          Fault = "thinning"
	Variance          Fault = "variance-for-deviation"
	WrongAcceptance   Fault = "wrong-acceptance"
	WrongProposal     Fault = "wrong-proposal"
	WrongScale        Fault = "wrong-scale"
	WrongShape        Fault = "wrong-shape"
	WrongTarget       Fault = "wrong-target"
	Unknown           Fault = "unknown"
)

// IsOfScale reports whether the fault is one that another scale would mend.
func (f Fault) IsOfScale() bool { return f == WrongScale || f == Variance }

func causef(fault Fault, format string, args ...any) Cause {
	return Cause{Fault: fault, Text: fmt.Sprintf(format, args...)}
}

// likelyCause looks first for a fault with a sign of its own, then for a faulty model that passes
// every test, and last at which tests are the most strongly rejected.
func (in inquiry) likelyCause(r *replay) Cause {
	if cause := in.plainCause(r); cause.Fault != "" {
		return cause
	}
	in, r = in.enoughToFail(r)
	scale := in.fitScale(r.model)
	if cause := in.modelledCause(r, scale); cause.Fault != "" {
		return cause
	}
	return in.strongestCause(r, in.replay(in.correct(scale.value), 0))
}

// enoughToFail cuts long sequences down to a start that clearly fails, since many models will be tried.
func (in inquiry) enoughToFail(whole *replay) (inquiry, *replay) {
	const clearly = 20
	for share := 150_000 / float64(in.steps()); share < 0.5; share *= 4 {
		start := in.part(0, share)
		if r := start.replay(whole.model, 0); r.tests.strongest().evidence() > clearly && !whole.startsDifferently() {
			return start, r
		}
	}
	return in, whole
}

// startsDifferently reports whether one period stands out more than the steps as a whole do.
func (r *replay) startsDifferently() bool { return r.tests.strongest().Kind == byPeriod }

func (in inquiry) plainCause(r *replay) Cause {
	dim, changesAMove := float64(in.target.dim), float64(r.changes)/float64(r.moves)
	stay := r.history.longest
	// At a wrong scale every stay is long. A stuck chain has one that is far longer than the others.
	isStuck := r.tests.strongest(longestStay).Rejected &&
		(r.moves == 0 || float64(stay.twinMoves) > 30*float64(r.twinMoves-stay.twinMoves)/float64(r.moves))
	switch shared := r.tests.strongest(sharedJumps, sharedAcceptances); {
	case r.moves == 0:
		return causef(StuckChain, "The sampler never moves, where a correct one moved %s times. Check that the new state "+
			"is the one returned, and that the log density is not NaN.", show.Thousands(r.twinMoves))
	case dim > 1 && changesAMove < 1.1:
		return causef(OneCoordinate, "One coordinate is updated at a time. A random walk Metropolis step moves them all. "+
			"To test such a sampler, use --any-sampler.")
	case changesAMove < 0.9*dim:
		return causef(OneCoordinate, "Some coordinates stay put while others move, where a random walk Metropolis step "+
			"moves them all. If they are updated in turn, use --any-sampler.")
	case isStuck:
		return causef(StuckChain, "Chain %d is stuck from draw %s: it stays put while a correct sampler moved %s times. "+
			"Check its start, and for a log density that is NaN or out of date.",
			stay.sequence+1, show.Thousands(stay.since+1), show.Thousands(stay.twinMoves))
	case shared.Rejected && shared.Z > 0:
		return causef(NotIndependent, "The chains share random numbers: they make the same %s at the same steps. Give each "+
			"its own. Known cases: emcee 3.1.4's GaussianMove with a full covariance matrix, and MCMCmetrop1R without its "+
			"seed argument.", map[Kind]string{sharedJumps: "jumps", sharedAcceptances: "decisions to accept"}[shared.Kind])
	case shared.Rejected && shared.Kind == r.tests.strongest().Kind:
		return causef(NotIndependent, "The chains share random numbers: their steps mirror each other. Give each its own.")
	case r.tests.strongest(repeatedJumps).Rejected:
		return causef(NotIndependent, "The same jumps come again: about %s of the %s moves repeat an earlier one. The "+
			"generator is reseeded as it runs, several steps share one draw, the jumps take only a few values, or a chain is there twice.",
			show.Thousands(int(r.repeats.sum)), show.Thousands(r.moves))
	}
	return Cause{}
}

// strongestCause names the kind of fault from the tests at the stated scale and at the one that fits best.
func (in inquiry) strongestCause(stated, fitted *replay) Cause {
	// A sampler that keeps its target has jumps with a mean of zero, and passes the target's tests
	// whatever the twins' scale.
	target := stated.tests.strongestOfTarget()
	downhill, uphill := stated.tests.strongest(downhillMoves), stated.tests.strongest(uphillMoves)
	if !fitted.tests.Rejected() {
		fitted = stated
	}
	time := fitted.tests.strongest(adaptation, byPeriod)
	shape := fitted.tests.strongest(jumpVariance, jumpCorrelation)
	law := fitted.tests.strongest(jumpLength, jumpTails, jumpAlignment, acceptanceRate, uphillMoves, downhillMoves)
	memory, pooled, changing := fitted.tests.strongest(momentum), fitted.tests.strongest(jumpPooled), fitted.tests.strongest(changingShape)
	ofJumps := max(shape.evidence(), law.evidence())
	isOffTarget := target.evidence() > max(ofJumps, pooled.evidence())/4 // wrong jumps show a little in the states of chains that have not mixed

	switch {
	case time.evidence() > max(target.evidence()/2, ofJumps*0.6):
		return in.adaptingCause(time)
	case isOffTarget && downhill.evidence() > 2*uphill.evidence() && (downhill.evidence() > target.evidence() || stated.neverMovesInBin(steepBin)):
		return causef(WrongAcceptance, "Moves to a higher density are right, but too %s of some moves to a lower one are "+
			"accepted. Accept if log(u) < new log density − old, with a fresh uniform u. If the rule is right, the target's "+
			"tails are not.", moreOrLess(downhill.Z, "many", "few"))
	case isOffTarget:
		return in.TargetCause(stated.tests.simplestOfTarget())
	case memory.evidence() > ofJumps:
		return causef(NotIndependent, "A jump depends on the one before: it tends to go %s way. Draw each jump afresh.",
			moreOrLess(memory.Z, "the same", "the opposite"))
	case in.target.dim > 1 && (shape.evidence() > 0.9*law.evidence() && fitted != stated || fitted.tests.tellDirectionsApart()):
		return in.shapeCause(shape)
	case pooled.evidence() > ofJumps:
		return in.shapeCause(pooled)
	case changing.evidence() > ofJumps && changing.Chain > 0:
		return causef(WrongShape, "The jumps of chain %d have other means or variances than the stated proposal's. If each "+
			"chain learnt its own covariance, audit them one at a time, each with its --proposal-cov.", changing.Chain)
	case changing.evidence() > ofJumps:
		return in.adaptingCause(changing)
	case ofJumps > 0:
		return causef(WrongProposal, "The target is kept, but at no scale do the jumps follow the %s proposal: %s. Check "+
			"--proposal, and that no coordinate was left out. Every law but cube is spherical, so only gaussian has independent coordinates.",
			in.Walk.Proposal(), in.describe(fitted.tests.strongest(jumpLength, jumpTails, jumpAlignment, jumpVariance)))
	}
	return causef(Unknown, "No known fault explains the steps, but %s.", in.describe(stated.tests.strongest()))
}

func (in inquiry) shapeCause(t Test) Cause {
	return causef(WrongShape, "The jumps do not lean the way that the stated proposal's would: %s. Check --proposal-cov, "+
		"the order of the columns, and that a Cholesky factor is not transposed.", in.describe(t))
}

// Bins of [logRatioEdges].
const gentleBin, steepBin = 1, 3

// neverMovesInBin reports whether no recorded move goes so far downhill, where many twins do.
// Under the Metropolis rule a narrower target would only make such moves rarer.
func (r *replay) neverMovesInBin(bin int) bool {
	c := r.byLogRatio[bin]
	return c.squares > 100 && c.sum == -c.squares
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
	return variance.Rejected && highest-lowest > min(farApart, math.Abs(variance.Z)) || tests.strongest(jumpCorrelation).evidence() > variance.evidence()
}

func (in inquiry) adaptingCause(t Test) Cause {
	if t.Kind != adaptation {
		return causef(Adapting, "The proposal changes as the chains run. Stop any tuning, and drop the steps before that with --warmup.")
	}
	return causef(Adapting, "Each step depends on how the recent ones went, as when the proposal is still adapting. Stop the "+
		"tuning after a warm-up, and drop those steps with --warmup. If nothing is tuned, check that no random number is used twice.")
}

func (tests Tests) strongestOfTarget() Test {
	return tests.strongest(StateMean, StateVariance, StateCorrelation, stateSize, stateTails, statePooled, jumpMean)
}

// simplestOfTarget returns the simplest strong departure from the target, since a wrong mean also
// shows in the squares.
func (tests Tests) simplestOfTarget() Test {
	strongest := tests.strongestOfTarget()
	for _, kind := range []Kind{StateMean, StateVariance, StateCorrelation, stateSize} {
		if t := tests.strongest(kind); t.evidence() > 0.7*strongest.evidence() {
			return t
		}
	}
	return strongest
}

// TargetCause blames the target, for what a test of the states found.
func (c Claim) TargetCause(t Test) Cause {
	advice := "Check the log density and the acceptance rule, and any Jacobian or boundary."
	switch {
	case !c.Walk.Elliptical():
	case t.Kind == StateMean || t.Kind == jumpMean || t.Pooled == "means":
		advice = "Give the target's centre with --mean, or check that the proposal is symmetric."
	case t.Kind == StateVariance || t.Kind == StateCorrelation || t.Kind == statePooled:
		advice = "Check the log density against --cov or --axes, and the order of the columns."
	}
	return Cause{WrongTarget, fmt.Sprintf("The sampler does not keep to this target: %s. %s", c.describe(t), advice), t.Place}
}
