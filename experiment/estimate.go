package experiment

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/infer"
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
		third += math.Pow(share, 3) * s.M3
		observed := math.Pow(share, 4) * (s.M4 + math.Pow(s.unseen, 4) - squares*squares/s.N)
		varianceOfVariance += max(observed, 2*own*own/(s.N-1)) // a small sample understates its kurtosis
	}
	return Estimate{
		Value: mean, SE: math.Sqrt(variance), DF: 2 * variance * variance / varianceOfVariance, Skewness: third / math.Pow(variance, 1.5),
	}
}

func (p plan) result(tallies []tally) Result {
	samples := p.samples(tallies)
	r := Result{Cell: p.cell, Chains: p.chains(), Steps: p.steps, EAR: combine(samples[0]), ESJD: combine(samples[1])}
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
		samples[j] = sample{pick(t), weight(p.strata[j]), unseen}
	}
	return samples
}

// samples returns EAR and ESJD by stratum. A stratum in which nothing happened does not have zero
// variance, so each has an unseen chain that differs from it by the largest of these:
//   - one move;
//   - its difference from a neighbour, since a sliver of it may behave as the neighbour does;
//   - an excursion to where the chains that carry the answer are;
//   - in the outermost stratum, a move at every step.
func (p plan) samples(tallies []tally) [2][]sample {
	steps, proposed := float64(p.steps), p.typicalJump()/p.jumpUnit()
	ear := p.collect(tallies, 1/steps, func(t tally) infer.Moments { return t.EAR })
	esjd := p.collect(tallies, 0, func(t tally) infer.Moments { return t.ESJD })
	oneJump := 1.0
	if rate := combine(ear).Value; rate > 0 {
		oneJump = combine(esjd).Value / rate
	}
	last, carriers := len(tallies)-1, [2]float64{carrier(ear), carrier(esjd)}
	within := p.reach()
	for j, t := range tallies {
		esjd[j].unseen = oneJump / steps
		for k, s := range [][]sample{ear, esjd} {
			inner, outer := s[max(j-1, 0)].Mean, s[min(j+1, last)].Mean
			s[j].unseen = max(s[j].unseen, math.Abs(inner-s[j].Mean), math.Abs(outer-s[j].Mean), s[j].excursion(carriers[k]))
		}
		switch {
		case j == last:
			ear[j].unseen, esjd[j].unseen = 1, max(esjd[j].unseen, min(proposed, 1e60))
		case t.Moved == 0:
			// Moves that geometry rules out need no allowance. Without this, the bulk of a mixture
			// would drown a rare component that carries the whole answer.
			if movers := ear[j].N * steps * within(p.strata[j].Low) / ear[j].weight; movers < 1 {
				ear[j].unseen, esjd[j].unseen = ear[j].unseen*movers, esjd[j].unseen*movers
			}
		}
	}
	return [2][]sample{ear, esjd}
}

// reach returns a bound on the probability that a step starts within a radius and moves, as a
// function of the target's mass beyond that radius. From x, min(1, π(y)/π(x)) integrates to at most
// 1/π(x), so the bound is the ball's volume times the proposal's highest density.
func (p plan) reach() func(beyond float64) float64 {
	walk, d := p.cell.Walk, float64(p.cell.Walk.Dim())
	// The log of the unit ball's volume times the proposal's density at the origin.
	logGamma, _ := math.Lgamma(d/2 + 1)
	atUnitRadius := d/2*math.Log(math.Pi/4) - logGamma
	if !walk.Proposal().IsCube() {
		const nearOrigin = -60
		atUnitRadius = walk.Proposal().LogRadiusDensity(nearOrigin) - d*nearOrigin - math.Log(d)
	}
	for _, axis := range walk.Axes() {
		atUnitRadius += math.Log(axis)
	}
	return func(beyond float64) float64 {
		return math.Exp(atUnitRadius + d*math.Log(walk.Target().InverseSurvival(beyond)/p.cell.Scale))
	}
}

// carrier is the size-biased mean of the chains: the value of those that carry the answer.
func carrier(samples []sample) float64 {
	var mean, square float64
	for _, s := range samples {
		mean, square = mean+s.weight*s.Mean, square+s.weight*(s.Mean*s.Mean+s.M2/s.N)
	}
	if mean == 0 {
		return 0
	}
	return square / mean
}

// excursion allows for a chain that wanders off to where the carriers are. It adds no more variance
// than the stratum would have if such chains made up all of its mean.
func (s sample) excursion(carrier float64) float64 {
	gap := max(carrier-s.Mean, 0)
	return min(gap, math.Sqrt(max(s.N*s.Mean*gap-s.M2, 0)))
}
