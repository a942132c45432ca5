package experiment

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/sampler"
)

// Strata reach into the tail until 2^-depth of the target is left.
const shallow, deepest = 20, 72

// fewest is the count of chains that every stratum gets, where the effort allows.
const fewest = 8

// newStrata divides the radius, from the origin outwards, into as many strata as half the chains can fill.
// They are eighths of the probability, then halves and then quarters of what is left. Before them comes
// a sentinel at the very centre, which shows whether a spike there traps chains.
func newStrata(depth, chains int) []sampler.Stratum {
	edges := []float64{1, 7. / 8, 6. / 8, 5. / 8, 4. / 8, 3. / 8}
	for k := 2; k <= depth; k += 1 + min(k/8, 1) {
		edges = append(edges, math.Ldexp(1, -k))
	}
	if count := max(chains/(2*fewest)-1, 1); count < len(edges) {
		edges = edges[:count]
		for j := 1; j < count; j++ {
			edges[j] = math.Ldexp(1, -j*depth/(count-1))
		}
	}
	if chains >= 4*fewest {
		edges = slices.Insert(edges, 1, 1-math.Ldexp(1, -shallow))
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

func weight(s sampler.Stratum) float64 { return s.High - s.Low }

// allocate gives each stratum the fewest chains, and the rest in proportion to shares that sum to 1.
func allocate(strata []sampler.Stratum, chains int, shares []float64) []sampler.Stratum {
	strata = slices.Clone(strata)
	floor := min(fewest, chains/len(strata))
	spare, given, cumulative := chains-floor*len(strata), 0, 0.0
	for j := range strata {
		cumulative += shares[j]
		upTo := min(int(math.Round(cumulative*float64(spare))), spare)
		if j == len(strata)-1 {
			upTo = spare
		}
		strata[j].Chains, given = floor+upTo-given, upTo
	}
	return strata
}

// blindShares serves before anything is known: half by weight, and half equally.
func blindShares(strata []sampler.Stratum) []float64 {
	shares := make([]float64, len(strata))
	for j, s := range strata {
		shares[j] = (weight(s) + 1/float64(len(strata))) / 2
	}
	return shares
}
