package theory

import (
	"fmt"
	"math"
	"sync"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A product is a walk whose target and proposal both have independent coordinates: equation (3).
//
// Its log density ratio Δ is then a sum of d independent terms. Let f be the marginal density, y one
// coordinate of the jump, and δ = log f(x+y) − log f(x) one such term. A proposal is accepted with
// probability min(1, e^Δ) = e^(Δ/2)·e^(−|Δ|/2). The first factor splits between the coordinates, and so
// does the second once it is written as a Fourier integral. That gives
//
//	M_k(t) = E[ y^k ∫ √(f(x)·f(x+y)) cos(tδ) dx ]
//	EAR    = (1/π) ∫₀^∞ M₀(t)^d / (¼ + t²) dt
//	ESJD   = (d/π) ∫₀^∞ M₂(t)·M₀(t)^(d−1) / (¼ + t²) dt
//
// A noise of σ adds an independent N(−σ², 2σ²) to Δ, which multiplies both integrands by exp(−σ²·(¼ + t²)).
//
// The integrals over x and y are in product_ratios.go and product_shifts.go, and those over t in product_fourier.go.
type product struct {
	marginal *marginal
	dim      int
	cube     bool // y is uniform on (−scale, scale), and otherwise normal
	noise    float64
}

// productTolerance is how closely, relatively, the values from two resolutions in turn must agree. The
// finer one is the answer, and is usually far closer than that.
const productTolerance = 2.5e-7

var errProductInaccurate = fmt.Errorf("%w that can be computed accurately; "+
	"try a less extreme scale or a smoother formula", ErrNoExactValues)

// slopeStep is the step in log scale of the differences that give a slope. It is small because a cube that
// just spans the gap between two modes makes a sharp peak.
const slopeStep = 1.0 / 8192

// logZero is a logarithm below which a float64 is zero, with room to spare.
const logZero = -800

func (p product) curve(name string) *Curve {
	return &Curve{
		name: name,
		logValues: func(logScale float64) logValues {
			values, _ := p.converged(logScale, productTolerance, 1) // the coarsest serves only the search
			return values
		},
		inaccurate: errProductInaccurate,
		search:     sync.OnceValue(p.newSearch),
	}
}

// converged takes the resolutions in turn, from the given one, until two agree. It returns the finer one's
// values and the coarser one's index. If none agree, the values are NaN.
func (p product) converged(logScale, tolerance float64, first int) (logValues, int) {
	agree := func(a, b float64) bool { return math.Abs(a-b) <= tolerance || max(a, b) < logZero }
	coarse := p.at(logScale, resolutions[first]())
	for i := first + 1; i < len(resolutions); i++ {
		fine := p.at(logScale, resolutions[i]())
		if agree(fine.ear, coarse.ear) && agree(fine.esjd, coarse.esjd) {
			return fine, i - 1
		}
		coarse = fine
	}
	return logValues{math.NaN(), math.NaN()}, first
}

// at evaluates the formula at one resolution.
func (p product) at(logScale float64, r *resolution) logValues {
	ratios := p.ratios(math.Exp(logScale), r)
	if ratios == nil {
		return logValues{math.NaN(), math.NaN()}
	}
	// The values are their bounds M₀(0)^d and d·M₂(0)·M₀(0)^(d−1), times a fraction of each.
	ear, esjd := ratios.acceptedFractions(p.dim, p.noise)
	d := float64(p.dim)
	return logValues{
		ear:  d*ratios.logM0 + math.Log(ear),
		esjd: math.Log(d) + ratios.logM2 + (d-1)*ratios.logM0 + math.Log(esjd),
	}
}

// newSearch prepares the search for optima. That takes some 80 values, so it keeps to one resolution: the
// coarsest that is good enough where the peaks may lie. The values that it reports are then worked out
// in full, and must agree with those that it saw.
func (p product) newSearch() *search {
	const (
		tolerance = searchError / 20
		leastPeak = 1e-6 // as a fraction of the highest; a lower one may be left out
	)
	centre := p.centre()
	atCentre, index := p.converged(centre+0.5, tolerance, 0)
	last := max(p.marginal.lastFeature(p.dim), centre-1)
	// At a lower rate than this, no scale up to the end of the scan can give such a peak.
	leastLogEAR := atCentre.esjd + math.Log(leastPeak/float64(p.dim)) - 2*(last+2)
	if last > centre+2 && p.at(last, resolutions[0]()).ear > leastLogEAR {
		_, index = p.converged(last, tolerance, index)
	}
	a := costlyAcceptance(func(logScale float64) logValues {
		if math.IsNaN(atCentre.ear) {
			return atCentre
		}
		return p.at(logScale, resolutions[index]())
	}, centre, last)
	s := newCostlySearch(a, a.logESJD, slopeStep)
	s.polish, s.targetTail, s.leastLogEAR = p.polish, p.tailIndex(), leastLogEAR
	return s
}

// polish takes one step of Newton's method from near a peak of ESJD, at full accuracy.
func (p product) polish(logScale float64) float64 {
	middle, index := p.converged(logScale, productTolerance, 1)
	below, above := p.at(logScale-slopeStep, resolutions[index+1]()), p.at(logScale+slopeStep, resolutions[index+1]())
	return logScale - slopeStep*(above.esjd-below.esjd)/(2*(above.esjd-2*middle.esjd+below.esjd))
}

// centre is roughly the log scale at which M₀(0)^d, the bound on EAR, is a half.
func (p product) centre() float64 {
	d := float64(p.dim)
	excess := func(logScale float64) float64 {
		if ratios := p.ratios(math.Exp(logScale), resolutions[0]()); ratios != nil {
			return math.Log(math.Ln2) - math.Log(-d*ratios.logM0)
		}
		return math.NaN()
	}
	guess := math.Log(p.marginal.width / math.Sqrt(d))
	return calculus.Crossing(excess, guess, math.Copysign(1, excess(guess)), farthest, 0.25)
}

// tailIndex is the α for which ESJD goes like scale^(2 − α) at large scales. Suppose that the marginal has
// tail index a. One coordinate must then jump far from far out, which has a chance like scale^−a. Each of
// the others must do that too, or else jump a short way, which has a chance like 1/scale.
func (p product) tailIndex() float64 {
	a := p.marginal.tailIndex()
	index := a + float64(p.dim-1)*min(a, 1)
	if p.dim > 1 && index == 2 { // the coordinates can then trade lengths, which adds powers of log scale
		return math.Nextafter(index, 0)
	}
	return index
}
