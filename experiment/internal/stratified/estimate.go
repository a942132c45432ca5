package stratified

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/targets"
)

// An Estimate is a mean with its standard error, and what is needed to judge its far tails.
type Estimate struct {
	Value, SE float64
	DF        float64 // the effective degrees of freedom of SE
	Skewness  float64 // of the estimate's own distribution
}

// An Analysis holds the estimates from one run of a plan.
type Analysis struct {
	Plan      Plan
	Moved     int
	EAR, ESJD Estimate
	// ESS and DensityESS are for a plan with segments: see [function.estimate].
	ESS, DensityESS Estimate
	Drift           [2]Estimate

	tallies   []Tally
	ear, esjd []sample   // by stratum
	functions []function // the log density and the slowest coordinate, or none
	// unproposed is what jumps too rare to have been proposed could add to ESJD, in the plan's SquaredJumpUnit.
	unproposed float64
}

// A sample is one quantity in one stratum.
type sample struct {
	infer.Moments
	weight float64
	// unseen is how far one imagined chain lies from the mean: see allowance.go.
	unseen float64
	// unseenInLargerRun is the same for a run with many more chains, where that is larger. It guides
	// the allocation only.
	unseenInLargerRun float64
}

func (s sample) variance() float64 { return (s.M2 + s.unseen*s.unseen) / (s.N - 1) }

// Analyse turns a tally for each stratum into estimates.
func (p Plan) Analyse(tallies []Tally) Analysis {
	return p.analyse(tallies, TargetOf(p.Cell.Walk).allowances())
}

func (p Plan) analyse(tallies []Tally, allowances []allowance) Analysis {
	collect := func(unseen float64, pick func(Tally) infer.Moments) []sample {
		samples := make([]sample, len(tallies))
		for j, t := range tallies {
			samples[j] = sample{Moments: pick(t), weight: Weight(p.Strata[j]), unseen: unseen}
		}
		return samples
	}
	a := Analysis{Plan: p, tallies: tallies}
	a.ear, a.esjd = collect(0, func(t Tally) infer.Moments { return t.EAR }), collect(0, func(t Tally) infer.Moments { return t.ESJD })
	a.functions = p.newFunctions(tallies)
	for _, allowance := range allowances {
		allowance.apply(&a)
	}
	if a.functions != nil {
		longRun := p.Segments > 1
		a.ESS, a.DensityESS = a.function(targets.ESS).estimate(longRun), a.function(targets.DensityESS).estimate(longRun)
	}
	// This sample has mean zero, and its standard error is a.unproposed.
	unproposed := sample{Moments: infer.Moments{N: 2}, weight: 1, unseen: math.Sqrt2 * a.unproposed}
	a.EAR, a.ESJD = combine(a.ear), combine(append(a.esjd, unproposed))
	a.ESJD.Value, a.ESJD.SE = a.ESJD.Value*p.SquaredJumpUnit(), a.ESJD.SE*p.SquaredJumpUnit()
	for _, t := range tallies {
		a.Moved += t.Moved
	}
	for k := range a.Drift {
		// A score's unseen chain crosses the whole range, as a few chains may all end in one bin.
		a.Drift[k] = combine(collect(2, func(t Tally) infer.Moments { return t.Drift[k] }))
	}
	return a
}

// Of returns the estimate of a measure.
func (a Analysis) Of(m targets.Measure) Estimate {
	return measure.Select(m, a.EAR, a.ESJD, a.ESS, a.DensityESS)
}

// moves returns the samples of the two measures that count moves.
func (a Analysis) moves() [2][]sample { return [2][]sample{a.ear, a.esjd} }

// estimated returns the samples of each measure that has an estimate.
func (a Analysis) estimated() [][]sample {
	all := [][]sample{a.ear, a.esjd}
	for _, f := range a.functions {
		if f.estimate(a.Plan.Segments > 1).Value > 0 {
			all = append(all, f.ess)
		}
	}
	return all
}

// combine gives the stratified mean. Its degrees of freedom are Satterthwaite's, from fourth
// moments, so they fall where a few chains carry the variance.
func combine(samples []sample) Estimate {
	var mean, variance, third, varianceOfVariance float64
	for _, s := range samples {
		perChain, squares := s.weight/s.N, s.M2+s.unseen*s.unseen
		own := perChain * s.weight * s.variance()
		mean += s.weight * s.Mean
		variance += own
		third += perChain * perChain * perChain * s.M3
		observed := math.Pow(perChain, 4) * (s.M4 + math.Pow(s.unseen, 4) - squares*squares/s.N)
		varianceOfVariance += max(observed, 2*own*own/(s.N-1)) // a small sample understates its kurtosis
	}
	return Estimate{
		Value: mean, SE: math.Sqrt(variance), DF: 2 * variance * variance / varianceOfVariance, Skewness: third / math.Pow(variance, 1.5),
	}
}
