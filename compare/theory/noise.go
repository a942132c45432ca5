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
	values := remembered(func(logScale float64) logValues {
		ear, unitESJD := chain.Rates(math.Exp(logScale))
		return logValues{logs.Of(ear), 2*logScale + logs.Of(unitESJD)}
	})
	if noiseless.infinite() {
		values = func(float64) logValues { return logValues{math.NaN(), math.NaN()} }
	}
	newSearch := func() *search {
		s := costlySearch(values, noiseless.centre, noiseless.last, 1.0/256)
		s.targetTail, s.proposalTail = noiseless.targetTail, noiseless.proposalTail
		// Noise only lowers ESJD, so the scan can end once it is past every peak that there is without noise.
		if peaks, err := noiseless.peaks(); err == nil {
			s.end = peaks[len(peaks)-1]
		}
		return s
	}
	return &Curve{name: name, logValues: values, search: sync.OnceValue(newSearch), inaccurate: errNoisyInaccurate}
}
