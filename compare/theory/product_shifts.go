package theory

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A shift is the distribution of δ for one jump y, on the grid of log |δ|. A mass is spread over the nearest bins,
// in the proportions of Lagrange interpolation. So a sum of any smooth function over the bins is, to high order,
// its sum over the values that were added.
type shift struct {
	bins      []float64
	first     int // the place on the grid of the first of those
	atZero    float64
	hellinger float64
}

// spread is the number of bins that share a mass.
const spread = 6

// keptShifts are those that a marginal has computed. They are nearly all the work at one scale, and do not
// depend on it.
type keptShifts struct {
	byKey sync.Map
	bins  atomic.Int64
}

// maxKeptBins holds what is kept to about 100 MB. Later shifts are computed each time.
const maxKeptBins = 12e6

type shiftKey struct {
	y, low, high float64
	resolution   *resolution
}

func (m *marginal) shifted(y float64, edges []float64, r *resolution) *shift {
	key := shiftKey{y, edges[0], edges[len(edges)-1], r}
	if kept, found := m.shifts.byKey.Load(key); found {
		return kept.(*shift)
	}
	s := &shift{bins: make([]float64, r.bins())}
	s.hellinger = m.compareShifted(y, edges, r.rule, func(logRatio, mass float64) { s.add(logRatio, mass, r.spacing) })
	s.trim()
	if m.shifts.bins.Add(int64(len(s.bins))) < maxKeptBins {
		m.shifts.byKey.Store(key, s)
	}
	return s
}

func (s *shift) add(logRatio, mass, spacing float64) {
	u := min(math.Log(math.Abs(logRatio)), mostLogRatio)
	if u < leastLogRatio {
		s.atZero += mass
		return
	}
	place := (u - leastLogRatio) / spacing
	below := int(place)
	bins := s.bins[below+1:][:spread]
	for i, part := range calculus.Lagrange(place - float64(below)) {
		bins[i] += part * mass
	}
}

// trim drops the empty bins at each end, which are most of them.
func (s *shift) trim() {
	for len(s.bins) > 0 && s.bins[0] == 0 {
		s.bins, s.first = s.bins[1:], s.first+1
	}
	for len(s.bins) > 0 && s.bins[len(s.bins)-1] == 0 {
		s.bins = s.bins[:len(s.bins)-1]
	}
	s.bins = slices.Clone(s.bins)
}
