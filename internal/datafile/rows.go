package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// rowReader streams the rows of one table into chains.
type rowReader struct {
	roles
	loader *loader
	table  table
	cols   []column
	state  []float64
	count  int // rows read

	labels   chainLabels
	steps    []stepNumbers // for each label
	allSteps stepNumbers   // of every row, whatever its chain
	growing  []growingChain
}

// growingChain is a chain that is being read.
type growingChain struct {
	*Chain
	dropped  int       // steps of warm-up
	previous []float64 // the last row's state, if rows last until the next step number
}

func newRowReader(l *loader, t table, r roles) *rowReader {
	return &rowReader{roles: r, loader: l, table: t, cols: t.columns(), state: make([]float64, len(r.states[0]))}
}

func (r *rowReader) read(ctx context.Context) error {
	return eachRow(ctx, r.table, func() error {
		r.count++
		label, gap, err := r.place()
		if err != nil {
			return err
		}
		for i, cols := range r.states {
			index := label*len(r.states) + i
			if index == MaxChains {
				return tooManyChains(r.table)
			} else if index == len(r.growing) {
				r.growing = append(r.growing, growingChain{Chain: NewChain(len(cols))})
			}
			for j, col := range cols {
				r.state[j], err = r.table.number(col)
				if err != nil {
					return err
				}
			}
			if err := r.addRow(&r.growing[index], gap); err != nil {
				return err
			}
		}
		return nil
	})
}

// eachRow calls visit with the table at each of its rows in turn.
func eachRow(ctx context.Context, t table, visit func() error) error {
	for rows := 0; ; rows++ {
		err := t.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit()
		}
		if err == nil && rows%256 == 0 {
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
	}
}

// place returns the index of the current row's chain, and how much its step number rose.
func (r *rowReader) place() (label int, gap float64, err error) {
	if r.chain != absent {
		label, err = r.labels.index(r.table, r.chain)
	} else {
		label = max(0, len(r.steps)-1)
	}
	if r.step == absent || err != nil {
		return label, 0, err
	}
	step, err := r.table.number(r.step)
	if err != nil && r.stepIsNamed {
		return 0, 0, err
	}
	if label < len(r.steps) && step <= r.steps[label].last {
		switch restarts := r.chain == absent && step == r.steps[label].first && r.steps[label].count > 1; {
		case restarts && !r.hasText: // chains one below another; text might say that they are variables
			label++
		case restarts || r.stepIsNamed: // shuffled rows would make a correct sampler look wrong
			return 0, 0, disorderError(r.table, r.step, r.steps[label].last, step)
		}
	}
	if label == len(r.steps) {
		r.steps = append(r.steps, stepNumbers{})
	}
	r.allSteps.add(step)
	return label, r.steps[label].add(step), nil
}

func disorderError(t table, col int, last, step float64) error {
	return fmt.Errorf("%s: %s goes from %.0f to %.0f; sort each chain's rows by it, and name the column that "+
		"tells chains apart \"chain\", or the one that tells variables apart \"variable\"",
		t.where(), label(t.columns(), col), last, step)
}

func tooManyChains(t table) error {
	return fmt.Errorf("%s starts a chain past the limit of %d; give fewer, longer chains", t.where(), MaxChains)
}

// stride returns the step number's rise from row to row, or 0 if it has no steady one.
func (r *rowReader) stride() int {
	if r.allSteps.stride == 1 || r.weighting == untilNextStep { // the first numbers the rows of interleaved chains
		return 1
	}
	if len(r.steps) == 0 || r.steps[0].stride > maxSteps ||
		slices.ContainsFunc(r.steps, func(s stepNumbers) bool { return s.stride != r.steps[0].stride }) {
		return 0
	}
	return int(r.steps[0].stride)
}

func (r *rowReader) layout() Layout {
	l := r.roles.layout(r.cols)
	l.Notes = slices.Concat(r.table.notes(), r.notes)
	if r.chain == absent && len(r.steps) > 1 {
		l.Notes = append(l.Notes, fmt.Sprintf("A new chain begins wherever %s starts again.", label(r.cols, r.step)))
	}
	return l
}
