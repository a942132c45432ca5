package audit

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// What files need for a pass.
const (
	minESS = 400
	// With four chains an ESS of 400 already means an R-hat of about 1.01. With many, a bound of
	// 1.01 would turn away chains that have an ESS of thousands.
	maxRHat = 1.05
	// The share of the target that may lie beyond the ranks reached, and the same as a multiple of
	// 1/ESS: n independent draws all miss a share 7/n once in a thousand times.
	maxMissed, maxMissedDraws = 0.005, 7
)

// margin multiplies an estimate of the draws needed, as short chains overstate their ESS.
const margin = 2

// checkTestable reports whether the chains can be tested at all.
func (a *auditor) checkTestable(draws *datafile.Draws, digits rounding) bool {
	switch whole, found := draws.DiscreteCoordinate(); {
	case a.Steps == 0:
		a.doubt("No chain has more than one draw. Give one row for each step.")
	case a.Moves == 0:
		a.doubt("The chains are stuck: nothing moved in %d steps.", a.Steps)
	case found:
		a.doubt("Coordinate %d holds only whole numbers. If it is not a coordinate, leave it out with --columns, "+
			"or name it \"chain\" if it tells chains apart. Otherwise save more digits.", whole+1)
	case !a.Settings.AnySampler && digits.tooCoarse(a.Moves):
		a.doubt("The draws are rounded too coarsely for moves of this size. Save more digits.")
	}
	return len(a.Doubts) == 0
}

func (a *auditor) judgeCopies(chains []*datafile.Chain) {
	switch text := findCopy(chains); {
	case text == "":
	case a.Settings.AnySampler:
		a.doubt("%s", text)
	default:
		a.Cause = steptest.Cause{Fault: steptest.NotIndependent, Text: "The draws are not independent. " + text}
	}
}

// judgeAverages looks for reasons to withhold a pass. Averages say nothing of a sampler until its chains
// have mixed, and even then they cannot fail it, since chains that have all missed a rare part of the
// target look well mixed.
func (a *auditor) judgeAverages(ctx context.Context, chains []*datafile.Chain, m *averages, suspect string) {
	a.doubtMixing(m)
	if len(a.Doubts) == 0 {
		a.addDetectable(a.testMoments(ctx, chains))
		if off := a.rejectAverages(); a.Cause.Fault == "" {
			a.doubtAverages(m, off, suspect)
		}
		a.relocateCause()
	}
	if len(a.Doubts) == 0 {
		a.takeDoubt(a.Detectable.Doubt())
	} else {
		a.blameStart(m)
	}
}

// addDetectable takes in what the averages could have caught. An error that only they show is no pass either.
func (a *auditor) addDetectable(byAverages steptest.Detectable) {
	if d := &a.Detectable; a.Settings.AnySampler {
		*d = byAverages
	} else {
		d.OneVariance, d.Weakness = min(d.OneVariance, byAverages.OneVariance), min(d.Weakness, byAverages.Weakness)
	}
}

// blameStart says whether a far start may be the reason for the doubts.
func (a *auditor) blameStart(m *averages) {
	const (
		// As shares of a chain: a start that is left sooner does no harm, and dropping a longer one leaves too little.
		harmless, mostOfIt = 0.005, 0.75
		toBeSafe           = 1.25
	)
	switch share := float64(m.arrival*a.Chains) / float64(a.Steps); {
	case m.neverArrived && a.Cause.Fault == "":
		a.doubt("A chain has not yet come in from its start. Run it until it has, and drop those draws with --warmup.")
	case harmless < share && share < mostOfIt:
		a.NeededWarmup = roundUp(float64(a.Settings.Warmup) + toBeSafe*float64(m.arrival))
	}
}

// relocateCause lets the plain averages of chains that have mixed say where a target is wrong. If one coordinate is far
// off, its twins are often rejected, and the tests of steps then see the fault in the other coordinates too.
func (a *auditor) relocateCause() {
	if a.Cause.Place.Coordinate == 0 {
		return
	}
	const gross = 20            // a z
	for _, t := range a.Tests { // means come before variances, which a wrong mean also upsets
		if kind, found := stepTestOfMoment[t.Name]; found && t.Rejected && math.Abs(t.Z) > gross {
			a.Cause = a.claim.TargetCause(steptest.Test{Kind: kind, Place: t.place, Z: t.Z})
			return
		}
	}
}

var stepTestOfMoment = map[string]steptest.Kind{
	meanTest: steptest.StateMean, varianceTest: steptest.StateVariance, correlationTest: steptest.StateCorrelation,
}

func (a *auditor) doubtMixing(m *averages) {
	highest, lowest := a.Worst()
	ess, rHat := a.Mixing[lowest].ESS, a.Mixing[highest].RHat
	const tooShort = "The chains are too short or too poorly mixed: "
	switch {
	case a.Mixing[lowest].Stuck:
		a.doubt("Coordinate %d is stuck. If it is not a coordinate, leave it out with --columns.", lowest+1)
	case math.IsNaN(ess):
		const stepsADimension = 3 // no random walk takes fewer for an effective draw
		a.doubtUntil(float64(stepsADimension*minESS*len(a.Names))/float64(a.Steps), "The shortest chain is too short to judge.")
	case ess < minESS:
		a.doubtUntil(margin*minESS/ess, tooShort+"the bulk ESS of %s is below %d.", input.Clip(a.Names[lowest]), minESS)
	case !m.ranker.isFlat && !(a.RadiusESS >= minESS):
		a.doubtUntil(margin*minESS/a.RadiusESS, tooShort+"the ESS of the log density is below %d.", minESS)
	}
	if !math.IsNaN(ess) && !(rHat <= maxRHat) { // R-hat² − 1 falls as 1/draws
		a.doubtUntil(margin*(rHat*rHat-1)/(maxRHat*maxRHat-1), "The chains disagree: the R-hat of %s is above %g.",
			input.Clip(a.Names[highest]), maxRHat)
	}
}

// levelOfAverages is below alpha, since a mean of a few hundred effective draws has heavier tails than
// its p-value assumes.
func (a *auditor) levelOfAverages() float64 { return a.Settings.Alpha / 4 }

// rejectAverages applies Holm's method to the tests of averages, and describes those that it rejects.
func (a *auditor) rejectAverages() (off []string) {
	first := slices.IndexFunc(a.Tests, func(t Test) bool { return t.Topic == OfAverages })
	if first < 0 {
		return nil
	}
	tests, p := a.Tests[first:], []float64(nil)
	for _, t := range tests {
		p = append(p, t.P)
	}
	for i, adjusted := range infer.Holm(p) {
		t := &tests[i]
		t.Adjusted, t.Rejected = adjusted, adjusted < a.levelOfAverages()
		if t.Rejected && t.Where != "" {
			off = append(off, t.Title+" of "+t.Where)
		} else if t.Rejected {
			off = append(off, t.Title)
		}
	}
	return off
}

// averagesAreClearlyOff reports whether some average is too far off for chance, even if its standard error is rough.
func (a *auditor) averagesAreClearlyOff() bool {
	const clearly = 7 // a z
	return slices.ContainsFunc(a.Tests, func(t Test) bool { return t.Topic == OfAverages && t.Rejected && math.Abs(t.Z) > clearly })
}

func (a *auditor) doubtAverages(m *averages, off []string, suspect string) {
	const toConfirm = steptest.ToConfirm
	missed, allowed := max(m.lowestRank, 1-m.highestRank), max(min(maxMissed, maxMissedDraws/a.RadiusESS), m.ranker.finest)
	switch list := strings.Join(off, "; "); {
	case suspect != "":
		a.doubtUntil(toConfirm, "It seems that %s, but these steps are too few to confirm it.", suspect)
	case a.Settings.AnySampler && a.averagesAreClearlyOff():
		a.doubt("The draws clearly do not match the target (%s), and more of them will not help: saved chains cannot show whether "+
			"the sampler is wrong or has missed part of the target. A test from exact draws can. Give the sampler's program with "+
			"--sampler, and keep --any-sampler.", list)
	case off != nil && a.Settings.AnySampler:
		a.doubtUntil(toConfirm, "The draws do not match the target (%s). The sampler may be wrong, or the chains may have "+
			"missed part of the target. To tell which, give the sampler's program with --sampler.", list)
	case !m.ranker.isFlat && missed > allowed:
		a.doubtUntil(toConfirm, "The chains never reached a range of densities that holds %.2g%% of the target, so they have "+
			"not mixed, and the standard errors may be too small.", 100*missed)
	case off != nil:
		a.doubtUntil(toConfirm, "Step by step the sampler looks correct, but its averages are off (%s). The chains may remember "+
			"their start (use --warmup) or have missed part of the target, or a fault may be too small to confirm.", list)
	}
	switch vagueness := max(a.EAR.SE/a.EAR.Value, a.ESJD.SE/a.ESJD.Value) / infer.MaxRelativeSE; {
	case slices.ContainsFunc(a.Tests, func(t Test) bool { return math.IsNaN(t.Z) && t.Group != Theorem1 }):
		a.doubt("Some draws are too large to test. Drop them with --warmup.")
	case a.Settings.AnySampler, a.ChainScales != nil: // chains with other scales have other values
	case math.IsInf(a.ESJD.SE, 1):
		a.doubt("Squared jumps have infinite variance, so ESJD could not be tested. Use a lighter-tailed proposal, or --sampler.")
	case !(vagueness <= 1):
		a.doubtUntil(margin*vagueness*vagueness, "The standard error of EAR or ESJD is unknown, or above %g%% of its value.", 100*infer.MaxRelativeSE)
	}
}

// doubtUnfilledRows withholds a pass where rows were left out that a stuck sampler could have written. One row cannot be a stay.
func (a *auditor) doubtUnfilledRows() {
	if slices.ContainsFunc(a.Files, func(f datafile.File) bool { return f.Unfilled > 1 }) {
		a.doubt("If the rows of zeros were never filled, remove them. If the sampler wrote them, it was reset and is stuck.")
	}
}
