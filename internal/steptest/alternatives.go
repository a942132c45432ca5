package steptest

import (
	"cmp"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/targets"
)

// This file explains a failure by giving the twins a known fault. If the steps then pass every test,
// that fault is the likely cause.

// explains reports whether the steps pass against a model. Most models are ruled out by a few steps.
func (in inquiry) explains(m model) bool {
	in.Alpha = 1e-4 // the same whatever the audit's level, and lenient, as parameters are fitted
	if share := float64(roughSample) / float64(in.steps()); share < 0.25 && in.part(0, share).replay(m, 0).tests.Rejected() {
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

// modelledCause tries the faults in turn. scale is the one that fits a correct sampler best.
func (in inquiry) modelledCause(r *replay, scale estimate) Cause {
	// These models treat all coordinates alike, so they cannot explain a fault that shows only in a few directions.
	inAFew := r.tests.strongest(StateVariance, StateCorrelation, statePooled, jumpVariance, jumpCorrelation, jumpPooled)
	if inAFew.evidence() > 0 && !r.tests.strongest(acceptanceRate, exactRate, jumpLength, stateSize, jumpTails, byPeriod, byChain).Rejected {
		return Cause{}
	}
	for _, try := range []func(*replay, estimate) Cause{
		in.tryScale, in.tryFewerRejections, in.tryThinning, in.tryRarerAcceptance, in.tryTemperature, in.tryProposals,
		in.tryHeavyThinning, in.tryWarmup,
	} {
		if cause := try(r, scale); cause.Fault != "" {
			return cause
		}
	}
	return Cause{}
}

func (in inquiry) tryScale(r *replay, scale estimate) Cause {
	const varianceForDeviation = "A variance was given for a deviation: the steps fit a scale of %.4g, the %s of --scale. %s"
	isNear := func(value float64) bool { return !scale.differsFrom(value) }
	switch {
	case in.Scale == 0:
	case isNear(in.Scale) || !in.explains(in.correct(scale.value)):
		return in.tryScaleOfOneChain(r)
	// A wrong law of jumps can be so slight that it passes at another scale. A wrong scale hardly turns them.
	case math.Abs(r.tests.strongest(jumpAlignment).Z) > max(3.3, r.tests.strongest().evidence()/3):
	case isNear(math.Sqrt(in.Scale)):
		return causef(Variance, varianceForDeviation, math.Sqrt(in.Scale), "square root",
			"The sampler takes a variance, and --scale is a standard deviation.")
	case isNear(in.Scale * in.Scale):
		return causef(Variance, varianceForDeviation, in.Scale*in.Scale, "square",
			"The sampler takes a standard deviation, and was given a variance.")
	default:
		return causef(WrongScale, "The scale is not the stated one: the steps are those of a correct sampler at a scale of "+
			"about %.3g, which is %.3g times as large. If the sampler tunes its scale, leave out --scale.", scale.value, scale.value/in.Scale)
	}
	return Cause{}
}

func (in inquiry) tryScaleOfOneChain(r *replay) Cause {
	worst := r.tests.strongest(byChain)
	if worst.evidence() < 0.8*r.tests.strongest().evidence() || len(in.Sequences) > mostScales {
		return Cause{}
	}
	each, se := in.fitEachScale()
	if spread := (estimate{slices.Max(each.scales), 2 * se}); !spread.differsFrom(slices.Min(each.scales)) || !in.explains(each) {
		return Cause{}
	}
	return causef(WrongScale, "The chains have different scales: that of chain %d is about %.3g. If each tuned its own, "+
		"leave out --scale.", worst.Chain, each.scales[worst.Chain-1])
}

func (in inquiry) tryFewerRejections(r *replay, _ estimate) Cause {
	always, redraws, retries := r.model, r.model, r.model
	always.logAcceptance, redraws.redraws, retries.retries = func(float64) float64 { return 0 }, true, true
	neverRejects := r.moves > in.steps()*999/1000
	// On a flat target, redrawing and dropping rejections are the same thing.
	if in.hasBoundary(r.model) && in.explainsAtSomeScale(redraws) {
		return causef(Redraws, "A proposal outside the support is drawn again, which starves the edges of the target. "+
			"Reject it, and write the old state again.")
	}
	switch {
	case !neverRejects:
	// If the states have strayed so far that half of all proposals go uphill, dropping fits too.
	case in.explainsAtSomeScale(always) || r.tests.strongest(stateSize).Z > 0.3*math.Sqrt(float64(r.moves)):
		return causef(AlwaysAccepts, "Every proposal is accepted, however far downhill. Check the sign and the logs in the "+
			"acceptance rule, and that the old state is not overwritten by the proposal.")
	case in.explainsAtSomeScale(retries):
		return causef(DroppedRejections, "Rejections were dropped: no state repeats, and the jumps are those of accepted "+
			"proposals. After a rejection, write the same state again, and do not propose until one is accepted. If a file "+
			"holds each state once, with a count, name that column with --weights.")
	}
	return Cause{}
}

// hasBoundary reports whether a model's proposals ever leave the support.
func (in inquiry) hasBoundary(m model) bool {
	twins := in.newTwinMaker(m, "boundary", 0)
	return slices.ContainsFunc(in.target.draws, func(from *point) bool {
		return twins.step(0, from) == nil && twins.proposed.isOutside()
	})
}

func (m model) withRule(logAcceptance func(logRatio float64) float64) model {
	m.logAcceptance = logAcceptance
	return m
}

func (in inquiry) tryRarerAcceptance(r *replay, _ estimate) Cause {
	if r.acceptance.z() > -2 {
		return Cause{}
	}
	if in.explainsAtSomeScale(r.model.withRule(func(logRatio float64) float64 { return -math.Log1p(math.Exp(-logRatio)) })) {
		return causef(WrongAcceptance, "The steps fit Barker's rule, which accepts with chance r/(1 + r) for a density "+
			"ratio r. It keeps the target, but moves less often than Metropolis's min(1, r).")
	}
	lazy := func(factor float64) model {
		return r.model.withRule(func(logRatio float64) float64 { return min(logRatio, 0) + math.Log(factor) })
	}
	if factor := in.fit(lazy, 0.7); factor.value < 1 && factor.differsFrom(1) && in.explains(lazy(factor.value)) {
		return causef(WrongAcceptance, "Proposals are accepted only %.2g times as often as they should be, even those to a "+
			"higher density. Check the acceptance rule, and that no row is written twice.", factor.value)
	}
	return Cause{}
}

func (in inquiry) tryTemperature(r *replay, _ estimate) Cause {
	if r.neverMovesInBin(gentleBin) {
		return Cause{} // no power is large enough
	}
	tempered := func(power float64) model {
		return r.model.withRule(func(logRatio float64) float64 { return power * logRatio })
	}
	// One wrong variance among many can pass for a slightly wrong power.
	if t := r.tests.strongest(StateMean, StateVariance, StateCorrelation, stateSize); !t.Rejected || t.Kind != stateSize && in.target.dim > 1 {
		return Cause{}
	}
	if power := in.fit(tempered, 1); power.differsFrom(1) && in.explains(tempered(power.value)) {
		return causef(WrongTarget, "The sampler's target is too %s: the steps fit a log density %.3g times the stated one. "+
			"Check its constant factors, such as the ½ of a normal, and any temperature.", moreOrLess(1-power.value, "wide", "narrow"), power.value)
	}
	return Cause{}
}

func (in inquiry) tryProposals(r *replay, _ estimate) Cause {
	if r.tests.strongest().Topic == OfTarget {
		return Cause{}
	}
	for _, name := range []string{"gaussian", "cube"} {
		walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: in.target.dim, Proposal: name, ProposalCov: in.Walk.Config().ProposalCov})
		if err != nil || name == in.Walk.Proposal().String() {
			continue
		}
		m := model{proposal: walk}
		// The stated scale is the likeliest, and reads better than an estimate of it.
		scale := in.fitScale(m)
		if stated := cmp.Or(in.Scale, scale.value); !scale.differsFrom(stated) {
			scale.value = stated
		}
		if in.explains(m.at(scale.value)) {
			return causef(WrongProposal, "The jumps are not %s: the steps fit --proposal %s at a scale of %.3g.",
				in.Walk.Proposal(), name, scale.value)
		}
	}
	return Cause{}
}

// tryWarmup looks for a tuning phase that was left in.
func (in inquiry) tryWarmup(r *replay, _ estimate) Cause {
	for _, share := range []float64{1.0 / 16, 1.0 / 4, 1.0 / 2} {
		// The start must be far worse than the rest, or a small constant fault would pass on fewer steps.
		if r.tests.strongest(byPeriod).Rejected &&
			in.part(0, share).replay(r.model, 0).tests.strongest().evidence() > 1.2*r.tests.strongest().evidence() &&
			in.part(share, 1).explainsAtSomeScale(r.model) {
			draws := math.Ceil(share * float64(in.Sequences[0].Len()))
			return causef(Adapting, "The first steps are off and the later ones are right, as when a tuning phase is left in. "+
				"Drop about %.0f more draws of each chain with --warmup.", draws)
		}
	}
	return Cause{}
}
