package grid

import (
	"context"
	"strconv"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

// Cell returns the cell of a grid that must have just one. If nothing in the grid gives the
// dimension, it is dim, unless that is zero.
func (g Grid) Cell(ctx context.Context, dim int) (targets.Cell, error) {
	if err := g.RefuseLists(); err != nil {
		return targets.Cell{}, err
	}
	cells, err := g.withDim(dim).Cells(ctx)
	if err != nil {
		return targets.Cell{}, err
	}
	return cells[0], nil
}

// Walk is like [Grid.Cell], without regard to the scale.
func (g Grid) Walk(ctx context.Context, dim int) (*targets.Walk, error) {
	if err := g.RefuseLists(); err != nil {
		return nil, err
	}
	walks, err := g.withDim(dim).Walks(ctx)
	if err != nil {
		return nil, err
	}
	return walks[0], nil
}

// RefuseLists reports a setting with several values, for a command that takes one cell.
func (g Grid) RefuseLists() error {
	_, scales, _ := parseScales(g.Scales) // Cells reports these errors
	dims, _ := expandDims(g.Dims)
	for _, list := range []struct {
		setting string
		count   int
	}{{"target", len(g.Targets)}, {"proposal", len(g.Proposals)}, {"noise", len(splitAll(g.Noises))}, {"dim", len(dims)}} {
		if list.count > 1 {
			return input.Errorf(list.setting, "%d are given; this command takes one", list.count)
		}
	}
	if scales > 1 {
		return input.Errorf("scale", "%d are given; this command takes one. If each coordinate has a scale of its own, "+
			"give --scale 1 and --proposal-cov, a matrix with their squares on its diagonal", scales)
	}
	return nil
}

// StatedDim returns the dimension that --dim or a list of axes gives, or zero.
func (g Grid) StatedDim() int {
	if dims, err := parseDims(g.Dims, targets.Config{}); err == nil {
		return dims[0]
	}
	axes, _, _ := parseAxes(g.Axes)
	return len(axes)
}

func (g Grid) withDim(dim int) Grid {
	if dim > 0 && len(g.Dims) == 0 && g.StatedDim() == 0 && g.Cov == "" && g.ProposalCov == "" {
		g.Dims = []string{strconv.Itoa(dim)}
	}
	return g
}
