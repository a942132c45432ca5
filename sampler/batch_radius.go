package sampler

import (
	"context"
	"math"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

// A radiusMethod runs chains that keep only their squared radius, for a spherical target and proposal.
//
// A normal jump has one draw along the line from the centre to the state, and d − 1 across it. Only
// the sum of the squares of those matters, which is chi-square. So a step takes two numbers in any
// dimension, and it is accepted by the same density ratio as a full step.
type radiusMethod struct {
	kernel *kernel.Kernel
	*streams
	walk         *targets.Walk
	logDensities func(dst, squaredRadii []float64)
	chiSquare    chiSquare
	across       []float64
	lengths      lengths
}

func newRadiusMethod(k *kernel.Kernel, s *streams, walk *targets.Walk) *radiusMethod {
	return &radiusMethod{
		kernel: k, streams: s, walk: walk, logDensities: walk.Target().LogDensities(k),
		chiSquare: newChiSquare(walk.Dim() - 1), across: kernel.Aligned[float64](maxWidth),
	}
}

func (r *radiusMethod) width() int { return fullWidth(1 + r.chiSquare.normals()) }

func (r *radiusMethod) run(ctx context.Context, members []*member, steps int) error {
	lanes, byLength := members[0].lanes(), !r.walk.Proposal().IsGaussian()
	for step := range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		normals := r.normals.Next(lanes * (1 + r.chiSquare.normals()))
		along, across, decision := normals[:lanes], r.across[:lanes], r.drawDecision(step, lanes)
		r.chiSquare.from(r.kernel, across, normals[lanes:])
		if byLength {
			r.drawLengths(along, across)
		}
		for _, m := range members {
			c := &m.chains
			if byLength {
				r.lengths.setFactors(r.kernel, m)
			}
			c.ProposeRadii(along, across)
			r.logDensities(c.LogProposed, c.SquaredRadii)
			m.decide(decision)
		}
	}
	for _, m := range members {
		m.chains.MakePendingRadiusMoves()
	}
	return nil
}

func (r *radiusMethod) start(members []*member) error {
	lanes := members[0].lanes()
	uniforms := r.lengths.drawUniforms(r.streams, lanes)
	findStartRadii(members, uniforms)
	for _, m := range members {
		c := &m.chains
		c.Reset(r.kernel, lanes, 1)
		for lane, radius := range m.startRadii {
			c.SquaredRadii[lane] = radius * radius
		}
		c.StartRadii()
		r.logDensities(c.LogCurrent, c.SquaredRadii)
		m.useScale()
	}
	return nil
}

// drawLengths keeps the directions of the normal jumps, and gives them the proposal's lengths.
func (r *radiusMethod) drawLengths(along []float32, across []float64) {
	norms := r.lengths.norms[:len(along)]
	for lane, z := range along {
		if z == 0 && across[lane] == 0 { // in one dimension a zero has no direction, but its sign is fair
			z = float32(math.Copysign(1, float64(z)))
			along[lane] = z
		}
		norms[lane] = float64(z)*float64(z) + across[lane]
	}
	r.kernel.Sqrt(norms, norms)
	r.lengths.draw(r.kernel, r.streams, r.walk.Proposal(), len(along))
}
