package steptest

import "fmt"

// A Doubt says why steps from exact draws that were not rejected are still no pass.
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
	mostReach       = 0.5
)

// Doubt is for a test of a random walk Metropolis from exact draws.
func (r Result) Doubt() Doubt {
	switch due := r.Steps - r.TwinMoves; {
	case r.Suspect != "":
		return Doubt{fmt.Sprintf("It seems that %s, but these steps are too few to confirm it.", r.Suspect), 4}
	case r.Moves < leastMoves:
		return Doubt{fmt.Sprintf("Only %d of the steps moved.", r.Moves), shortfall(r.Moves, leastMoves)}
	case due < leastRejections:
		return Doubt{"Too few rejections are due at this scale to test the acceptance rule.", shortfall(due, leastRejections)}
	case r.Detectable.Scale > mostScaleError:
		ratio := r.Detectable.Scale / mostScaleError
		return Doubt{fmt.Sprintf("A scale %g%% off could have passed.", 100*mostScaleError), 1.2 * ratio * ratio}
	}
	return Doubt{}
}

// Doubt is for a test of any sampler. One that never moves keeps every target.
func (r Invariance) Doubt(c Claim) Doubt {
	const advice = "Take more steps from each point, or longer ones."
	switch {
	case r.Moves == 0:
		return Doubt{Text: "The sampler never moves, so it would keep any target. Check that the new state is the one returned."}
	case r.RarestChanges == 0:
		return Doubt{Text: fmt.Sprintf("The sampler never changes %s. Update every coordinate.", c.Where(r.Rarest))}
	case r.RarestChanges < leastMoves:
		return Doubt{fmt.Sprintf("The sampler changed %s only %d times. %s", c.Where(r.Rarest), r.RarestChanges, advice),
			shortfall(r.RarestChanges, leastMoves)}
	case r.Reach > mostReach:
		ratio := r.Reach / mostReach
		return Doubt{fmt.Sprintf("The sampler moves so little that every variance could be %g%% off. %s", 100*mostReach, advice), 1.2 * ratio * ratio}
	}
	return Doubt{}
}

// shortfall returns the factor that brings a count to twice what is needed, to be safe from chance.
func shortfall(count, needed int) float64 { return 2 * float64(needed) / float64(max(count, 1)) }
