package experiment

import (
	"sync"

	"github.com/rwmsim/rwmsim/targets"
)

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

// within turns the progress of cells[from:to] into that of all the cells, weighed by dimension.
func within(report func(fraction float64), cells []targets.Cell, from, to int) func(fraction float64) {
	if report == nil {
		return nil
	}
	weigh := func(cells []targets.Cell) (sum float64) {
		for _, cell := range cells {
			sum += float64(cell.Walk.Dim() + stepOverhead)
		}
		return sum
	}
	before, own, total := weigh(cells[:from]), weigh(cells[from:to]), weigh(cells)
	return func(fraction float64) { report((before + fraction*own) / total) }
}
