package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A gaussianWalk is a random walk on a standard normal posterior, with jumps of any shape. It is the model against
// which a chain's jumps and rate are read.
//
// A jump z is accepted with probability 2Φ(−√(|z|² + 2σ²)/2), where σ is the noise in the log density. Here σ also stands
// for whatever else rejects short and long jumps alike, such as a gap between modes.
type gaussianWalk struct {
	variances []float64 // of the proposed jump, along its axes
	noise     float64
}

func sphericalWalk(dim int, scale, noise float64) gaussianWalk {
	return gaussianWalk{slices.Repeat([]float64{scale * scale}, dim), noise}
}

// accepted returns the EAR, and the mean square of the accepted jumps along each axis.
//
// Craig's (1991) formula writes 2Φ(−x) as the mean of exp(−x²/2sin²θ) over θ from 0 to π/2, and under that mean the
// integrals over z are Gaussian. The mean is taken by the trapezoid rule in t = log tan θ.
func (w gaussianWalk) accepted() (ear float64, squares []float64) {
	const spacing, reach = 0.4, 24
	squares = make([]float64, len(w.variances))
	for t := -reach + spacing/2; t < reach; t += spacing {
		precision, determinant := (1+math.Exp(-2*t))/4, 1.0
		for _, v := range w.variances {
			determinant *= 1 + precision*v
		}
		mass := spacing / (math.Pi * math.Cosh(t)) * math.Exp(-precision*w.noise*w.noise) / math.Sqrt(determinant)
		ear += mass
		for k, v := range w.variances {
			squares[k] += mass * v / (1 + precision*v)
		}
	}
	floats.Scale(1/ear, squares)
	return ear, squares
}

func (w gaussianWalk) ear() float64 {
	ear, _ := w.accepted()
	return ear
}

// squaredLength is the mean squared length of the accepted jumps.
func (w gaussianWalk) squaredLength() float64 {
	_, squares := w.accepted()
	return mean(squares) * float64(len(squares))
}

func (w gaussianWalk) esjd() float64 { return w.ear() * w.squaredLength() }

// times returns the walk whose jumps are longer by a factor.
func (w gaussianWalk) times(factor float64) gaussianWalk {
	return gaussianWalk{floats.ScaleTo(make([]float64, len(w.variances)), factor*factor, w.variances), w.noise}
}

// factorFor returns the factor for the jumps at which the EAR takes a value, or NaN if none does.
func (w gaussianWalk) factorFor(ear float64) float64 {
	const reach, tolerance = 40, 1e-6
	excess := func(logFactor float64) float64 { return w.times(math.Exp(logFactor)).ear()/ear - 1 }
	return math.Exp(calculus.Crossing(excess, 0, math.Copysign(0.25, excess(0)), reach, tolerance))
}

// equivalentScale returns the scale of the spherical jumps that are accepted as often.
func (w gaussianWalk) equivalentScale() float64 {
	usual := UsualScale(len(w.variances))
	return usual * sphericalWalk(len(w.variances), usual, w.noise).factorFor(w.ear())
}

// walkWithRate returns the spherical walk, without noise, that has an EAR.
func walkWithRate(dim int, ear float64) gaussianWalk {
	usual := sphericalWalk(dim, UsualScale(dim), 0)
	return usual.times(usual.factorFor(ear))
}

// bestGaussianWalk returns the spherical walk with the highest ESJD. Its scale is within 3% of the usual one.
func bestGaussianWalk(dim int) gaussianWalk {
	const step, tolerance = 1e-3, 1e-6
	usual := sphericalWalk(dim, UsualScale(dim), 0)
	slope := func(factor float64) float64 { return usual.times(factor+step).esjd() - usual.times(factor-step).esjd() }
	return usual.times(calculus.Root(slope, 0.9, 1.1, tolerance))
}

// fitWalk returns the walk that has an EAR, and whose accepted jumps have some mean squares along their axes. If the
// jumps are too long for any walk with that EAR, only their proportions are matched, and the noise is zero.
func fitWalk(ear float64, squares []float64) gaussianWalk {
	const rounds, tolerance, mostNoise = 60, 1e-4, 20
	w := gaussianWalk{variances: slices.Clone(squares)}
	w = w.times(w.factorFor(ear))
	for range rounds {
		_, fitted := w.accepted()
		next := gaussianWalk{variances: slices.Clone(w.variances)}
		floats.Mul(next.variances, squares)
		floats.Div(next.variances, fitted)
		if next.ear() > ear {
			next.noise = calculus.Root(func(noise float64) float64 { return gaussianWalk{next.variances, noise}.ear() - ear }, 0, mostNoise, 1e-6)
		} else {
			next = next.times(next.factorFor(ear))
		}
		if slices.EqualFunc(next.variances, w.variances, func(a, b float64) bool { return math.Abs(a/b-1) < tolerance }) {
			return next
		}
		w = next
	}
	return w
}
