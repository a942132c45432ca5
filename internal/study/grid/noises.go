package grid

import (
	"strconv"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/targets"
)

// noises returns the standard deviations that the grid lists, or just zero.
func (g Grid) noises() ([]float64, error) {
	if len(g.Noises) == 0 {
		return []float64{0}, nil
	}
	var noises []float64
	for _, item := range splitAll(g.Noises) {
		if item == "optimal" {
			return nil, input.Errorf("noise", "optimal is for the optimum and limit commands, and stands alone; give a number")
		}
		sd, err := strconv.ParseFloat(item, 64)
		if err != nil {
			return nil, input.Errorf("noise", "%q is not a number; give the standard deviation of the error in the log density, "+
				"from 0 to %d, or a list such as 0.5,1,2", input.Clip(item), targets.MaxNoise)
		}
		if _, err := new(targets.Walk).WithNoise(sd); err != nil {
			return nil, err
		}
		noises = append(noises, sd)
	}
	return noises, nil
}
