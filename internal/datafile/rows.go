package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// rowReader streams the rows of one table into chains.
type rowReader struct {
	plan
	warmup int // steps to drop from each chain
	loader *loader
	table  table
	cols   []column
	state  []float64
	count  int // rows read

	isUnordered bool // its writer says so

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

func newRowReader(l *loader, t table, h *head, p plan) *rowReader {
	r := &rowReader{plan: p, warmup: l.Warmup, loader: l, table: t, cols: t.columns(), state: make([]float64, len(p.states[0]))}
	r.notes = slices.Clone(p.notes) // files share a plan
	for _, w := range h.writers {
		r.isUnordered = r.isUnordered || w.isUnordered
		if w.warmup != nil && w.warmup(h) > r.warmup {
			r.warmup = w.warmup(h)
			r.note("The first %s are left out, since %s states that they are warm-up.", show.Plural(r.warmup, "row"), w.name)
		}
	}
	return r
}

// finish returns the chains once all rows are read, and adds what was read to the file's record.
func (r *rowReader) finish(file *File) ([]*Chain, error) {
	var chains []*Chain
	isShuffled := false
	for _, grown := range r.growing {
		c := grown.Chain
		file.Unfilled = max(file.Unfilled, c.dropUnfilledRows())
		if c.len == 0 {
			return nil, r.emptyChainError(grown.dropped, file.Name)
		}
		if c.importance != nil && (r.isUnordered || c.narrowsThroughout()) {
			c, isShuffled = c.shuffled(), true
		}
		chains = append(chains, c)
	}
	if isShuffled {
		r.note("The rows are a nested sampler's, so their order is not used.")
	}
	if file.Unfilled > 0 {
		r.note("A chain ends in %s of zeros, left out as unfilled.", show.Plural(file.Unfilled, "row"))
	}
	file.Layout, file.Chains, file.Rows = r.layout(), file.Chains+len(chains), file.Rows+r.count
	return chains, nil
}

func (r *rowReader) emptyChainError(dropped int, file string) error {
	switch {
	case dropped == 0:
		return fmt.Errorf("%s: every weight of a chain is 0; check the column, or give --weights none", file)
	case r.warmup > r.loader.Warmup:
		return fmt.Errorf("%s: its comments say that the first %d rows are warm-up, and it has no more; let the run finish, "+
			"or remove the comments", file, r.warmup)
	}
	return input.Errorf("warmup", "dropping %d draws leaves nothing of a chain of %d in %s; give fewer", r.warmup, dropped, file)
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
	const rowsBetweenChecks = 256
	for rows := 0; ; rows++ {
		err := t.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit()
		}
		if err == nil && rows%rowsBetweenChecks == 0 {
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
	if err != nil && r.stepsMustRise {
		return 0, 0, err
	}
	if label < len(r.steps) && step <= r.steps[label].last {
		restarts := r.chain == absent && step == r.steps[label].first && r.steps[label].count > 1
		switch {
		case restarts && !r.hasText: // chains one below another; text might say that they are variables
			label++
		case restarts || r.stepsMustRise: // shuffled rows would make a correct sampler look wrong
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
	l := r.plan.layout(r.cols)
	l.Notes = slices.Concat(r.table.notes(), r.notes)
	if r.chain == absent && len(r.steps) > 1 {
		l.Notes = append(l.Notes, fmt.Sprintf("A new chain begins wherever %s starts again.", label(r.cols, r.step)))
	}
	return l
}
