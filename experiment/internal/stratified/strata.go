package stratified

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/sampler"
)

// The outermost stratum has probability 2^-depth, for a depth between these.
const minDepth, maxDepth = 20, 72

// minStratumChains is the count of chains that every stratum gets, where the effort allows.
const minStratumChains = 8

// Weight is a stratum's probability.
func Weight(s sampler.Stratum) float64 { return s.High - s.Low }

// ChainsIn counts the chains of some strata.
func ChainsIn(strata []sampler.Stratum) (total int) {
	for _, s := range strata {
		total += s.Chains
	}
	return total
}

// An Allocation gives each stratum's fraction of the chains. The fractions sum to 1.
type Allocation []float64

// DefaultAllocation serves before anything is known: half by weight, and half equally.
func DefaultAllocation(strata []sampler.Stratum) Allocation {
	a := make(Allocation, len(strata))
	for j, s := range strata {
		a[j] = (Weight(s) + 1/float64(len(strata))) / 2
	}
	return a
}

// Apply gives each stratum its least count of chains, and divides the rest by the allocation.
func (a Allocation) Apply(strata []sampler.Stratum, chains int) []sampler.Stratum {
	strata = slices.Clone(strata)
	least := min(minStratumChains, chains/len(strata))
	spare, given, cumulative := chains-least*len(strata), 0, 0.0
	for j := range strata {
		cumulative += a[j]
		upTo := min(int(math.Round(cumulative*float64(spare))), spare)
		if j == len(strata)-1 {
			upTo = spare
		}
		strata[j].Chains, given = least+upTo-given, upTo
	}
	return strata
}

// Allocation is Neyman's, in proportion to weight × deviation, for whichever measure needs a
// stratum more. A tenth follows the default, in case these chains missed something.
func (a Analysis) Allocation() Allocation {
	allocation, total := DefaultAllocation(a.Plan.Strata), 0.0
	needs := make([]float64, len(allocation))
	for _, samples := range a.estimated() {
		mean := combine(samples).Value
		for j, s := range samples {
			// The unseen chain is overweighted, so that it ends as a small part of the standard error,
			// and so that one rare move cannot spoil the precision.
			unseen := max(s.unseen, s.unseenInLargerRun)
			deviation := math.Sqrt(s.variance() + unseen*unseen/32)
			needs[j] = max(needs[j], s.weight*deviation/mean)
		}
	}
	for _, need := range needs {
		total += need
	}
	if total > 0 && total < math.Inf(1) {
		for j := range allocation {
			allocation[j] = 0.1*allocation[j] + 0.9*needs[j]/total
		}
	}
	return allocation
}
