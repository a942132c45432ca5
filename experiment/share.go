package experiment

import (
	"sync"

	"github.com/rwmsim/rwmsim/targets"
)

// A share is one search's part of a meter. A search's work is not known beforehand, so its share is
// a guess from the dimension. A nil share reports nothing.
type share struct {
	meter *meter
	mutex sync.Mutex
	left  float64
}

func newShare(m *meter, walk *targets.Walk) *share {
	if m == nil {
		return nil
	}
	const lowDimensionCost = 20 // flatter tops need more chains
	s := &share{meter: m, left: float64(walk.Dim() + lowDimensionCost)}
	m.total += s.left
	return s
}

// advance reports a fraction of what is left as done.
func (s *share) advance(fraction float64) {
	if s == nil {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	done := fraction * s.left
	s.left -= done
	s.meter.add(done)
}
