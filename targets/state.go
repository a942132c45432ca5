package targets

import (
	"cmp"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// A State says what a simulated chain keeps. Both kinds are the same Markov chain, with the same EAR and
// ESJD, though they use other random draws.
type State string

const (
	// FullState keeps all d coordinates, so the cost of a step grows with d.
	FullState State = "full"
	// RadiusState keeps only the distance from the centre, which is itself a Markov chain where the
	// target and the proposal are spherical. A step then costs the same in any dimension.
	RadiusState State = "radius"
)

// State returns what the walk's simulated chains keep.
func (w *Walk) State() State { return cmp.Or(w.config.State, FullState) }

// checkState refuses a radius that would not be a Markov chain.
func (w *Walk) checkState() error {
	switch {
	case w.State() == FullState:
		return nil
	case w.State() != RadiusState:
		return &input.Error{Setting: "state", Err: input.Unknown("state", string(w.State()), []string{string(FullState), string(RadiusState)})}
	case !w.Elliptical():
		return input.Errorf("state", "radius needs a spherical target, which %s is not; give full", input.Clip(w.target.name))
	case w.axes != nil:
		return input.Errorf("state", "radius needs a spherical target and proposal; leave out the axes and matrices, or give full")
	case !w.Proposal().spherical():
		return input.Errorf("state", "radius needs a spherical proposal, which %s is not; give another, such as ball, or give full", w.Proposal())
	}
	return nil
}
