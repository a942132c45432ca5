package audit

import (
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/compare/theory"
)

// A Cause is the fault that best explains a failure. It is a guess, and has no error rate.
type Cause struct {
	Fault Fault
	Text  string
}

// A Fault names a kind of mistake, for scripts.
type Fault string

// The faults that an audit can tell apart.
const (
	OneCoordinate     Fault = "one-coordinate-at-a-time"
	NotIndependent    Fault = "not-independent"
	DroppedRejections Fault = "dropped-rejections"
	Variance          Fault = "variance-for-deviation"
	WrongScale        Fault = "wrong-scale"
	WrongShape        Fault = "wrong-shape"
	Thinning          Fault = "thinning"
	WrongTarget       Fault = "wrong-target"
	Unknown           Fault = "unknown"
)

// likelyCause tries each fault against what it predicts, from the most telling sign to the least.
func (r *Report) likelyCause(steps *replay, curve *theory.Curve) Cause {
	offTarget := r.rejects(RadialLaw) || r.rejectsTest("drift") || r.rejectsTest("outward")
	noRepeats := float64(r.Moves) > 0.999*float64(r.Steps)
	meanSquaredMove := r.ESJD.Exact / r.EAR.Exact
	dim, changesAMove := float64(r.Cell.Walk.Dim()), float64(steps.changes)/float64(r.Moves)
	const checkShape = "Check --proposal-cov, the order of the columns, and that a Cholesky factor is not transposed."

	switch {
	case dim > 1 && changesAMove < 1.1:
		return Cause{OneCoordinate, "One coordinate is updated at a time. A random walk Metropolis step moves them all."}
	case changesAMove < 0.9*dim:
		return Cause{OneCoordinate, "Some coordinates stay put while others move, where a random walk Metropolis " +
			"step moves them all. They are updated in turn, or the columns hold several chains side by side: " +
			"give each chain rows of its own, and a chain column."}
	case r.rejects(Independence):
		return Cause{NotIndependent, "The chains are not independent: they share proposed jumps or acceptance " +
			"draws. Give each its own random numbers. Known cases: emcee 3.1.4's GaussianMove with a full " +
			"covariance matrix, and MCMCmetrop1R without its seed argument."}
	case noRepeats && math.Abs(r.ESJD.Estimate-meanSquaredMove) < 4*r.ESJD.SE+0.05*meanSquaredMove:
		return Cause{DroppedRejections, "Rejections were dropped: no row repeats, and the jumps are as long as " +
			"accepted ones should be. After a rejection, write the state again."}
	case !offTarget && r.fitsScale(curve, r.ImpliedScale):
		return r.scaleCause(curve)
	case noRepeats && r.ESJD.Z() > 4:
		return Cause{Thinning, "No row repeats, and the jumps are too long for one step. The chains were " +
			"heavily thinned or shuffled, or several are interleaved without a chain column, as by emcee's " +
			"get_chain(flat=True)."}
	case !offTarget && r.EAR.Z() > 4 && r.ESJD.Estimate > 1.2*r.ESJD.Exact:
		// Each understates the thinning: rejections come in runs, and later jumps undo earlier ones.
		every := max(r.ESJD.Estimate/r.ESJD.Exact, math.Log1p(-r.EAR.Estimate)/math.Log1p(-r.EAR.Exact))
		text := fmt.Sprintf("The chains were thinned, by about %.0f: rows move both more often "+
			"and further than one step can. Keep every step.", max(2, every))
		if r.rejectsTest("shape") { // which thinning also changes, unless the walk is spherical
			text += " Or else the proposal has another shape. " + checkShape
		}
		return Cause{Thinning, text}
	case !offTarget && r.rejectsTest("shape"):
		return Cause{WrongShape, "The jumps do not lean the way that the stated proposal's would. " + checkShape}
	case offTarget:
		return Cause{WrongTarget, "The chains do not keep to this target. Check its centre (which must be 0), " +
			"its width, the columns used, the acceptance rule, and that the proposal is symmetric."}
	}
	return Cause{Unknown, "No one scale explains the steps. Check the proposal's law and shape, the acceptance " +
		"rule, the columns used, that chains which follow each other have a chain column, and that any tuning " +
		"phase is dropped with --warmup."}
}

// fitsScale reports whether a correct sampler at another scale would give both EAR and ESJD.
func (r *Report) fitsScale(curve *theory.Curve, scale float64) bool {
	v, err := curve.At(scale)
	if err != nil || (r.rejectsTest("alignment") || r.rejectsTest("shape")) && !r.rejectsTest("acceptance") {
		return false
	}
	slack := r.ESJD.SE + v.ESJD*r.EAR.SE/min(v.EAR, 1-v.EAR)
	return math.Abs(v.EAR-r.EAR.Estimate) < 4*r.EAR.SE && !(math.Abs(v.ESJD-r.ESJD.Estimate) > 3*slack)
}

func (r *Report) scaleCause(curve *theory.Curve) Cause {
	switch stated := r.Cell.Scale; {
	case r.fitsScale(curve, math.Sqrt(stated)):
		return Cause{Variance, fmt.Sprintf("A variance was given for a deviation: the chains fit a scale of %.4g, "+
			"the square root of --scale. The sampler takes a variance, and --scale is a standard deviation.",
			math.Sqrt(stated))}
	case r.fitsScale(curve, stated*stated):
		return Cause{Variance, fmt.Sprintf("A variance was given for a deviation: the chains fit a scale of %.4g, "+
			"the square of --scale. The sampler takes a standard deviation, and was given a variance.",
			stated*stated)}
	}
	return Cause{WrongScale, "The scale is not the stated one: both EAR and ESJD fit a correct sampler at the " +
		"implied scale."}
}
