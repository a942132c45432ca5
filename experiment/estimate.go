package experiment

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// An Estimate is a mean with its standard error, and what is needed to judge its far tails.
type Estimate struct {
	Value, SE float64
	DF        float64 // the effective degrees of freedom of SE
	Skewness  float64 // of the estimate's own distribution
}

// A sample is one quantity in one stratum.
type sample struct {
	infer.Moments
	weight float64
	// unseen is the deviation of one imagined chain, which stands for what the real ones may have
	// missed. It enters the standard error and never the mean.
	unseen float64
	// feared is the deviation that a larger run might yet meet, where geometry has cut unseen short.
	feared float64
}

func (s sample) variance() float64 { return (s.M2 + s.unseen*s.unseen) / (s.N - 1) }

// combine gives the stratified mean. Its degrees of freedom are Satterthwaite's, from fourth
// moments, so they fall where a few chains carry the variance.
func combine(samples []sample) Estimate {
	var mean, variance, third, varianceOfVariance float64
	for _, s := range samples {
		share, squares := s.weight/s.N, s.M2+s.unseen*s.unseen
		own := share * s.weight * s.variance()
		mean += s.weight * s.Mean
		variance += own
		third += share * share * share * s.M3
		observed := math.Pow(share, 4) * (s.M4 + math.Pow(s.unseen, 4) - squares*squares/s.N)
		varianceOfVariance += max(observed, 2*own*own/(s.N-1)) // a small sample understates its kurtosis
	}
	return Estimate{
		Value: mean, SE: math.Sqrt(variance), DF: 2 * variance * variance / varianceOfVariance, Skewness: third / math.Pow(variance, 1.5),
	}
}

func (p plan) result(tallies []tally) Result { return p.resultOf(tallies, p.samples(tallies)) }

func (p plan) resultOf(tallies []tally, samples [2][]sample) Result {
	r := Result{Cell: p.cell, Chains: p.chains(), Steps: p.steps, EAR: combine(samples[0]), ESJD: combine(append(samples[1], p.unproposed()))}
	unit := p.jumpUnit()
	r.ESJD.Value, r.ESJD.SE = r.ESJD.Value*unit, r.ESJD.SE*unit
	for _, t := range tallies {
		r.Moved += t.Moved
	}
	for k := range r.Drift {
		// A score's unseen chain crosses the whole range.
		r.Drift[k] = combine(p.collect(tallies, 2, func(t tally) infer.Moments { return t.Drift[k] }))
	}
	return r
}

func (p plan) collect(tallies []tally, unseen float64, pick func(tally) infer.Moments) []sample {
	samples := make([]sample, len(tallies))
	for j, t := range tallies {
		samples[j] = sample{Moments: pick(t), weight: weight(p.strata[j]), unseen: unseen}
	}
	return samples
}
