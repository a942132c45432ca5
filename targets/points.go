package targets

import (
	"math"
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// The methods in this file work in the target's own coordinates, on slices of length Dim.

// LogDensity returns the target's log density at x, up to a constant.
func (w *Walk) LogDensity(x []float64) float64 {
	return w.target.LogDensity(math.Sqrt(w.SquaredNorm(x)))
}

// SquaredNorm returns the squared Mahalanobis length of a point or a jump: equation (4).
func (w *Walk) SquaredNorm(x []float64) float64 {
	sum := 0.0
	for i := range x {
		coordinate := w.targetShape.undo(x, i)
		sum += coordinate * coordinate
	}
	return sum
}

// Whiten sets dst to x in coordinates where the target is spherical. dst may be x.
func (w *Walk) Whiten(dst, x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		dst[i] = w.targetShape.undo(x, i)
	}
}

// Draw sets x to an exact draw from the target.
func (w *Walk) Draw(rng *rand.Rand, x []float64) { w.DrawAt(rng, x, w.target.drawRadius(rng)) }

// DrawAt sets x to an exact draw from the target given its Mahalanobis radius.
func (w *Walk) DrawAt(rng *rand.Rand, x []float64, radius float64) {
	onSphere(rng, x, radius)
	w.targetShape.apply(x)
}

// Jump sets y to a proposed jump at the given scale.
func (w *Walk) Jump(rng *rand.Rand, y []float64, scale float64) {
	switch {
	case w.proposal.IsGaussian():
		for i := range y {
			y[i] = scale * rng.NormFloat64()
		}
	case w.proposal.IsCube():
		for i := range y {
			y[i] = scale * (2*random.Open(rng) - 1)
		}
	default:
		onSphere(rng, y, scale*w.proposal.drawRadius(rng))
	}
	w.proposalShape.apply(y)
}

func (l *Law) drawRadius(rng *rand.Rand) float64 { return l.InverseSurvival(random.Open(rng)) }

// onSphere sets x uniformly on a sphere.
func onSphere(rng *rand.Rand, x []float64, radius float64) {
	sum := 0.0
	for sum == 0 && len(x) > 0 {
		for i := range x {
			x[i] = rng.NormFloat64()
			sum += x[i] * x[i]
		}
	}
	factor := radius / math.Sqrt(sum)
	for i := range x {
		x[i] *= factor
	}
}
