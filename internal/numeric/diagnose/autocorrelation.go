package diagnose

import (
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// MaxLag bounds the sum of autocorrelations, and with it the memory that they take.
const MaxLag = 1 << 19

// integratedTime sums the autocorrelations of series of length n. correlations returns the first
// so many of them: the likely number at first, and more only while the sum has not ended.
func integratedTime(n, likely int, correlations func(lags int) []float64) float64 {
	for most := max(likely, 128); ; most *= 16 {
		lags := 2
		for lags < min(most, n, MaxLag) {
			lags *= 4
		}
		if tau, ended := geyerSum(correlations(lags), n); ended || lags == MaxLag {
			return tau
		}
	}
}

// geyerSum is Geyer's initial monotone sequence estimate: lags are added in pairs while a pair is
// positive, and no pair may exceed the one before. ended is false if rho ran out first.
func geyerSum(rho []float64, n int) (tau float64, ended bool) {
	tau, ceiling := -1.0, rho[0]+rho[1]
	for lag := 0; lag+1 < len(rho); lag += 2 {
		pair := rho[lag] + rho[lag+1]
		if lag >= n-5 || !(pair > 0) {
			if lag == 0 {
				return 2, true // as posterior has it
			}
			if pair >= 0 || rho[lag] > 0 {
				tau += rho[lag] // half of the next term steadies the estimate for antithetic chains
			}
			return tau, true
		}
		ceiling = min(ceiling, pair)
		tau += 2 * ceiling
	}
	return tau, false
}

// series is a sequence of draws.
type series []run

// lagSums returns, for each lag below lags, the sum over all series of y[t]·y[t+lag], where y is a
// series less its centre. It transforms blocks of that length, so memory does not depend on theirs.
// Twice lags must be a power of 4.
func lagSums(all []series, centres []float64, lags int) []float64 {
	spectrum := make([]complex128, 2*lags)
	block, previous := make([]complex128, 2*lags), make([]complex128, 2*lags)
	// Two series share a transform: the real part of a complex autocovariance is the sum of its parts'.
	re, im := make([]float64, lags), make([]float64, lags)
	for i := 0; i < len(all); i += 2 {
		first, second := reader{series: all[i], centre: centres[i]}, reader{}
		if i+1 < len(all) {
			second = reader{series: all[i+1], centre: centres[i+1]}
		}
		clear(previous)
		for first.read(re)+second.read(im) > 0 {
			for t := range re {
				block[t] = complex(re[t], im[t])
			}
			clear(block[lags:])
			fourier.CoefficientsRadix4(block)
			for k := 0; k < len(block); k += 2 { // going back a block turns the odd frequencies over
				spectrum[k] += block[k] * cmplx.Conj(block[k]+previous[k])
				spectrum[k+1] += block[k+1] * cmplx.Conj(block[k+1]-previous[k+1])
			}
			block, previous = previous, block
		}
	}
	for lag, sum := range fourier.SequenceRadix4(spectrum)[:lags] {
		re[lag] = real(sum) / float64(2*lags)
	}
	return re
}

// reader spells out a series, less its centre.
type reader struct {
	series
	centre float64
	used   int32 // of the first run
}

// read fills dst, with zeros past the end of the series, and returns how many draws it gave.
func (r *reader) read(dst []float64) (n int) {
	rest, used := r.series, r.used
	for ; n < len(dst) && len(rest) > 0; n++ {
		dst[n] = rest[0].value - r.centre
		used++
		if used == rest[0].count {
			rest, used = rest[1:], 0
		}
	}
	r.series, r.used = rest, used
	clear(dst[n:])
	return n
}
