package theory

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/rwmsim/rwmsim/compare/theory/internal/reduced"
	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// This file takes the distribution of δ to M₀(t) and M₂(t), and integrates over t.
//
// Values of t matter over many powers of ten, as do values of δ. But cos(tδ) depends only on
// log t + log |δ|. So with both on an even grid of logarithms, M is a convolution, which one FFT gives for
// every t. The trapezoid rule on that grid then converges geometrically.
//
// No grid of logarithms can follow cos(tδ) once tδ is large, so it is faded out there. That loses nothing
// where the distribution of δ is smooth, since the oscillations cancel. What it loses elsewhere shrinks as
// the fading is put off, which a finer resolution does.

// The ranges of the grids, as logarithms. A smaller |δ| counts as zero, and a larger one is never accepted.
const (
	leastLogRatio, mostLogRatio = -30, 5
	leastLogT, mostLogT         = -28, 28
)

// A resolution sets how finely every integral of the formula is taken.
type resolution struct {
	rule    calculus.GaussRule // on each panel of x and of y
	phase   float64            // the tδ at which the cosine is half faded
	spacing float64            // of the grids of logarithms
	// spectrum is the FFT of 1 − cos(tδ), faded, on the grid of log t + log |δ|. It is divided by its length.
	spectrum []complex128
	ffts     sync.Pool // of *fourier.CmplxFFT, which serves one goroutine at a time
}

// resolutions rise from the coarsest. Each is made when it is first needed.
var resolutions = func() (all []func() *resolution) {
	for _, nodes := range []int{6, 8, 12, 18, 28, 40, 60, 90, 136} {
		all = append(all, sync.OnceValue(func() *resolution { return newResolution(nodes) }))
	}
	return all
}()

func newResolution(nodes int) *resolution {
	phase := float64(16 + 3*nodes)
	r := &resolution{rule: calculus.NewGaussRule(nodes), phase: phase, spacing: 1 / (2 * phase)}
	size := 1 << (math.Ilogb(float64(r.bins()+r.times())) + 1)
	r.ffts.New = func() any { return fourier.NewCmplxFFT(size) }
	// The fade is a step blurred by a normal. With this deviation both its ripple and its curvature at
	// zero are about e^(−phase/2).
	blur := math.Sqrt(2 * phase)
	fade := func(z float64) float64 { return math.Erfc((z-phase)/blur) - math.Erfc((z+phase)/blur) }
	r.spectrum = make([]complex128, size)
	for i := range r.bins() + r.times() {
		z := math.Exp(leastLogRatio + leastLogT + float64(i-spread/2)*r.spacing)
		r.spectrum[i] = complex((1-math.Cos(z)*fade(z)/fade(0))/float64(size), 0)
	}
	fourier.NewCmplxFFT(size).Coefficients(r.spectrum, r.spectrum)
	return r
}

// bins and times are the lengths of the grids of log |δ| and log t.
func (r *resolution) bins() int  { return int((mostLogRatio-leastLogRatio)/r.spacing) + spread + 1 }
func (r *resolution) times() int { return int((mostLogT - leastLogT) / r.spacing) }

// A histogram is a [ratioLaw] that holds its weights on the grid of log |δ|.
type histogram struct {
	marginal   *marginal
	resolution *resolution
	bins       []complex128 // bin spread/2 is at leastLogRatio
	atZero     complex128   // the weight at δ = 0, as on a plateau of the density
}

func (h *histogram) addShift(y float64, edges []float64, weight complex128) float64 {
	s := h.marginal.shifted(y, edges, h.resolution)
	bins := h.bins[s.first:][:len(s.bins)]
	for i, mass := range s.bins {
		bins[i] += complex(mass*real(weight), mass*imag(weight))
	}
	h.atZero += complex(s.atZero, 0) * weight
	return s.hellinger
}

func (h *histogram) total() complex128 {
	sum := h.atZero
	for _, weight := range h.bins {
		sum += weight
	}
	return sum
}

func (h *histogram) acceptedFractions(dim int, noise float64) (ear, esjd float64) {
	total, spacing := h.total(), h.resolution.spacing
	bins := make([]complex128, len(h.bins))
	for i, weight := range h.bins {
		bins[i] = divideParts(weight, total)
	}
	if dim == 1 { // the integral over t only gives back the chance of acceptance, over e^(δ/2)
		sum := divideParts(h.atZero, total) * complex(MaxEAR(noise), 0)
		for i, weight := range bins {
			size := math.Exp(leastLogRatio + float64(i-spread/2)*spacing)
			sum += weight * complex(math.Exp(reduced.LogAcceptance(size, noise)-size/2), 0)
		}
		return real(sum), imag(sum)
	}
	for j, fall := range h.resolution.convolve(bins) {
		t := math.Exp(leastLogT + float64(j)*spacing)
		m0, m2, weight := 1-real(fall), 1-imag(fall), spacing*t*fourierWeight(t, noise)
		others := weight * math.Pow(m0, float64(dim-1))
		ear, esjd = ear+m0*others, esjd+m2*others
	}
	return ear, esjd
}

// fourierWeight is the factor of the integrals over t that does not depend on the target.
func fourierWeight(t, noise float64) float64 {
	return math.Exp(-noise*noise*(0.25+t*t)) / (0.25 + t*t) / math.Pi
}

// convolve returns the sum over the bins of weight·(1 − cos tδ), for each t of the grid.
func (r *resolution) convolve(bins []complex128) []complex128 {
	fft := r.ffts.Get().(*fourier.CmplxFFT)
	defer r.ffts.Put(fft)
	work := make([]complex128, len(r.spectrum))
	for i, weight := range bins {
		work[len(bins)-1-i] = weight
	}
	fft.Coefficients(work, work)
	for i := range work {
		work[i] *= r.spectrum[i]
	}
	return fft.Sequence(work, work)[len(bins)-1:][:r.times()]
}
