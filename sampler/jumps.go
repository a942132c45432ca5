package sampler

import (
	"github.com/rwmsim/rwmsim/internal/kernel"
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
	norms [maxWidth]float64 // the lengths of the draws themselves
	drawn [maxWidth]float64
}

func (l *lengths) drawUniforms(s *streams, lanes int) []float64 {
	s.uniforms.FillOpen(l.drawn[:lanes])
	return l.drawn[:lanes]
}

// draw takes a length for each lane from a spherical proposal at unit scale, as a multiple of its norm.
func (l *lengths) draw(k *kernel.Kernel, s *streams, proposal *targets.Law, lanes int) {
	drawn := l.drawUniforms(s, lanes)
	proposal.InverseSurvivals(drawn)
	k.Divide(drawn, drawn, l.norms[:])
}

// setFactors gives a member's jumps those lengths, at its scale.
func (l *lengths) setFactors(k *kernel.Kernel, m *member) {
	k.Affine(m.chains.Factors, l.drawn[:], m.Cell.Scale, 0)
}
