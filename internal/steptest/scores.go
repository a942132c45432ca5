package steptest

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/targets"
)

// tailShares are the probabilities beyond the thresholds that define a tail.
var tailShares = [...]float64{0.05, 0.005, 0.0005}

// A layout says what is scored. The entries are the d coordinates, then the size, then the d whitened coordinates if
// there are correlations. A fault that is plain in one set of coordinates can be spread thinly over the other, so both
// are tested.
type layout struct {
	dim      int
	whitened bool
	axes     *axes // to which the whitened coordinates are turned, or nil
}

func (l layout) entries() int {
	if l.whitened {
		return 2*l.dim + 1
	}
	return l.dim + 1
}

// place says where an entry's contrast belongs.
func (l layout) place(entry int) Place {
	if entry == l.dim {
		return Place{}
	}
	p := Place{Coordinate: entry%(l.dim+1) + 1, Whitened: entry > l.dim}
	if p.Whitened && l.axes != nil {
		p.Chief = l.axes.chief[p.Coordinate-1]
	}
	return p
}

// entryAt is the inverse of place.
func (l layout) entryAt(p Place) int {
	switch {
	case p.Coordinate == 0:
		return l.dim
	case p.Whitened:
		return l.dim + p.Coordinate
	}
	return p.Coordinate - 1
}

// A scorer puts vectors in standard units, which it takes from a sample of them.
type scorer struct {
	layout
	units []unit // by entry
}

// A unit describes the law of one entry by its quantiles, which exist however heavy its tails.
type unit struct {
	centre, perSpread float64 // for a normal law, the mean and 1 over the standard deviation
	low, high         [len(tailShares)]float64
}

func newScorer(sample []vector, whitened bool) *scorer {
	const belowOneDeviation = 0.1587 // the share of a normal law
	s := &scorer{layout: layout{dim: len(sample[0].x), whitened: whitened}}
	s.units = make([]unit, s.entries())
	values := make([]float64, len(sample))
	quantile := func(p float64) float64 { return values[int(p*float64(len(values)))] }
	for entry := range s.units {
		for i := range sample {
			values[i] = sample[i].entry(entry)
		}
		slices.Sort(values)
		u := unit{centre: quantile(0.5), perSpread: 2 / (quantile(1-belowOneDeviation) - quantile(belowOneDeviation))}
		if math.IsInf(u.perSpread, 0) { // the size, on a flat target
			u.perSpread = 1
		}
		for depth, share := range tailShares {
			u.low[depth], u.high[depth] = quantile(share), quantile(1-share)
		}
		s.units[entry] = u
	}
	return s
}

func (v *vector) entry(i int) float64 {
	switch d := len(v.x); {
	case i < d:
		return v.x[i]
	case i > d:
		return v.white[i-d-1]
	}
	return v.size
}

// scores describe one vector. All are zero for the jump of a rejection.
type scores struct {
	present float64 // 1, or 0 for a rejection
	values  []float64
	depths  []int8 // how many thresholds each entry is beyond: negative in the lower tail
}

func (l layout) newScores() *scores {
	return &scores{values: make([]float64, l.entries()), depths: make([]int8, l.entries())}
}

func (s *scorer) score(dst *scores, v *vector) {
	dst.present = 1
	for i := range s.units {
		u, x, depth := &s.units[i], v.entry(i), int8(0)
		for int(depth) < len(tailShares) && x > u.high[depth] {
			depth++
		}
		for depth <= 0 && int(-depth) < len(tailShares) && x < u.low[-depth] {
			depth--
		}
		dst.values[i], dst.depths[i] = (x-u.centre)*u.perSpread, depth
		if !(math.Abs(dst.values[i]) <= linearRange) {
			dst.values[i] = compress(dst.values[i])
		}
	}
}

// linearRange is how far a score is linear, in spreads. Beyond that it grows as a logarithm, so that a
// few values from a heavy tail or a far start do not drown the rest.
const linearRange = 4

func compress(z float64) float64 {
	if math.IsInf(z, 0) || math.IsNaN(z) { // outside the support
		return 2 * linearRange
	}
	return math.Copysign(linearRange*(1+math.Log(math.Abs(z)/linearRange)), z)
}

// maxPairs bounds the work of a step. Up to d = 256 every pair of coordinates is tested.
const maxPairs = 1 << 16

// PairReach returns how far apart two coordinates may be and still have their correlation tested.
func PairReach(dim int) int { return max(min(maxPairs/dim, dim-1), 1) }

// A Scorer puts states in the standard units in which they are tested.
type Scorer struct {
	target *target
	at     *point
	scores *scores
}

// NewScorer returns a scorer for the walk's target. resolution is as in [Claim].
func NewScorer(walk *targets.Walk, resolution []float64, seed uint64) Scorer {
	t := newTarget(walk, resolution, seed)
	return Scorer{t, newPoint(t.dim), t.states.newScores()}
}

// Score returns the scores of the coordinates and then of the state's distance from the centre, or of
// minus its log density if the target has no centre. They are valid until the next call.
func (s Scorer) Score(x []float64) []float64 {
	s.target.locateRecorded(s.at, x)
	s.target.states.score(s.scores, &s.at.vector)
	return s.scores.values[:len(x)+1]
}
