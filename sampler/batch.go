package sampler

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// A batch runs a block's chains side by side, one in each vector lane. It works where the target is
// spherical, so an ellipse only stretches the jumps (section 4).
type batch struct {
	kernel                        *kernel.Kernel
	chains                        kernel.Chains
	normals, uniforms, thresholds kernel.Stream
	strata                        []int // of the chains now running

	walk         *targets.Walk
	stretch      []float64 // 1/β
	logDensities func(dst, squaredRadii []float64)
}

// width is how many chains run side by side. They fit the first cache, unless that leaves too few to
// spread the cost of a step's calls; then they fit the second. It is part of the stream's definition.
func width(dim int) int {
	const enough, most = 64, 256
	inFirstCache := 2048 >> bits.Len(uint(dim-1))
	return min(max(inFirstCache, min(4*inFirstCache, enough), kernel.Tile), most)
}

func (b *batch) run(ctx context.Context, block Block, rng *rand.Rand, record func(Totals)) error {
	b.prepare(block.Cell.Walk, rng)
	flush := func() error {
		if err := b.runChains(ctx, block, rng); err != nil {
			return err
		}
		b.report(record)
		b.strata = b.strata[:0]
		return nil
	}
	full := width(b.walk.Dim())
	for j, stratum := range block.Strata {
		for range stratum.Chains {
			if b.strata = append(b.strata, j); len(b.strata) == full {
				if err := flush(); err != nil {
					return err
				}
			}
		}
	}
	if len(b.strata) == 0 {
		return nil
	}
	return flush()
}

func (b *batch) prepare(walk *targets.Walk, rng *rand.Rand) {
	b.strata = b.strata[:0]
	b.normals.Reset(b.kernel, kernel.Normal, rng)
	b.uniforms.Reset(b.kernel, kernel.Uniform, rng)
	b.thresholds.Reset(b.kernel, kernel.Threshold, rng)
	if walk == b.walk {
		return
	}
	b.walk, b.logDensities, b.stretch = walk, walk.Target().LogDensities(b.kernel), slices.Clone(walk.Axes())
	for i, axis := range b.stretch {
		b.stretch[i] = 1 / axis
	}
}

// runChains is the Metropolis algorithm, from exact starts.
func (b *batch) runChains(ctx context.Context, block Block, rng *rand.Rand) error {
	c := &b.chains
	c.Reset(b.kernel, (len(b.strata)+kernel.Tile-1)/kernel.Tile*kernel.Tile, b.walk.Dim())

	draws := b.directions()
	for i := range c.Factors {
		stratum := b.strata[min(i, len(b.strata)-1)] // spare lanes run, and are not reported
		c.Factors[i] *= block.Strata[stratum].radius(rng, b.walk.Target())
	}
	c.Start(draws, b.stretch)
	b.logDensities(c.LogCurrent, c.SquaredRadii)

	for i := range c.Factors {
		c.Factors[i] = block.Cell.Scale
	}
	for range block.Steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		c.Propose(b.jumps(rng, block.Cell.Scale))
		b.logDensities(c.LogProposed, c.SquaredRadii)
		c.Accept(b.thresholds.Next(len(c.Factors)))
	}

	c.Settle()
	if slices.ContainsFunc(c.Accepted, math.IsNaN) {
		return fmt.Errorf("%v: %w", block.Cell, errNaN)
	}
	return nil
}

// jumps returns the draws for one step. For a proposal given by its radius, it sets the factors too.
func (b *batch) jumps(rng *rand.Rand, scale float64) []float32 {
	proposal := b.walk.Proposal()
	switch {
	case proposal.IsGaussian():
		return b.normals.Next(b.chains.Draws())
	case proposal.IsCube():
		return b.uniforms.Next(b.chains.Draws())
	}
	draws := b.directions()
	for i := range b.chains.Factors {
		b.chains.Factors[i] *= scale * proposal.InverseSurvival(random.Open(rng))
	}
	return draws
}

// directions returns normal draws, and sets the factors that give them unit length.
func (b *batch) directions() []float32 {
	draws := b.normals.Next(b.chains.Draws())
	b.chains.Normalise(draws)
	return draws
}

// report passes on each run of chains that share a stratum.
func (b *batch) report(record func(Totals)) {
	c := &b.chains
	for from, to := 0, 1; to <= len(b.strata); to++ {
		if to == len(b.strata) || b.strata[to] != b.strata[from] {
			record(Totals{
				Stratum: b.strata[from], Accepted: c.Accepted[from:to], Jumped: c.Jumped[from:to], SquaredRadii: c.SquaredRadii[from:to],
			})
			from = to
		}
	}
}
