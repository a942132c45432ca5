package sampler

import (
	"context"
	"slices"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

// An ellipseMethod runs full chains on a spherical or elliptical target. It works in the coordinates
// where the target is spherical, so an ellipse only stretches the jumps (section 4).
type ellipseMethod struct {
	kernel *kernel.Kernel
	*streams
	walk         *targets.Walk
	stretch      []float64 // 1/β
	logDensities func(dst, squaredRadii []float64)
	lengths      lengths
}

func newEllipseMethod(k *kernel.Kernel, s *streams, walk *targets.Walk) *ellipseMethod {
	e := &ellipseMethod{kernel: k, streams: s, walk: walk, stretch: slices.Clone(walk.Axes()), logDensities: walk.Target().LogDensities(k)}
	for i, axis := range e.stretch {
		e.stretch[i] = 1 / axis
	}
	return e
}

func (e *ellipseMethod) width() int { return fullWidth(e.walk.Dim()) }

// fullWidth keeps a batch in the first cache, unless that leaves too few chains to spread the cost of a
// step's calls. Then the batch fits the second cache.
func fullWidth(dim int) int {
	const enough = 64
	inFirstCache := chainsThatFit(2048, dim)
	return min(max(inFirstCache, min(4*inFirstCache, enough), kernel.Tile), maxWidth)
}

func (e *ellipseMethod) run(ctx context.Context, members []*member, steps int) error {
	lanes := members[0].lanes()
	for step := range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		draws, byLength := e.drawJumps(lanes)
		decision := e.drawDecision(step, lanes)
		for _, m := range members {
			c := &m.chains
			if byLength {
				e.lengths.setFactors(e.kernel, m)
			}
			c.Propose(draws)
			e.logDensities(c.LogProposed, c.SquaredRadii)
			m.decide(decision)
		}
	}
	for _, m := range members {
		m.chains.MakePendingMoves()
	}
	return nil
}

// start puts each chain in a uniform direction, at a radius from its stratum.
func (e *ellipseMethod) start(members []*member) error {
	lanes := members[0].lanes()
	directions, uniforms := e.drawDirections(lanes), e.lengths.drawUniforms(e.streams, lanes)
	findStartRadii(members, uniforms)
	for _, m := range members {
		c := &m.chains
		c.Reset(e.kernel, lanes, e.walk.Dim())
		e.kernel.Divide(c.Factors, m.startRadii, e.lengths.norms[:])
		c.Start(directions, e.stretch)
		e.logDensities(c.LogCurrent, c.SquaredRadii)
		m.useScale()
	}
	return nil
}

// drawJumps returns the draws for one step. It reports whether they give only the jumps' directions,
// with their lengths drawn apart.
func (e *ellipseMethod) drawJumps(lanes int) (draws []float32, byLength bool) {
	proposal := e.walk.Proposal()
	if stream := e.coordinates(proposal); stream != nil {
		return stream.Next(lanes * e.walk.Dim()), false
	}
	draws = e.drawDirections(lanes)
	e.lengths.draw(e.kernel, e.streams, proposal, lanes)
	return draws, true
}

func (e *ellipseMethod) drawDirections(lanes int) []float32 {
	draws := e.normals.Next(lanes * e.walk.Dim())
	e.kernel.Norms(e.lengths.norms[:lanes], draws, e.walk.Dim())
	return draws
}
