// Package diagnose measures how well Markov chains have mixed, and how uncertain their means are.
//
// R-hat and bulk ESS follow A. Vehtari, A. Gelman, D. Simpson, B. Carpenter and P.-C. Bürkner (2021),
// Rank-normalization, folding, and localization, Bayesian Analysis 16(2), 667–718, with the
// conventions of R's posterior 1.4.
package diagnose

import (
	"math"
	"slices"
)

// A Trace is one quantity along one chain. It is held as runs of equal draws, since a Metropolis
// chain mostly stays where it is.
type Trace struct {
	Len    int                   // the number of draws
	Starts []int32               // the draw at which each run begins, rising from 0
	Value  func(run int) float64 // finite
}

// Mixing holds the diagnostics of one quantity. A figure that does not exist is NaN.
type Mixing struct {
	RHat  float64 // rank-normalised split R-hat: the greater of the bulk's and the tails'
	ESS   float64 // bulk effective sample size
	Stuck bool    // no chain ever changed, so there is neither figure
}

// MinDraws is the length of the shortest chain that has diagnostics.
const MinDraws = 6

// Mix diagnoses one quantity from its trace in each chain. Longer chains are cut to the shortest.
func Mix(traces []Trace) Mixing {
	m := Mixing{RHat: math.NaN(), ESS: math.NaN()}
	n := slices.MinFunc(traces, func(a, b Trace) int { return a.Len - b.Len }).Len
	m.Stuck = n > 1 && !slices.ContainsFunc(traces, Trace.changes)
	if m.Stuck || n < MinDraws {
		return m
	}
	s := spareSplits.Get().(*split)
	defer spareSplits.Put(s)
	s.load(traces, n)
	tails := spreadOf(s.scoreTails(), n/2)
	halves := s.scoreBulk()
	bulk := spreadOf(momentsOf(halves), n/2)
	m.RHat, m.ESS = max(bulk.rHat(), tails.rHat()), bulk.ess(halves)
	return m
}

func (t Trace) changes() bool {
	for run := 1; run < len(t.Starts); run++ {
		if t.Value(run) != t.Value(0) {
			return true
		}
	}
	return false
}

// moments sums draws and their squares about the first of them, so that equal draws sum to exactly 0.
type moments struct {
	started              bool
	origin, sum, squares float64
}

func (m *moments) add(x float64, count int32) {
	if !m.started {
		m.started, m.origin = true, x
	}
	x -= m.origin
	m.sum += x * float64(count)
	m.squares += x * x * float64(count)
}

func momentsOf(all []series) []moments {
	sums := make([]moments, len(all))
	for i, one := range all {
		for _, r := range one {
			sums[i].add(r.value, r.count)
		}
	}
	return sums
}

// spread is the analysis of variance of several series of n draws each.
type spread struct {
	n       float64
	means   []float64
	within  float64 // the mean of their variances
	between float64 // the variance of their means
}

func spreadOf(all []moments, n int) spread {
	s := spread{n: float64(n), means: make([]float64, len(all))}
	m, grand := float64(len(all)), 0.0
	for i, one := range all {
		s.means[i] = one.origin + one.sum/s.n
		grand += s.means[i] / m
		s.within += one.squares - one.sum*one.sum/s.n
	}
	s.within /= m * (s.n - 1)
	for _, mean := range s.means {
		s.between += (mean - grand) * (mean - grand) / (m - 1)
	}
	return s
}

// pooled estimates the variance of the target, from above.
func (s spread) pooled() float64 { return s.within*(s.n-1)/s.n + s.between }

func (s spread) rHat() float64 { return math.Sqrt(s.pooled() / s.within) }

func (s spread) ess(all []series) float64 {
	draws := s.n * float64(len(all))
	tau := integratedTime(int(s.n), s.likelyLags(all), func(lags int) []float64 {
		rho := lagSums(all, s.means, lags)
		for lag, sum := range rho {
			rho[lag] = 1 - (s.within-sum/draws)/s.pooled()
		}
		rho[0] = 1
		return rho
	})
	if math.IsNaN(s.rHat()) {
		return math.NaN()
	}
	return draws / max(tau, 1/math.Log10(draws))
}

// likelyLags guesses where the sum of autocorrelations will end, from the mean squared step. It
// affects only the time taken.
func (s spread) likelyLags(all []series) int {
	squares := 0.0
	for _, one := range all {
		for i := 1; i < len(one); i++ {
			step := one[i].value - one[i-1].value
			squares += step * step
		}
	}
	tau := 4 * s.within * s.n * float64(len(all)) / squares // exact for a slow autoregression
	if !(tau < MaxLag) {
		return MaxLag
	}
	return int(6 * tau)
}
