package grid

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
	"github.com/rwmsim/rwmsim/targets"
)

// shape returns a configuration that holds the axes and the matrices.
func (g Grid) shape() (c targets.Config, err error) {
	c.Axes, c.AxesFormula, err = parseAxes(g.Axes)
	if err != nil {
		return c, &input.Error{Setting: "axes", Err: err}
	}
	if g.Matrices == nil {
		g.Matrices, err = datafile.ReadCovariances(g.Cov, g.ProposalCov)
		if err != nil {
			return c, err
		}
	}
	c.Cov, c.ProposalCov, err = g.Matrices.For(g.Names)
	return c, err
}

// parseAxes returns a list of numbers, or else the text of a formula in i and d.
func parseAxes(text string) (list []float64, formulaText string, err error) {
	if text == "" {
		return nil, "", nil
	}
	items := formula.Split(text)
	for _, item := range items {
		axis, err := strconv.ParseFloat(item, 64)
		if err != nil {
			f, err := formula.Compile(item, "i", "d")
			switch {
			case err != nil:
				return nil, "", err
			case !f.Uses(0) && !f.Uses(1):
				axis = f.Eval()
			case len(items) == 1:
				return nil, item, nil
			default:
				return nil, "", fmt.Errorf("%q is in a list; give numbers, or one formula in i and d", input.Clip(item))
			}
		}
		list = append(list, axis)
	}
	return list, "", nil
}

// parseDims gives the single dimension 0 where the shape is left to settle it.
func parseDims(lists []string, shape targets.Config) ([]int, error) {
	if len(lists) == 0 {
		if shape.Axes == nil && shape.Cov == nil && shape.ProposalCov == nil {
			return nil, errors.New("none is given; give a dimension such as 10")
		}
		return []int{0}, nil
	}
	var dims []int
	for _, item := range splitAll(lists) {
		d, err := strconv.ParseFloat(item, 64)
		if err != nil || d != math.Trunc(d) || d < 1 || d > targets.MaxDim {
			return nil, fmt.Errorf("%q is not a dimension; give a whole number from 1 to 1000000, or a list such as 1,10,100", input.Clip(item))
		}
		dims = append(dims, int(d))
	}
	return dims, nil
}

func splitAll(lists []string) []string {
	var items []string
	for _, list := range lists {
		items = append(items, formula.Split(list)...)
	}
	return items
}
