package sampler

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

// A pointMethod runs chains on a target that is not elliptical, whose density needs the whole point.
type pointMethod struct {
	kernel *kernel.Kernel
	*streams
	walk         *targets.Walk
	logDensities func(dst, points []float64)

	starts, proposed []float64 // for a full batch, in the kernel's layout
	logStarts        [maxWidth]float64
	x, y, reference  []float64 // single points
}

func newPointMethod(k *kernel.Kernel, s *streams, walk *targets.Walk) *pointMethod {
	dim := walk.Dim()
	p := &pointMethod{kernel: k, streams: s, walk: walk, x: make([]float64, dim), y: make([]float64, dim), reference: make([]float64, dim)}
	p.starts, p.proposed = kernel.Aligned[float64](p.width()*dim), kernel.Aligned[float64](p.width()*dim)
	p.logDensities = walk.LogDensities(k)
	if p.logDensities == nil {
		p.logDensities = p.oneAtATime
	}
	return p
}

// width keeps the points, the proposals and their terms together in the first cache.
func (p *pointMethod) width() int {
	return min(max(chainsThatFit(1024, p.walk.Dim()), kernel.Tile), maxWidth)
}

func (p *pointMethod) run(ctx context.Context, members []*member, steps int) error {
	lanes, jumps := members[0].lanes(), p.coordinates(p.walk.Proposal())
	copy(p.logStarts[:], members[0].chains.LogCurrent) // with any errors, as the final states' will be
	for step := range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		draws, decision := jumps.Next(lanes*p.walk.Dim()), p.drawDecision(step, lanes)
		for _, m := range members {
			c := &m.chains
			c.ProposePoints(p.proposed, draws)
			p.logDensities(c.LogProposed, p.proposed)
			m.decide(decision)
		}
	}
	return p.finish(members)
}

// oneAtATime finds the log densities of a target that a user gave as a Go function.
func (p *pointMethod) oneAtATime(dst, points []float64) {
	for lane := range dst {
		kernel.GetPoint(p.x, points, lane)
		dst[lane] = p.walk.LogDensity(p.x)
	}
}

// start gives every member the same exact draws, since there is only one stratum.
func (p *pointMethod) start(members []*member) error {
	lanes := members[0].lanes()
	for lane := range lanes {
		p.walk.Draw(p.rng, p.x)
		kernel.SetPoint(p.starts, lane, p.x)
	}
	p.logDensities(p.logStarts[:lanes], p.starts)
	for lane, logDensity := range p.logStarts[:lanes] {
		if math.IsNaN(logDensity) || math.IsInf(logDensity, 0) {
			kernel.GetPoint(p.x, p.starts, lane)
			return fmt.Errorf("%v: the log density is %v at the draw %s; it must be finite at every draw", p.walk, logDensity, show(p.x))
		}
	}
	for _, m := range members {
		m.chains.Reset(p.kernel, lanes, p.walk.Dim())
		copy(m.chains.Points(), p.starts)
		copy(m.chains.LogCurrent, p.logStarts[:])
		m.useScale()
	}
	return nil
}

// finish scores each chain's final state against its start.
func (p *pointMethod) finish(members []*member) error {
	p.walk.Draw(p.rng, p.reference)
	for _, m := range members {
		c := &m.chains
		c.MakePendingMoves()
		if slices.Contains(c.LogCurrent, math.Inf(1)) {
			return fmt.Errorf("%v: the log density was +Inf at a proposed point; make it finite, or -Inf outside the support", m.Cell)
		}
		m.drift = [2][]float64{m.drift[0][:0], m.drift[1][:0]}
		for lane := range m.strata {
			kernel.GetPoint(p.x, p.starts, lane)
			kernel.GetPoint(p.y, c.Points(), lane)
			location, spread := driftScores(p.x, p.y, c.LogCurrent[lane]-p.logStarts[lane], p.reference)
			m.drift = [2][]float64{append(m.drift[0], location), append(m.drift[1], spread)}
		}
	}
	return nil
}
