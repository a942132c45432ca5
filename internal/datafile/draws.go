package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// MaxChains is the most chains that one file may hold.
const MaxChains = 100_000

// Draws streams the states of the Markov chains in a file. The chains may follow each other or be
// interleaved.
type Draws struct {
	Layout
	table table
	roles roles
	state []float64

	chains    map[string]int // a chain's index, by its label
	lastLabel []byte
	lastChain int
	steps     []float64 // each chain's latest step number
}

// Layout says how a file's columns were understood. A column without a name goes by its position.
type Layout struct {
	Coordinates []string
	Chain       string   // the column that tells chains apart, if any
	Ignored     []string // every other column
}

// NewDraws reads the top of a file. selection lists the coordinates' columns, as names, positions
// from 1 and ranges such as "2:5"; left empty, it means every column that is not bookkeeping.
func NewDraws(r io.Reader, selection string) (*Draws, error) {
	t, err := newTable(r)
	if err != nil {
		return nil, err
	}
	roles, err := assignRoles(t.columns(), selection)
	if err != nil {
		return nil, err
	}
	return &Draws{
		Layout: roles.layout(t.columns()), table: t, roles: roles,
		state: make([]float64, len(roles.coordinates)), chains: map[string]int{},
	}, nil
}

// Next returns a state, valid until the next call, and its chain. Chains are numbered from 0 as they
// first appear. After the last state it returns io.EOF.
func (d *Draws) Next() (chain int, state []float64, err error) {
	if err := d.table.next(); err != nil {
		return 0, nil, err
	}
	for i, col := range d.roles.coordinates {
		if d.state[i], err = d.table.number(col); err != nil {
			return 0, nil, err
		}
	}
	if d.roles.chain != absent {
		if chain, err = d.chain(); err != nil {
			return 0, nil, err
		}
	}
	if d.roles.step != absent {
		err = d.checkOrder(chain)
	}
	return chain, d.state, err
}

func (d *Draws) chain() (int, error) {
	field := d.table.text(d.roles.chain)
	if len(d.chains) > 0 && bytes.Equal(field, d.lastLabel) {
		return d.lastChain, nil
	}
	id := bare(field)
	chain, known := d.chains[id]
	if !known {
		if _, err := d.table.number(d.roles.chain); errors.Is(err, errMissing) {
			return 0, err
		}
		if chain = len(d.chains); chain == MaxChains {
			return 0, fmt.Errorf("%s starts a chain past the limit of %d; give fewer, longer chains, with "+
				"an array's axes in the order steps × walkers × dim", d.table.where(), MaxChains)
		}
		d.chains[id] = chain
	}
	d.lastLabel, d.lastChain = append(d.lastLabel[:0], field...), chain
	return chain, nil
}

// checkOrder refuses shuffled rows, which would make a correct sampler look wrong.
func (d *Draws) checkOrder(chain int) error {
	step, err := d.table.number(d.roles.step)
	if err != nil {
		return err
	}
	if chain == len(d.steps) {
		d.steps = append(d.steps, step)
		return nil
	}
	if last := d.steps[chain]; step <= last {
		return fmt.Errorf("%s: %s goes from %.0f to %.0f; sort each chain's rows by it, and tell chains "+
			"apart by a column named \"chain\"", d.table.where(), label(d.table.columns(), d.roles.step), last, step)
	}
	d.steps[chain] = step
	return nil
}

func (r roles) layout(columns []column) Layout {
	var l Layout
	used := make([]bool, len(columns))
	for _, col := range r.coordinates {
		l.Coordinates, used[col] = append(l.Coordinates, title(columns, col)), true
	}
	if r.chain != absent {
		l.Chain, used[r.chain] = title(columns, r.chain), true
	}
	for col, c := range columns {
		if !used[col] && c.kind != unused {
			l.Ignored = append(l.Ignored, title(columns, col))
		}
	}
	return l
}

func title(columns []column, col int) string {
	if name := columns[col].name; name != "" {
		return name
	}
	return label(columns, col)
}
