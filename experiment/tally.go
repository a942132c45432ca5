package experiment

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
)

// A tally summarises chains of one stratum, each chain being one observation.
type tally struct {
	Moved     int
	EAR, ESJD infer.Moments
	Drift     [2]infer.Moments
}

func (t *tally) add(other tally) {
	t.Moved += other.Moved
	t.EAR, t.ESJD = t.EAR.Plus(other.EAR), t.ESJD.Plus(other.ESJD)
	for k := range t.Drift {
		t.Drift[k] = t.Drift[k].Plus(other.Drift[k])
	}
}

// bins is the number of equally likely ranges of the radius in which final states are ranked.
const bins = 32

// A scorer turns chains' totals into tallies.
type scorer struct {
	perStep, perJump float64
	edges            [bins]uint64 // the bits of the squared radius at which each bin starts
}

func newScorer(p plan) *scorer {
	s := &scorer{perStep: 1 / float64(p.steps), perJump: 1 / p.jumpUnit() / float64(p.steps)}
	for k := 1; k < bins; k++ {
		r := p.cell.Walk.Target().InverseSurvival(1 - float64(k)/bins)
		s.edges[k] = math.Float64bits(r * r)
	}
	return s
}

func (s *scorer) tally(totals sampler.Totals) tally {
	var t tally
	for _, accepted := range totals.Accepted {
		t.Moved += int(min(accepted, 1))
	}
	// The slices are ours until we return, and serve as scratch space.
	t.EAR = infer.MomentsOf(scale(totals.Accepted, s.perStep))
	t.ESJD = infer.MomentsOf(scale(totals.Jumped, s.perJump))
	location, spread := totals.Accepted, totals.Jumped
	for i, square := range totals.SquaredRadii {
		// Over equally likely bins, the rank has mean 0 and mean square (1 − 1/bins²)/3.
		rank := float64(2*s.bin(square)+1)/bins - 1
		location[i], spread[i] = rank, 3*rank*rank-(1-1.0/(bins*bins))
	}
	t.Drift = [2]infer.Moments{infer.MomentsOf(location), infer.MomentsOf(spread)}
	return t
}

// bin is a binary search with no branch to mispredict. Positive floats sort as their bits do.
func (s *scorer) bin(squaredRadius float64) int {
	bits, k := math.Float64bits(squaredRadius), 0
	for half := bins / 2; half > 0; half /= 2 {
		k += half & int(int64(s.edges[(k+half)%bins]-bits)>>63)
	}
	return k
}

func scale(values []float64, factor float64) []float64 {
	for i := range values {
		values[i] *= factor
	}
	return values
}
