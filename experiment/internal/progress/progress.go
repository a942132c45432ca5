// Package progress adds up work that many goroutines do, and reports the fraction that is done.
package progress

import "sync"

// A Meter counts work towards a known total. A nil Meter reports nothing.
type Meter struct {
	mutex       sync.Mutex
	done, total float64
	report      func(fraction float64)
}

// NewMeter returns nil if report is nil. Calls of report do not overlap.
func NewMeter(report func(fraction float64), total float64) *Meter {
	if report == nil {
		return nil
	}
	return &Meter{report: report, total: total}
}

// Add counts work as done.
func (m *Meter) Add(work float64) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += work
	m.report(min(m.done/m.total, 1))
}

// A Task is a part of a meter's total whose own length is not known beforehand.
type Task struct {
	meter *Meter
	mutex sync.Mutex
	left  float64
}

// Task sets aside some of the meter's total for one task.
func (m *Meter) Task(work float64) *Task { return &Task{meter: m, left: work} }

// Advance counts a fraction of what is left of the task as done.
func (t *Task) Advance(fraction float64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	done := fraction * t.left
	t.left -= done
	t.meter.Add(done)
}
