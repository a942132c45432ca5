package targets

import (
	"math"
	"math/rand/v2"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// The methods in this file work in the target's own coordinates, on slices of length Dim. Given a
// slice of another length, they return NaN or fill it with NaN.

func (w *Walk) fits(x []float64) bool { return len(x) == w.Dim() && len(x) > 0 }

// LogDensity returns the target's log density at x, up to a constant. It is NaN unless x has length Dim.
func (w *Walk) LogDensity(x []float64) float64 {
	switch {
	case !w.fits(x):
		return math.NaN()
	case w.general != nil:
		return w.general.logDensity(x)
	}
	return w.target.LogDensity(math.Sqrt(w.SquaredNorm(x)))
}

// SquaredNorm returns the squared length of a point or a jump, in the units of ESJD. For an elliptical
// target that is the Mahalanobis length of equation (4), and for any other it is the Euclidean one.
func (w *Walk) SquaredNorm(x []float64) float64 {
	if !w.fits(x) {
		return math.NaN()
	}
	sum := 0.0
	for i := range x {
		coordinate := w.targetShape.undo(x, i)
		sum += coordinate * coordinate
	}
	return sum
}

// Whiten sets dst to x in coordinates where an elliptical target is spherical. For any other target
// it copies x. dst may be x.
func (w *Walk) Whiten(dst, x []float64) {
	if !w.fits(x) || len(dst) < len(x) {
		fillNaN(dst)
		return
	}
	for i := len(x) - 1; i >= 0; i-- {
		dst[i] = w.targetShape.undo(x, i)
	}
}

// Draw sets x to an exact draw from the target.
func (w *Walk) Draw(rng *rand.Rand, x []float64) {
	if w.general != nil && w.fits(x) {
		w.general.draw(rng, x)
	} else {
		w.DrawAt(rng, x, w.target.drawRadius(rng))
	}
}

// DrawAt sets x to an exact draw from an elliptical target, given its Mahalanobis radius.
func (w *Walk) DrawAt(rng *rand.Rand, x []float64, radius float64) {
	if !w.fits(x) || !w.Elliptical() {
		fillNaN(x)
		return
	}
	onSphere(rng, x, radius)
	w.targetShape.apply(x)
}

// Jump sets y to a proposed jump at the given scale.
func (w *Walk) Jump(rng *rand.Rand, y []float64, scale float64) {
	outrunsAxes := w.axes != nil && len(y) > w.Dim()
	if w.proposal.jump == nil || outrunsAxes {
		fillNaN(y)
		return
	}
	w.proposal.jump(rng, y, scale)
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

func fillNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}
