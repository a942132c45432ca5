package theory

import (
	"math"
	"math/cmplx"
	"slices"
)

// atoms is the law of δ for a density that is made of level steps, where δ takes only a few values.
//
// Then M(t) never dies away, so the fading of [histogram] would lose too much. Instead the integrand is
// summed on an even grid of t, with a smooth cut-off. Beyond that it is replaced by its long-run mean.
type atoms struct {
	marginal   *marginal
	resolution *resolution
	sizes      []float64 // the values of |δ|
	weights    []complex128
}

// maxAtoms bounds the work.
const maxAtoms = 200

func (a *atoms) addShift(y float64, edges []float64, weight complex128) float64 {
	return a.marginal.compareShifted(y, edges, a.resolution.rule, func(logRatio, mass float64) { a.add(logRatio, complex(mass, 0)*weight) })
}

func (a *atoms) add(logRatio float64, weight complex128) {
	i := slices.IndexFunc(a.sizes, func(size float64) bool { return math.Abs(size-math.Abs(logRatio)) < flatness })
	if i < 0 && len(a.sizes) == maxAtoms {
		a.weights[0] = cmplx.NaN()
		return
	} else if i < 0 {
		i, a.sizes, a.weights = len(a.sizes), append(a.sizes, math.Abs(logRatio)), append(a.weights, 0)
	}
	a.weights[i] += weight
}

func (a *atoms) total() (sum complex128) {
	for _, weight := range a.weights {
		sum += weight
	}
	return sum
}

func (a *atoms) acceptedFractions(dim int, noise float64) (ear, esjd float64) {
	total, step, cutOff := a.total(), 4/a.resolution.phase, 5*a.resolution.phase
	var integral, mean complex128 // for EAR in the real parts, and for ESJD in the imaginary ones
	var kept, window float64      // the same sums, of 1
	for t := step / 2; t < 5*cutOff; t += step {
		var m complex128
		for i, size := range a.sizes {
			m += a.weights[i] * complex(math.Cos(t*size), 0)
		}
		m = divideParts(m, total)
		integrand := m * complex(math.Pow(real(m), float64(dim-1)), 0)
		square := (t / cutOff) * (t / cutOff)
		fade := (1 + square) * math.Exp(-square) // level at zero, to fourth order
		weight := fade * step * fourierWeight(t, noise)
		integral, kept = integral+integrand*complex(weight, 0), kept+weight
		mean, window = mean+integrand*complex(fade, 0), window+fade
	}
	integral += mean * complex((MaxEAR(noise)-kept)/window, 0)
	return real(integral), imag(integral)
}

// flatness is the most that a log density may change along a step, which allows for rounding.
const flatness = 1e-12

// isStepped reports whether the density is level between its knots, at more than one height.
func (m *marginal) isStepped() bool {
	if m.bulkLow < m.knots[0] || m.bulkHigh > m.knots[len(m.knots)-1] { // it has a tail that is not steps
		return false
	}
	for i := range len(m.knots) - 1 {
		const clearance = 1e-9 // of a step's length, which is more than the error in a knot
		inset := clearance * (m.knots[i+1] - m.knots[i])
		if math.Abs(m.logDensity(m.knots[i]+inset)-m.logDensity(m.knots[i+1]-inset)) > flatness { // a gap gives NaN, and passes
			return false
		}
	}
	return slices.ContainsFunc(m.knots, m.jumpsWithin)
}
