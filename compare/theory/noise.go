package theory

import (
	"fmt"
	"math"
	"sync"

	"github.com/rwmsim/rwmsim/compare/theory/internal/reduced"
	"github.com/rwmsim/rwmsim/internal/numeric/logs"
)

// MaxEAR returns the rate that a walk with some noise tends to as its scale shrinks, and never reaches:
// 2Φ(−noise/√2). It is below 0.234 from a noise of 1.68.
func MaxEAR(noise float64) float64 { return math.Erfc(noise / 2) }

var (
	errNoNoisyValues = fmt.Errorf("%w with noise, which need a spherical target with gaussian jumps, a product, or d = 1; "+
		"simulate it instead, with run or optimum --simulate", ErrNoExactValues)
	errNoisyInaccurate = fmt.Errorf("%w that can be computed accurately; try a less extreme scale", ErrNoExactValues)
)

// noisyCurve serves a spherical target with noise, to which Theorem 1 does not apply. The search takes the
// places of the target's features from the one without noise.
func noisyCurve(name string, chain *reduced.Chain, noiseless *search) *Curve {
	values := func(logScale float64) logValues {
		if noiseless.infinite() {
			return logValues{math.NaN(), math.NaN()}
		}
		ear, unitESJD := chain.Rates(math.Exp(logScale))
		return logValues{logs.Of(ear), 2*logScale + logs.Of(unitESJD)}
	}
	newSearch := func() *search {
		const step = 1.0 / 256 // of the slope's differences, which must stand well clear of the values' errors
		a := costlyAcceptance(values, noiseless.centre, noiseless.last)
		s := newCostlySearch(a, a.logESJD, step)
		s.targetTail, s.proposalTail = noiseless.targetTail, noiseless.proposalTail
		// Noise moves the peaks a little, and makes no new ones far out.
		if peaks, err := noiseless.peaks(); err == nil {
			s.end = peaks[len(peaks)-1]
		}
		return s
	}
	return &Curve{name: name, logValues: values, search: sync.OnceValue(newSearch), inaccurate: errNoisyInaccurate}
}
