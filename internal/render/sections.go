package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
	"github.com/rwmsim/rwmsim/targets"
)

// sections calls write for each run of cells that share a heading, after writing that heading.
func sections[C interface{ heading() Cell }](w io.Writer, cells []C, write func([]C)) {
	for from, to := 0, 1; to <= len(cells); to++ {
		first := cells[from].heading()
		if to < len(cells) && first.SharesHeading(cells[to].heading()) {
			continue
		}
		if from > 0 {
			fmt.Fprintln(w)
		}
		Wrap(w, "", first.Heading())
		write(cells[from:to])
		from = to
	}
}

// common gives the Cell of any type that embeds one.
func (c Cell) common() Cell { return c }

// heading gives the Cell whose heading stands over this one.
func (c Cell) heading() Cell { return c }

// SharesHeading reports whether two cells differ at most in dimension and scale.
func (c Cell) SharesHeading(other Cell) bool {
	return c.Target == other.Target && c.Proposal == other.Proposal && c.Noise == other.Noise && c.Axes == other.Axes &&
		(c.State == targets.RadiusState) == (other.State == targets.RadiusState)
}

// Heading names all of a cell but its dimension and scale.
func (c Cell) Heading() string {
	heading := fmt.Sprintf("target %s, proposal %s", c.Target, c.Proposal)
	if c.Noise > 0 {
		heading += ", noise " + show.Short(c.Noise, 4)
	}
	if c.State == targets.RadiusState {
		return heading + ", radius-only chains"
	} else if c.Axes == "" {
		return heading
	}
	const shown = 8
	axes := formula.Split(c.Axes)
	for i, axis := range axes[:min(len(axes), shown)] {
		if value, err := strconv.ParseFloat(axis, 64); err == nil {
			axes[i] = show.Short(value, 4)
		}
	}
	if len(axes) > shown {
		axes = append(axes[:shown], "…")
	}
	return heading + ", axes " + input.Clip(strings.Join(axes, ","))
}

// Place names a cell within its section.
func (c Cell) Place() string {
	return fmt.Sprintf("d = %d, scale %s", c.Dim, show.Short(c.Scale.Float(), 4))
}
