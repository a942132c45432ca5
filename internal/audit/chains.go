package audit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
)

// maxValues is the most numbers that an audit holds, which is 2 GiB. Ranks need every draw, but a
// draw that repeats the one before it is only counted.
const maxValues = 1 << 28

// Chains gathers the draws to audit. The zero value is ready for use.
type Chains struct {
	Warmup int // draws to drop from the start of each chain

	sources []Source
	all     []*chain
	dim     int
	held    int
}

// A Source says what was read from one file.
type Source struct {
	Name string
	datafile.Layout
	Chains, Rows int
}

// Read adds the chains in a file.
func (cs *Chains) Read(ctx context.Context, name string, draws *datafile.Draws) error {
	source, err := cs.read(ctx, draws)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	source.Name = name
	cs.sources = append(cs.sources, source)
	for _, c := range cs.all[len(cs.all)-source.Chains:] {
		if c.len == 0 {
			return input.Errorf("warmup", "dropping %d draws leaves nothing of a chain of %d in %s; give fewer",
				cs.Warmup, c.dropped, name)
		}
	}
	return nil
}

func (cs *Chains) read(ctx context.Context, draws *datafile.Draws) (Source, error) {
	if len(cs.sources) > 0 {
		if err := cs.sources[0].match(draws.Coordinates); err != nil {
			return Source{}, err
		}
	}
	for first, rows := len(cs.all), 0; ; rows++ {
		index, state, err := draws.Next()
		if errors.Is(err, io.EOF) {
			return Source{Layout: draws.Layout, Chains: len(cs.all) - first, Rows: rows}, nil
		}
		if err == nil {
			err = cs.add(first+index, state)
		}
		if err == nil && rows%256 == 0 {
			err = ctx.Err()
		}
		if err != nil {
			return Source{}, err
		}
	}
}

// match checks that another file's coordinates can be the same as this one's.
func (s Source) match(names []string) error {
	if len(names) != len(s.Coordinates) {
		return fmt.Errorf("it has %d coordinates, and %s has %d; choose the same ones with --columns",
			len(names), s.Name, len(s.Coordinates))
	}
	if !slices.Equal(names, s.Coordinates) &&
		slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(s.Coordinates))) {
		return fmt.Errorf("it has the columns of %s in another order; name them with --columns", s.Name)
	}
	return nil
}

// add appends a draw to a chain, which is a new one if index is past the last.
func (cs *Chains) add(index int, state []float64) error {
	if index == len(cs.all) {
		cs.dim = len(state)
		cs.all = append(cs.all, &chain{dim: cs.dim, shift: max(0, blockBits-bits.Len(uint(cs.dim)))})
	}
	switch c := cs.all[index]; {
	case c.dropped < cs.Warmup:
		c.dropped++
	case c.len == math.MaxInt32-1:
		return fmt.Errorf("a chain is longer than the limit of %d draws; audit a part of it", c.len)
	case c.len > 0 && slices.Equal(state, c.state(c.moves())):
		c.len++
	case cs.held+cs.dim > maxValues:
		return fmt.Errorf("the chains' moves come to more than the limit of %d numbers; audit a part of them", maxValues)
	default:
		c.move(state)
		cs.held += cs.dim
	}
	return nil
}

// blockBits sizes the blocks that hold a chain, so that it grows without being copied.
const blockBits = 16

// chain holds each state once, however long the chain stayed there.
type chain struct {
	dim, len, dropped int
	starts            []int32 // the draw at which each state was reached
	blocks            [][]float64
	shift             int // a block holds 2^shift states
}

func (c *chain) moves() int { return len(c.starts) - 1 }

func (c *chain) state(run int) []float64 {
	return c.blocks[run>>c.shift][run&(1<<c.shift-1)*c.dim:][:c.dim]
}

func (c *chain) move(state []float64) {
	block := len(c.starts) >> c.shift
	if block == len(c.blocks) { // the first starts small, as there may be many short chains
		c.blocks = append(c.blocks, make([]float64, 0, min(block, 1)*c.dim<<c.shift))
	}
	c.blocks[block] = append(c.blocks[block], state...)
	c.starts = append(c.starts, int32(c.len))
	c.len++
}

// traces returns one coordinate of every chain.
func (cs *Chains) traces(coordinate int) []diagnose.Trace {
	traces := make([]diagnose.Trace, len(cs.all))
	for i, c := range cs.all {
		traces[i] = diagnose.Trace{
			Len: c.len, Starts: c.starts, Value: func(run int) float64 { return c.state(run)[coordinate] },
		}
	}
	return traces
}
