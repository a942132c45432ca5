package stratified

import (
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A Target is all that estimation needs to know of the kind of target.
type Target interface {
	// Strata divides the starts into strata that some number of chains can fill. Where the target has a
	// tail to stratify, the outermost stratum has probability 2^-depth.
	Strata(depth, chains int) []sampler.Stratum
	// ScaleRange returns the log scales between which ESJD could peak, and the depth of strata that
	// serves them all.
	ScaleRange() (low, high float64, depth int)

	// radius is the distance from the centre within which a given probability lies, or +Inf if that is unknown.
	radius(probability float64) float64
	// driftScorer returns a function that scores final states for location and spread. Each score lies
	// from −1 to 2, and has mean zero for a sampler that keeps its target.
	driftScorer() func(totals sampler.Totals) (location, spread []float64)
	// allowances lists what the standard errors allow for, beyond the scatter of the chains.
	allowances() []allowance
}

// TargetOf returns a walk's target.
func TargetOf(walk *targets.Walk) Target {
	if walk.Elliptical() {
		return ellipticalTarget{walk}
	}
	return generalTarget{walk}
}
