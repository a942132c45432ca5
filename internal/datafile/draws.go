package datafile

import (
	"context"
	"errors"
	"io"
)

// Draws hands out the states of one file's chains. [Load] does more.
type Draws struct {
	Layout
	chains           []*Chain
	chain, run, draw int
}

// NewDraws reads a file.
func NewDraws(r io.Reader, selection string) (*Draws, error) {
	l := &loader{Options: Options{Stdin: r, Columns: selection, AnySampler: true}}
	if err := l.readFile(context.Background(), "-"); err != nil {
		return nil, errors.Unwrap(err)
	}
	return &Draws{Layout: l.chains.Files[0].Layout, chains: l.chains.All}, nil
}

// Next returns a state and its chain, or io.EOF.
func (d *Draws) Next() (chain int, state []float64, err error) {
	if d.draw == d.chains[d.chain].len {
		if d.chain+1 == len(d.chains) {
			return 0, nil, io.EOF
		}
		d.chain, d.run, d.draw = d.chain+1, 0, 0
	}
	c := d.chains[d.chain]
	if d.run < c.Moves() && int(c.starts[d.run+1]) == d.draw {
		d.run++
	}
	d.draw++
	return d.chain, c.State(d.run), nil
}
