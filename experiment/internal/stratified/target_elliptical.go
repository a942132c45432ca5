package stratified

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// An ellipticalTarget is stratified by radius, far into the tail, and its final states are tested
// against the known law of the radius.
type ellipticalTarget struct{ walk *targets.Walk }

func (e ellipticalTarget) radius(probability float64) float64 {
	return e.walk.Target().Quantile(probability)
}

func (ellipticalTarget) allowances() []allowance { return radialAllowances }

// Strata divides the radius, from the origin outwards, into as many strata as half the chains can fill.
// They are eighths of the probability, then halves and then quarters of what is left. Before them comes
// a tiny one at the very centre, so that a spike there is seen, and its neighbour allows for more of it.
func (ellipticalTarget) Strata(depth, chains int) []sampler.Stratum {
	edges := []float64{1, 7. / 8, 6. / 8, 5. / 8, 4. / 8, 3. / 8}
	for k := 2; k <= depth; k += 1 + min(k/8, 1) {
		edges = append(edges, math.Ldexp(1, -k))
	}
	if count := max(chains/(2*minStratumChains)-1, 1); count < len(edges) {
		edges = edges[:count]
		for j := 1; j < count; j++ {
			edges[j] = math.Ldexp(1, -j*depth/(count-1))
		}
	}
	if chains >= 4*minStratumChains {
		edges = slices.Insert(edges, 1, 1-math.Ldexp(1, -minDepth))
	}
	strata := make([]sampler.Stratum, len(edges))
	for j, high := range edges {
		strata[j].High = high
		if j > 0 {
			strata[j-1].Low = high
		}
	}
	return strata
}

// ScaleRange uses only the laws of the target's radius and the proposal's.
//
// A move between points within a radius r is at most 2r long. So a shell at that radius, of mass q,
// can add no more than about q r² to ESJD, and shells where that bound is negligible can hold no peak.
func (e ellipticalTarget) ScaleRange() (low, high float64, depth int) {
	target, d := e.walk.Target(), float64(e.walk.Dim())
	// Starts must reach well beyond the last shell, since the longest moves come from further out.
	beyond := 16 + int(math.Log2(d))
	var radii, bounds []float64 // of the shells with masses 1/2, 1/4, …
	for k := 1; k <= maxDepth-beyond; k++ {
		mass := math.Ldexp(1, -k)
		r := target.InverseSurvival(mass)
		if k > 2 && r > 1e20*radii[1] { // or the tallies would overflow
			break
		}
		radii, bounds = append(radii, r), append(bounds, mass*r*r)
	}
	// A walk in d dimensions attains only about 1/d of a shell's bound.
	negligible := slices.Max(bounds) / (100 * d)
	first, last := 0, len(bounds)-1
	for bounds[first] < negligible {
		first++
	}
	for bounds[last] < negligible {
		last--
	}

	unitJump := math.Sqrt(Plan{Cell: targets.Cell{Walk: e.walk, Scale: 1}}.TypicalSquaredJump())
	shortJump := unitJump * ProposalOf(e.walk).shortRatio()
	low, high = math.Log(radii[first]/(8*math.Sqrt(d)*unitJump)), math.Log(4*radii[last]/shortJump)
	return low, high, (last + beyond + 2) / 2 * 2
}

// rankBins is the number of equally likely ranges of the radius in which final states are ranked.
const rankBins = 32

// driftScorer ranks each final radius from −1 to 1. The scores are the rank and about 3·rank² − 1,
// centred for the bins. It writes them over the totals' counts and jumps.
func (e ellipticalTarget) driftScorer() func(sampler.Totals) (location, spread []float64) {
	var edges [rankBins]uint64 // the bits of the squared radius at which each bin starts
	for k := 1; k < rankBins; k++ {
		r := e.walk.Target().InverseSurvival(1 - float64(k)/rankBins)
		edges[k] = math.Float64bits(r * r)
	}
	return func(totals sampler.Totals) (location, spread []float64) {
		location, spread = totals.Accepted, totals.Jumped
		for i, square := range totals.SquaredRadii {
			// A binary search with no branch to mispredict. Positive floats sort as their bits do.
			bits, bin := math.Float64bits(square), 0
			for half := rankBins / 2; half > 0; half /= 2 {
				bin += half & int(int64(edges[(bin+half)%rankBins]-bits)>>63)
			}
			// Over equally likely bins, the rank has mean 0 and mean square (1 − 1/bins²)/3.
			rank := float64(2*bin+1)/rankBins - 1
			location[i], spread[i] = rank, 3*rank*rank-(1-1.0/(rankBins*rankBins))
		}
		return location, spread
	}
}
