package steptest

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/rwmsim/rwmsim/targets"
)

// This file explains a failure by giving the twins a known fault. If the steps then pass every test,
// that fault is the likely cause.

// A trial is a failed replay, against which faulty models are tried.
type trial struct {
	*replay
	scale estimate // that fits a correct sampler best
	// onlyScaleIsOff reports whether the steps pass at that scale, and it is not the stated one.
	onlyScaleIsOff func() bool
}

func newTrial(failed *replay) trial {
	t := trial{replay: enoughToFail(failed)}
	t.scale = t.fitScale(t.model)
	t.onlyScaleIsOff = sync.OnceValue(func() bool {
		return t.Scale > 0 && t.scale.differsFrom(t.Scale) && t.explains(t.correct(t.scale.value))
	})
	return t
}

// enoughToFail cuts long sequences down to a start that clearly fails, since many models will be tried.
func enoughToFail(whole *replay) *replay {
	const fewestSteps, clearly = 150_000, 20 // the second is a z
	// If one period stands out more than the steps as a whole do, the start is no sample of them.
	if whole.tests.strongest().Kind == byPeriod {
		return whole
	}
	for share := fewestSteps / float64(whole.steps()); share < 0.5; share *= 4 {
		if r := whole.part(0, share).replay(whole.model, 0); r.tests.strongest().evidence() > clearly {
			return r
		}
	}
	return whole
}

// explains reports whether the steps pass against a model. Most models are ruled out by a few steps.
func (in inquiry) explains(m model) bool {
	const worthARoughLook = 0.25 // the largest share of the steps that saves much time
	in.Alpha = 1e-4              // the same whatever the audit's level, and lenient, as parameters are fitted
	share := float64(roughSample) / float64(in.steps())
	if share < worthARoughLook && in.part(0, share).replay(m, 0).tests.Rejected() {
		return false
	}
	return !in.replay(m, 0).tests.Rejected()
}

// explainsAtSomeScale is explains at the stated scale, or at the best one if none is stated.
func (in inquiry) explainsAtSomeScale(m model) bool {
	if in.Scale == 0 {
		m = m.at(in.fitScale(m).value)
	}
	return in.explains(m)
}

func (t trial) isOffInAFewDirections() bool {
	inAFew := t.tests.strongest(StateVariance, StateCorrelation, statePooled, jumpVariance, jumpCorrelation, jumpPooled)
	inAll := t.tests.strongest(acceptanceRate, exactRate, jumpLength, stateSize, jumpTails, byPeriod, byChain)
	return inAFew.Rejected && !inAll.Rejected
}

// fitsAnotherScale excludes a wrong law of jumps that is so slight that it passes at another scale. That turns
// the jumps, as a wrong scale hardly does.
func (t trial) fitsAnotherScale() bool {
	const ofStrongest = 1.0 / 3
	areTurned := math.Abs(t.tests.strongest(jumpAlignment).Z) > max(clearZ, ofStrongest*t.tests.strongest().evidence())
	return t.onlyScaleIsOff() && !areTurned
}

func (t trial) varianceForDeviation() account {
	const text = "A variance was given for a deviation: the steps fit a scale of %.4g, the %s of --scale. %s"
	switch root, square := math.Sqrt(t.Scale), t.Scale*t.Scale; {
	case !t.fitsAnotherScale():
	case !t.scale.differsFrom(root):
		return accountf(text, root, "square root", "The sampler takes a variance, and --scale is a standard deviation.")
	case !t.scale.differsFrom(square):
		return accountf(text, square, "square", "The sampler takes a standard deviation, and was given a variance.")
	}
	return account{}
}

func (t trial) anotherScale() account {
	if !t.fitsAnotherScale() {
		return account{}
	}
	return accountf("The scale is not the stated one: the steps are those of a correct sampler at a scale of about %.3g, "+
		"which is %.3g times as large. If the sampler tunes its scale, leave out --scale.", t.scale.value, t.scale.value/t.Scale)
}

func (t trial) scaleForEachChain() account {
	const ofStrongest = 0.8
	worst := t.tests.strongest(byChain)
	oneStandsOut := worst.evidence() >= ofStrongest*t.tests.strongest().evidence()
	canFitEach := t.Scale > 0 && len(t.Sequences) <= mostScales // with no stated scale, that has been tried
	if !canFitEach || !oneStandsOut || t.onlyScaleIsOff() {
		return account{}
	}
	each, se := t.fitEachScale()
	largest := estimate{slices.Max(each.scales), 2 * se} // twice, as it is compared with another estimate, and both are extremes
	if !largest.differsFrom(slices.Min(each.scales)) || !t.explains(each) {
		return account{}
	}
	return accountf("The chains have different scales: that of chain %d is about %.3g. If each tuned its own, "+
		"leave out --scale.", worst.Chain, each.scales[worst.Chain-1])
}

// redrawing comes before dropping rejections, which is the same thing on a flat target.
func (t trial) redrawing() account {
	redraws := t.model
	redraws.redraws = true
	if !t.hasBoundary(t.model) || !t.explainsAtSomeScale(redraws) {
		return account{}
	}
	return accountf("A proposal outside the support is drawn again, which starves the edges of the target. " +
		"Reject it, and write the old state again.")
}

// hasBoundary reports whether a model's proposals ever leave the support.
func (in inquiry) hasBoundary(m model) bool {
	twins := in.newTwinMaker(m, "boundary", 0)
	return slices.ContainsFunc(in.target.draws, func(from *point) bool {
		return twins.step(0, from) == nil && twins.proposed.isOutside()
	})
}

func (r *replay) moveRate() float64 { return float64(r.moves) / float64(r.steps()) }

// neverRejects allows for a few moves that are lost in rounding.
func (r *replay) neverRejects() bool { return r.moveRate() > 0.999 }

func (t trial) alwaysAccepting() account {
	// Once the states have strayed so far that half of all proposals go uphill, no twin is like them.
	const outwardAMove = 0.3 // in z, for each root of a move
	if !t.neverRejects() {
		return account{}
	}
	hasStrayed := t.tests.strongest(stateSize).Z > outwardAMove*math.Sqrt(float64(t.moves))
	if !hasStrayed && !t.explainsAtSomeScale(t.model.withRule(acceptAll)) {
		return account{}
	}
	return accountf("Every proposal is accepted, however far downhill. Check the sign and the logs in the " +
		"acceptance rule, and that the old state is not overwritten by the proposal.")
}

func (t trial) droppedRejections() account {
	retries := t.model
	retries.retries = true
	if !t.neverRejects() || !t.explainsAtSomeScale(retries) {
		return account{}
	}
	return accountf("Rejections were dropped: no state repeats, and the jumps are those of accepted " +
		"proposals. After a rejection, write the same state again, and do not propose until one is accepted. If a file " +
		"holds each state once, with a count, name that column with --weights.")
}

// mayAcceptTooSeldom is lenient, as it only saves trying a model.
func (r *replay) mayAcceptTooSeldom() bool { return r.acceptance.z() <= -2 }

func (t trial) barkersRule() account {
	barker := t.model.withRule(func(logRatio float64) float64 { return -math.Log1p(math.Exp(-logRatio)) })
	if !t.mayAcceptTooSeldom() || !t.explainsAtSomeScale(barker) {
		return account{}
	}
	return accountf("The steps fit Barker's rule, which accepts with chance r/(1 + r) for a density " +
		"ratio r. It keeps the target, but moves less often than Metropolis's min(1, r).")
}

func (t trial) lostAcceptances() account {
	if !t.mayAcceptTooSeldom() {
		return account{}
	}
	lazy := func(factor float64) model {
		return t.model.withRule(func(logRatio float64) float64 { return min(logRatio, 0) + math.Log(factor) })
	}
	const firstGuess = 0.7
	factor := t.fit(lazy, firstGuess)
	if factor.value >= 1 || !factor.differsFrom(1) || !t.explains(lazy(factor.value)) {
		return account{}
	}
	return accountf("Proposals are accepted only %.2g times as often as they should be, even those to a "+
		"higher density. Check the acceptance rule, and that no row is written twice.", factor.value)
}

func (t trial) temperature() account {
	// One wrong variance among many can pass for a slightly wrong power, so the overall width must be what is most off.
	off := t.tests.strongest(StateMean, StateVariance, StateCorrelation, stateSize)
	isWidthOff := off.Rejected && (off.Kind == stateSize || t.target.dim == 1)
	if !isWidthOff || t.neverMovesInBin(gentleBin) { // for which no power is large enough
		return account{}
	}
	tempered := func(power float64) model {
		return t.model.withRule(func(logRatio float64) float64 { return power * logRatio })
	}
	power := t.fit(tempered, 1)
	if !power.differsFrom(1) || !t.explains(tempered(power.value)) {
		return account{}
	}
	return accountf("The sampler's target is too %s: the steps fit a log density %.3g times the stated one. Check its "+
		"constant factors, such as the ½ of a normal, and any temperature.", moreOrLess(1-power.value, "wide", "narrow"), power.value)
}

func (t trial) anotherProposal() account {
	if t.tests.strongest().Topic == OfTarget {
		return account{}
	}
	for _, name := range []string{"gaussian", "cube"} {
		walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: t.target.dim, Proposal: name, ProposalCov: t.Walk.Config().ProposalCov})
		if err != nil || name == t.Walk.Proposal().String() {
			continue
		}
		m := model{proposal: walk}
		// The stated scale is the likeliest, and reads better than an estimate of it.
		scale := t.fitScale(m)
		if stated := cmp.Or(t.Scale, scale.value); !scale.differsFrom(stated) {
			scale.value = stated
		}
		if t.explains(m.at(scale.value)) {
			return accountf("The jumps are not %s: the steps fit --proposal %s at a scale of %.3g.", t.Walk.Proposal(), name, scale.value)
		}
	}
	return account{}
}

func (t trial) tuningLeftIn() account {
	// The start must be worse than the whole, or a small constant fault would pass on fewer steps.
	const farWorse = 1.2
	if !t.tests.strongest(byPeriod).Rejected {
		return account{}
	}
	for _, share := range []float64{1.0 / 16, 1.0 / 4, 1.0 / 2} {
		start := t.part(0, share).replay(t.model, 0).tests.strongest()
		if start.evidence() > farWorse*t.tests.strongest().evidence() && t.part(share, 1).explainsAtSomeScale(t.model) {
			return accountf("The first steps are off and the later ones are right, as when a tuning phase is left in. "+
				"Drop about %.0f more draws of each chain with --warmup.", math.Ceil(share*float64(t.Sequences[0].Len())))
		}
	}
	return account{}
}
