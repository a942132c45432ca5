package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
)

// What a pass needs.
const (
	minESS = 400
	// With four chains an ESS of 400 already means an R-hat of about 1.01. With many, a bound of
	// 1.01 would turn away chains that have an ESS of thousands.
	maxRHat       = 1.05
	maxRelativeSE = 0.05
	// The share of the target that may lie beyond the radii reached, and the same as a multiple of
	// 1/ESS: n independent draws all miss a share 7/n once in a thousand times.
	maxMissed, maxMissedDraws = 0.005, 7
)

func (r *Report) judge(cs *Chains, steps *replay, curve *theory.Curve) {
	r.Verdict = compare.Inconclusive
	switch whole, found := cs.wholeCoordinate(); {
	case r.Steps == 0:
		r.doubt("No chain has more than one draw. Give one row for each step.")
		return
	case r.Moves == 0:
		r.doubt("The chains are stuck: nothing moved in %d steps, where EAR should be %.2g.", r.Steps, r.EAR.Exact)
		return
	case found:
		r.doubt("Coordinate %d holds only whole numbers. If it is not a coordinate, leave it out with --columns, "+
			"or name it \"chain\" if it tells chains apart. Otherwise save more digits.", whole+1)
		return
	case cs.tooRounded(r.Moves):
		r.doubt("The draws are rounded too coarsely for moves of this size. Save more digits.")
		return
	}
	if r.doubtMixing(); len(r.Doubts) > 0 {
		for i, t := range r.Tests { // averages say nothing of a sampler until its chains have mixed
			r.Tests[i].Rejected = t.Rejected && t.Group != Theorem1 && t.Group != RadialLaw
		}
	}
	first, second, copied := cs.copies()
	if copied || r.rejects(Steps) || r.rejects(Independence) {
		r.Verdict = compare.Fail
		if scale, err := curve.ScaleFor(r.EAR.Estimate); err == nil {
			r.ImpliedScale = scale
		}
		if r.Cause = r.likelyCause(steps, curve); copied {
			r.Cause = Cause{NotIndependent, fmt.Sprintf("The chains are not independent: chains %d and %d end in "+
				"the same states. Give each a seed of its own.", first, second)}
		}
	} else if r.doubtAverages(steps); len(r.Doubts) == 0 {
		r.Verdict = compare.Pass
	}
}

// doubtLayout points out a file that may have its axes in the wrong order.
func (r *Report) doubtLayout() {
	switch draws := r.Steps/r.Chains + 1; {
	case r.Verdict == compare.Pass || r.Steps == 0:
	case r.Chains >= draws:
		r.doubt("There are more chains than steps in each. An array's axes must be steps × walkers × dim.")
	case len(r.Mixing) > draws:
		r.doubt("There are more coordinates than draws in a chain. If each column is a step, transpose the file.")
	}
}

func (r *Report) doubt(format string, args ...any) {
	r.Doubts = append(r.Doubts, fmt.Sprintf(format, args...))
}

func (r *Report) doubtMixing() {
	highest, lowest := r.Worst()
	var signs []string
	switch worst := r.Mixing[lowest]; {
	case worst.Stuck:
		r.doubt("Coordinate %d is stuck. If it is not a coordinate, leave it out with --columns.", lowest+1)
		return
	case math.IsNaN(worst.ESS):
		r.doubt("The shortest chain is too short to judge. Run it for longer.")
		return
	case worst.ESS < minESS:
		signs = append(signs, fmt.Sprintf("bulk ESS is below %d", minESS))
	case !(r.RadiusESS >= minESS):
		signs = append(signs, fmt.Sprintf("the radius's ESS is below %d", minESS))
	}
	if !(r.Mixing[highest].RHat <= maxRHat) {
		signs = append(signs, fmt.Sprintf("R-hat is above %g", maxRHat))
	}
	if signs != nil {
		r.doubt("The chains are too short or too poorly mixed: %s. The standard errors may be too small. "+
			"Run the chains for longer.", strings.Join(signs, ", and "))
	}
}

// doubtAverages looks for what R-hat and ESS cannot see. Chains that have all missed a rare part
// of the target look well mixed, and their averages are wrong through no fault of the sampler.
func (r *Report) doubtAverages(steps *replay) {
	if len(r.Doubts) > 0 {
		return
	}
	if missed := max(steps.lowestLevel, 1-steps.highestLevel); missed > min(maxMissed, maxMissedDraws/r.RadiusESS) {
		r.doubt("The chains never reached a range of radii that holds %.2g%% of the target, so they have not "+
			"mixed, and the standard errors may be too small. Run them for longer.", 100*missed)
	} else if r.rejects(Theorem1) || r.rejects(RadialLaw) {
		r.doubt("Step by step the sampler looks correct, but its averages are off. The chains may remember " +
			"their start (use --warmup) or have missed part of the target, or a fault may be too small to " +
			"confirm. Run them for longer.")
	}
	switch {
	case math.IsInf(r.ESJD.SE, 1):
		r.doubt("Squared jumps have infinite variance, so ESJD could not be tested. Use a lighter-tailed proposal.")
	case !(r.EAR.SE <= maxRelativeSE*r.EAR.Exact && r.ESJD.SE <= maxRelativeSE*r.ESJD.Exact):
		r.doubt("The standard error of EAR or ESJD is unknown, or above %g%% of the exact value. "+
			"Run the chains for longer.", 100*maxRelativeSE)
	case slices.ContainsFunc(r.Tests, func(t Test) bool { return math.IsNaN(t.Z) }):
		r.doubt("Some draws are too large to test. Drop them with --warmup.")
	}
}
