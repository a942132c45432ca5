package steptest

import (
	"fmt"
	"math"
	"slices"
)

// A Doubt says why steps that were not rejected are still no pass.
type Doubt struct {
	Text string // empty if there is no doubt
	// Factor is about how many times as many steps would settle it, or 0 if that is unknown.
	Factor float64
}

// Short of these, the steps could not have shown a fault.
const (
	leastMoves      = 200
	leastRejections = 30
	mostScaleError  = 0.25
)

// ToConfirm is how many times as many steps double every z.
const ToConfirm = 4

// Doubt is for a test of a random walk Metropolis from exact draws.
func (r Result) Doubt() Doubt {
	switch due := r.Steps - r.TwinMoves; {
	case r.Suspect != "":
		return Doubt{fmt.Sprintf("It seems that %s, but these steps are too few to confirm it.", r.Suspect), ToConfirm}
	case r.Moves < leastMoves:
		return Doubt{fmt.Sprintf("Only %d of the steps moved.", r.Moves), shortfall(r.Moves, leastMoves)}
	case due < leastRejections:
		return Doubt{"Too few rejections are due at this scale to test the acceptance rule.", shortfall(due, leastRejections)}
	case r.Detectable.Scale > mostScaleError:
		return Doubt{fmt.Sprintf("A scale %g%% off could have passed.", 100*mostScaleError), toShrink(r.Detectable.Scale / mostScaleError)}
	}
	return r.Detectable.Doubt()
}

// Doubt says whether the steps could have missed a gross error in the target.
func (d Detectable) Doubt() Doubt {
	if !(d.Weakness > 1) {
		return Doubt{}
	}
	const text = "The sampler moves so little in some direction, in all these steps, that twice the variance there could have passed."
	return Doubt{text, toShrink(d.Weakness)}
}

const (
	neverMoves  = "The sampler never moves, so it would keep any target. Check that the new state is the one returned."
	moveFurther = "Take more steps from each start, or longer ones."
)

// Doubt is for a test of any sampler on a known target. One that never moves keeps every target.
func (r Invariance) Doubt(c Claim) Doubt {
	rarest := slices.MinFunc(r.Coordinates, func(a, b Movement) int { return a.Changes - b.Changes })
	name := c.Where(Place{Coordinate: slices.IndexFunc(r.Coordinates, func(m Movement) bool { return m.Changes == rarest.Changes }) + 1})
	switch weak := r.Detectable.Doubt(); {
	case r.Moves == 0:
		return Doubt{Text: neverMoves}
	case rarest.Changes == 0:
		return Doubt{Text: fmt.Sprintf("The sampler never changes %s. Update every coordinate.", name)}
	case rarest.Changes < leastMoves:
		return Doubt{fmt.Sprintf("The sampler changed %s only %d times. %s", name, rarest.Changes, moveFurther), shortfall(rarest.Changes, leastMoves)}
	case r.Suspect == "" && weak.Text != "":
		return Doubt{weak.Text + " " + moveFurther, weak.Factor}
	}
	return r.doubtDrift()
}

// DoubtPosterior is for a model of the user's own. Its columns may include data, so only some of them need move.
func (r Invariance) DoubtPosterior() Doubt {
	least := math.Inf(1)
	for _, m := range r.Coordinates {
		least = min(least, m.Detectable)
	}
	switch {
	case r.Moves == 0:
		return Doubt{Text: neverMoves}
	case r.dependence != "":
		return Doubt{Text: r.dependence + " For each row, draw new parameters from the prior, and new data from them."}
	case r.Suspect == "" && least > grossMean:
		return Doubt{"A gross error in any column could have passed. The rows are too few for how little the columns move, against " +
			"their spread. More steps, a narrower prior or fewer observations let them move further.", toShrink(least / grossMean)}
	}
	return r.doubtDrift()
}

func (r Invariance) doubtDrift() Doubt {
	if r.Suspect == "" {
		return Doubt{}
	}
	return Doubt{fmt.Sprintf("It seems that %s. That would fail a reversible sampler, but another could make up for it by jumps "+
		"too rare to have been seen.", r.Suspect), toShrink(math.Sqrt(r.shortfall))}
}

// shortfall returns the factor that brings a count to twice what is needed, to be safe from chance.
func shortfall(count, needed int) float64 { return 2 * float64(needed) / float64(max(count, 1)) }

// toShrink returns how many times as many steps divide a standard error by some ratio, with a little to spare.
func toShrink(ratio float64) float64 { return 1.2 * ratio * ratio }
