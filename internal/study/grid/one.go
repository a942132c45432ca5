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
	_, scales, _ := parseScales(g.Scales) // Cells reports these errors
	axes, _, _ := parseAxes(g.Axes)
	for _, list := range []struct {
		setting string
		count   int
	}{{"target", len(g.Targets)}, {"proposal", len(g.Proposals)}, {"dim", len(splitAll(g.Dims))}, {"scale", scales}} {
		if list.count > 1 {
			return targets.Cell{}, input.Errorf(list.setting, "%d are given; this command takes one", list.count)
		}
	}
	if dim > 0 && len(g.Dims) == 0 && axes == nil && g.Cov == "" && g.ProposalCov == "" {
		g.Dims = []string{strconv.Itoa(dim)}
	}
	cells, err := g.Cells(ctx)
	if err != nil {
		return targets.Cell{}, err
	}
	return cells[0], nil
}
