package compare

import (
	"context"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Sampler tests your own step function, which should make one random walk Metropolis step on the
// cell's target, with its proposal and scale. It returns nil only for a pass. Test an ellipse too,
// since on a sphere the directions of the jumps cannot show.
//
// A sampler that keeps state between steps, such as a cached density, goes in the NewChain field of
// the options to [Run].
func Sampler(ctx context.Context, cell targets.Cell, step sampler.Step, options experiment.Options) error {
	options.NewChain = func([]float64) sampler.Step { return step }
	report, err := Run(ctx, []targets.Cell{cell}, options)
	if err != nil {
		return err
	}
	return report.Err()
}
