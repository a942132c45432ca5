package steptest

import (
	"fmt"
	"sync"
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
	StaleDensity      Fault = "stale-density"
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

// faultModels are the known faults of a random walk Metropolis, from the surest to recognise to the least sure.
// The likely cause of a failure is the first of them that fits the steps.
var faultModels = []struct {
	fault   Fault
	explain func(diagnosis) account
}{
	// These leave a sign that no other fault does (signs.go).
	{StuckChain, bySign((*replay).neverMoves)},
	{OneCoordinate, bySign((*replay).movesSomeCoordinates)},
	{StuckChain, bySign((*replay).hasAStuckChain)},
	{NotIndependent, bySign((*replay).sharesRandomNumbers)},
	{NotIndependent, bySign((*replay).repeatsJumps)},
	{StaleDensity, bySign((*replay).straysAfterFirstSteps)},
	{Adapting, bySign((*replay).changesAfterFirstSteps)},

	// These fit if every test passes once the twins have the fault too (trials.go).
	{Variance, byTrial(trial.varianceForDeviation)},
	{WrongScale, byTrial(trial.anotherScale)},
	{WrongScale, byTrial(trial.scaleForEachChain)},
	{Redraws, byTrial(trial.redrawing)},
	{AlwaysAccepts, byTrial(trial.alwaysAccepting)},
	{DroppedRejections, byTrial(trial.droppedRejections)},
	{Thinning, byTrial(trial.thinning)},
	{WrongAcceptance, byTrial(trial.barkersRule)},
	{WrongAcceptance, byTrial(trial.lostAcceptances)},
	{WrongTarget, byTrial(trial.temperature)},
	{WrongProposal, byTrial(trial.anotherProposal)},
	{Thinning, byTrial(trial.heavyThinning)},
	{Adapting, byTrial(trial.tuningLeftIn)},

	// These fit if their own tests are rejected more strongly than another fault could explain (symptoms.go).
	{Adapting, bySymptoms(symptoms.changeOverTime)},
	{WrongAcceptance, bySymptoms(symptoms.downhillRate)},
	{WrongTarget, bySymptoms(symptoms.offTarget)},
	{NotIndependent, bySymptoms(symptoms.memoryOfDirection)},
	{WrongShape, bySymptoms(symptoms.leaningJumps)},
	{WrongShape, bySymptoms(symptoms.leaningChain)},
	{Adapting, bySymptoms(symptoms.shapeOverTime)},
	{WrongProposal, bySymptoms(symptoms.lawOfJumps)},
}

func likelyCause(failed *replay) Cause {
	d := diagnosis{failed: failed}
	d.trial = sync.OnceValue(func() trial { return newTrial(failed) })
	d.symptoms = sync.OnceValue(func() symptoms { return newSymptoms(d.trial()) })
	for _, m := range faultModels {
		if a := m.explain(d); a.text != "" {
			return Cause{m.fault, a.text, a.place}
		}
	}
	return causef(Unknown, "No known fault explains the steps, but %s.", failed.describe(failed.tests.strongest()))
}

// A diagnosis holds what the fault models look at. The last two take further replays, so they wait until they are needed.
type diagnosis struct {
	failed   *replay
	trial    func() trial
	symptoms func() symptoms
}

// An account says how a fault explains the steps. It is the zero value if the fault does not fit.
type account struct {
	text  string
	place Place
}

func accountf(format string, args ...any) account { return account{text: fmt.Sprintf(format, args...)} }

func bySign(explain func(*replay) account) func(diagnosis) account {
	return func(d diagnosis) account { return explain(d.failed) }
}

func byTrial(explain func(trial) account) func(diagnosis) account {
	return func(d diagnosis) account {
		if d.trial().isOffInAFewDirections() { // which no model of the twins can be, as they treat all coordinates alike
			return account{}
		}
		return explain(d.trial())
	}
}

func bySymptoms(explain func(symptoms) account) func(diagnosis) account {
	return func(d diagnosis) account { return explain(d.symptoms()) }
}
