package sampler

import (
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// coordinates returns the stream of a proposal whose coordinates are independent, or nil. Any other
// proposal is spherical, and is drawn as a direction and a length.
func (s *streams) coordinates(proposal *targets.Law) *kernel.Stream {
	switch {
	case proposal.IsGaussian():
		return &s.normals
	case proposal.IsCube():
		return &s.uniforms
	}
	return nil
}

// lengths turns each lane's normal draws, which give a direction, into a jump of a chosen length.
type lengths struct {
	toUnit [maxWidth]float64 // the factor that gives the draws unit length
	drawn  [maxWidth]float64
}

func (l *lengths) drawUniforms(rng *rand.Rand, lanes int) []float64 {
	for lane := range lanes {
		l.drawn[lane] = random.Open(rng)
	}
	return l.drawn[:lanes]
}

// draw takes a length for each lane from a spherical proposal at unit scale.
func (l *lengths) draw(rng *rand.Rand, proposal *targets.Law, lanes int) {
	for lane, uniform := range l.drawUniforms(rng, lanes) {
		l.drawn[lane] = proposal.InverseSurvival(uniform)
	}
}

// setFactors gives a member's jumps those lengths, at its scale.
func (l *lengths) setFactors(m *member) {
	for lane := range m.chains.Factors {
		m.chains.Factors[lane] = l.toUnit[lane] * (m.Cell.Scale * l.drawn[lane])
	}
}
