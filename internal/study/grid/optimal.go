package grid

import (
	"context"
	"errors"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/targets"
)

// Optimal stands in a cell for a scale that is still to be found.
const Optimal = 0

// FindOptima fills in each scale that is [Optimal].
func FindOptima(ctx context.Context, cells []targets.Cell) error {
	found, err := parallel.Map(ctx, cells, func(cell targets.Cell) (_ targets.Cell, err error) {
		if cell.Scale == Optimal {
			cell.Scale, err = optimalScale(cell.Walk)
		}
		return cell, err
	})
	copy(cells, found)
	return err
}

// curveOf blames the scale where there are no exact values from which to find it.
func curveOf(walk *targets.Walk) (*theory.Curve, error) {
	curve, err := theory.NewCurve(walk)
	if errors.Is(err, theory.ErrNoExactValues) {
		return nil, input.Errorf("scale", "%v has no exact values from which to find it; give a number, "+
			"such as the best scale that simulate optimum --simulate finds", walk)
	}
	return curve, err
}

// scaleFor returns the scale that gives an acceptance rate, to nine digits.
func scaleFor(walk *targets.Walk, ear float64) (float64, error) {
	curve, err := curveOf(walk)
	if err != nil {
		return 0, err
	}
	scale, err := curve.ScaleFor(ear)
	return roundDigits(scale, 9), err
}

func optimalScale(walk *targets.Walk) (float64, error) {
	curve, err := curveOf(walk)
	if err != nil {
		return 0, err
	}
	best, err := curve.Optimum()
	if errors.Is(err, theory.ErrNoOptimum) {
		return 0, input.Errorf("scale", "there is no optimal scale for %v, whose ESJD has no finite maximum; give a number", walk)
	}
	return best.Scale, err
}
