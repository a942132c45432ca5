package audit

import (
	"math"
	"slices"
	"strconv"

	"github.com/rwmsim/rwmsim/internal/datafile"
)

// tooRounded reports whether the draws were printed with so few digits that a correct sampler
// might look wrong. Rounding turns short moves into rejections, and adds noise to the others.
func (cs *Chains) tooRounded(moves int) bool {
	lost, noise := 1.0, 0.0
	for i := range cs.dim {
		coarseness := cs.coarseness(i)
		lost *= min(1, coarseness/2)
		noise += coarseness * coarseness / 4 / float64(cs.dim)
	}
	// Both are relative biases, and a relative standard error is at least about 1/√moves.
	return (lost+noise)*math.Sqrt(float64(moves)) > 0.5
}

// coarseness returns a coordinate's typical last digit over its typical move, or 0 if it has few moves.
func (cs *Chains) coarseness(coordinate int) float64 {
	const sample = 64
	var units, jumps []float64
	for _, c := range cs.all {
		for run := c.moves(); run > 0 && len(jumps) < sample; run-- {
			if x, before := c.state(run)[coordinate], c.state(run - 1)[coordinate]; x != before {
				unit, _ := datafile.LastDigit(strconv.FormatFloat(x, 'e', -1, 64))
				units, jumps = append(units, unit), append(jumps, math.Abs(x-before))
			}
		}
	}
	if len(jumps) < sample/8 {
		return 0
	}
	slices.Sort(units)
	slices.Sort(jumps)
	return units[len(units)/2] / jumps[len(jumps)/2]
}

// wholeCoordinate finds a coordinate that changes, yet holds only whole numbers. It is a label, a
// count or a flag, and would fail any sampler.
func (cs *Chains) wholeCoordinate() (coordinate int, found bool) {
	for i := range cs.dim {
		if cs.isWhole(i) {
			return i, true
		}
	}
	return 0, false
}

func (cs *Chains) isWhole(coordinate int) (varies bool) {
	const largest = 1e8 // past this, a number printed to a few digits is whole anyway
	first := cs.all[0].state(0)[coordinate]
	for _, c := range cs.all {
		for run := range c.starts {
			x := c.state(run)[coordinate]
			if x != math.Trunc(x) || math.Abs(x) > largest {
				return false
			}
			varies = varies || x != first
		}
	}
	return varies
}
