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
	if m.Stuck = n > 1 && !slices.ContainsFunc(traces, Trace.changes); m.Stuck || n < MinDraws {
		return m
	}
	s := spareSplits.Get().(*split)
	defer spareSplits.Put(s)
	s.load(traces, n)
	s.scoreBulk()
	bulk := spreadOf(s.halves, n/2)
	m.ESS = bulk.ess(s.halves)
	s.scoreTails()
	m.RHat = max(bulk.rHat(), spreadOf(s.halves, n/2).rHat())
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

// spread is the analysis of variance of several series of n draws each.
type spread struct {
	n       float64
	means   []float64
	within  float64 // the mean of their variances
	between float64 // the variance of their means
}

func spreadOf(all []series, n int) spread {
	s := spread{n: float64(n), means: make([]float64, len(all))}
	m, grand := float64(len(all)), 0.0
	for i, one := range all {
		for run, x := range one.values {
			s.means[i] += x * float64(one.counts[run])
		}
		s.means[i] /= s.n
		grand += s.means[i] / m
		for run, x := range one.values {
			s.within += (x - s.means[i]) * (x - s.means[i]) * float64(one.counts[run])
		}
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
	tau := integratedTime(int(s.n), func(lags int) []float64 {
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
