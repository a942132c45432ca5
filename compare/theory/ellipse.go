package theory

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/quadform"
	"github.com/rwmsim/rwmsim/targets"
)

// maxAxisRatio keeps the squared ratio of any two axes well inside the range of a float64.
const maxAxisRatio = 1e120

// jumpLength returns the log of a constant and independent factors whose product is |Y*|, the
// length of a unit-scale jump in coordinates where the target is spherical.
func jumpLength(walk *targets.Walk) (logConstant float64, factors []factor, err error) {
	axes := walk.Axes()
	if axes == nil {
		if !walk.Proposal().IsCube() {
			return 0, []factor{jumpRadius(walk.Proposal())}, nil
		}
		axes = slices.Repeat([]float64{1}, walk.Dim())
	}
	shortest, longest := slices.Min(axes), slices.Max(axes)
	if longest > maxAxisRatio*shortest {
		return 0, nil, fmt.Errorf("its axes differ by a factor over %g; give closer ones", maxAxisRatio)
	}
	if walk.Proposal().IsCube() {
		length, err := quadform.Cube(squaredStretches(axes))
		return -math.Log(shortest), []factor{{length}}, err
	}
	factors = append(factors, jumpRadius(walk.Proposal()))
	if shortest < longest {
		factors = append(factors, quadform.Sphere(squaredStretches(axes)))
	}
	return -math.Log(shortest), factors, nil
}

// squaredStretches returns ν_i²/ν_max², where ν_i = 1/β_i as in Theorem 5.
func squaredStretches(axes []float64) []float64 {
	shortest, squares := slices.Min(axes), make([]float64, len(axes))
	for i, axis := range axes {
		squares[i] = (shortest / axis) * (shortest / axis)
	}
	return squares
}

// Eccentricity returns the ratio of condition (23), ν_max²/Σν_i². It is the fraction of a jump's
// squared length that lies along the target's shortest axis: 1/d for a sphere, and at most 1. It is NaN
// for a nil or zero walk.
func Eccentricity(walk *targets.Walk) float64 {
	if walk == nil || walk.Dim() == 0 {
		return math.NaN()
	}
	if walk.Axes() == nil {
		return 1 / float64(walk.Dim())
	}
	sum := 0.0
	for _, square := range squaredStretches(walk.Axes()) {
		sum += square
	}
	return 1 / sum
}

// logJumpUnit returns log k_y* of Theorem 5: the proposal's k_y times the root mean square of the ν_i.
func logJumpUnit(walk *targets.Walk) float64 {
	unit := walk.Proposal().LogUnit()
	if walk.Axes() == nil {
		return unit
	}
	return unit - math.Log(slices.Min(walk.Axes())) - math.Log(Eccentricity(walk)*float64(walk.Dim()))/2
}
