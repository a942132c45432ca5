package experiment

import "sync"

// A meter reports progress. A nil meter reports none.
type meter struct {
	mutex       sync.Mutex
	done, total float64
	report      func(fraction float64)
}

func newMeter(report func(fraction float64), plans []plan) *meter {
	if report == nil {
		return nil
	}
	m := &meter{report: report}
	for _, p := range plans {
		m.total += p.work(p.chains())
	}
	return m
}

func (m *meter) add(work float64) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += work
	m.report(min(m.done/m.total, 1))
}
