package stratified

import (
	"iter"
	"math"

	"github.com/rwmsim/rwmsim/targets"
)

// A Proposal is what estimation needs to know of the jumps, at unit scale and with no stretch.
type Proposal interface {
	// Bounded reports whether there is a longest jump.
	Bounded() bool
	// typicalSquare is a typical squared length.
	typicalSquare() float64
	// shortRatio is the length of a short jump over that of a typical one.
	shortRatio() float64
	// logPeak is the log of the density at the origin times the volume of the unit ball.
	logPeak() float64
	// logFall bounds the log density of jumps of at least some length, less that at the origin.
	logFall(length float64) float64
	// longJumps yields lengths that double, from the one that is exceeded with a given probability.
	// They are scaled so that a typical jump has the given length, and each comes with the
	// probability of exceeding it.
	longJumps(probability, typicalLength float64) iter.Seq2[float64, float64]
}

// ProposalOf returns a walk's proposal.
func ProposalOf(walk *targets.Walk) Proposal {
	if walk.Proposal().IsCube() {
		return cubeProposal{float64(walk.Dim())}
	}
	return sphericalProposal{walk.Proposal(), float64(walk.Dim())}
}

type sphericalProposal struct {
	law *targets.Law
	d   float64
}

func (s sphericalProposal) Bounded() bool          { return math.IsInf(s.law.LogDensity(2), -1) }
func (s sphericalProposal) typicalSquare() float64 { return math.Pow(s.law.Quantile(0.5), 2) }
func (s sphericalProposal) shortRatio() float64    { return s.law.Quantile(0.1) / s.law.Quantile(0.5) }

// nearOrigin is a log radius that stands for the origin, where a density may be unbounded.
const nearOrigin = -60

func (s sphericalProposal) logPeak() float64 {
	return s.law.LogRadiusDensity(nearOrigin) - s.d*nearOrigin - math.Log(s.d)
}

// logFall looks at the knots too, since a Bactrian density rises again to a hump.
func (s sphericalProposal) logFall(length float64) float64 {
	origin := math.Exp(nearOrigin)
	highest := s.law.LogDensity(max(length, origin))
	for _, knot := range s.law.Knots() {
		if r := math.Exp(knot); r > length {
			highest = max(highest, s.law.LogDensity(r))
		}
	}
	return highest - s.law.LogDensity(origin)
}

func (s sphericalProposal) longJumps(probability, typicalLength float64) iter.Seq2[float64, float64] {
	return func(yield func(length, survival float64) bool) {
		stretch := typicalLength / s.law.Quantile(0.5)
		for y := s.law.InverseSurvival(probability); y > 0 && stretch*y < 1e150 && yield(stretch*y, s.law.Survival(y)); {
			y *= 2
		}
	}
}

// A cubeProposal is uniform on [−1, 1]^d.
type cubeProposal struct{ d float64 }

func (cubeProposal) Bounded() bool            { return true }
func (c cubeProposal) typicalSquare() float64 { return c.d / 3 }
func (cubeProposal) shortRatio() float64      { return 1 }
func (cubeProposal) logFall(float64) float64  { return 0 }

func (c cubeProposal) logPeak() float64 {
	logGamma, _ := math.Lgamma(c.d/2 + 1)
	return c.d/2*math.Log(math.Pi/4) - logGamma
}

// longJumps yields none, since no jump is much longer than a typical one.
func (cubeProposal) longJumps(_, _ float64) iter.Seq2[float64, float64] {
	return func(func(float64, float64) bool) {}
}
