package grid

import (
	"context"
	"errors"
	"runtime"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/input"
	"github.com/rwmsim/rwmsim/internal/parallel"
	"github.com/rwmsim/rwmsim/targets"
)

// Optimal stands in a cell for a scale that is still to be found.
const Optimal = 0

// FindOptima fills in each scale that is [Optimal].
func FindOptima(ctx context.Context, cells []targets.Cell) error {
	return parallel.For(ctx, runtime.GOMAXPROCS(0), len(cells), func(_ context.Context, i int) (err error) {
		if cells[i].Scale == Optimal {
			cells[i].Scale, err = optimalScale(cells[i].Walk)
		}
		return err
	})
}

func optimalScale(walk *targets.Walk) (float64, error) {
	curve, err := theory.NewCurve(walk)
	if err != nil {
		return 0, err
	}
	best, err := curve.Optimum()
	if errors.Is(err, theory.ErrNoOptimum) {
		return 0, input.Errorf("scale", "there is no optimal scale for %v, whose ESJD has no finite maximum; give a number", walk)
	}
	return best.Scale, err
}
