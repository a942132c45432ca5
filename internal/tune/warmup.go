package tune

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// endOfWarmup returns the run at which each chain has settled, or nil if the chains' starts do no harm.
//
// A chain that starts far out needs few steps to come in. They are too few for R-hat or the ESS to
// notice, which use ranks, but they can multiply the covariance. So each start is compared with the
// ellipse of the chains' second halves.
func (s sample) endOfWarmup() (firstRun []int) {
	// The warm-up is harmless if it adds less than this fraction to the variance in any direction.
	const harmless = 0.1

	var secondHalves []float64
	for _, chain := range s.chains {
		secondHalves = append(secondHalves, s.draws.RawMatrix().Data[(chain.from+chain.len()/2)*s.dim():chain.to*s.dim()]...)
	}
	late := mat.NewDense(len(secondHalves)/s.dim(), s.dim(), secondHalves)
	settled := fitEllipse(late)
	if settled == nil {
		return nil
	}
	edge, squaredRadii := slices.Max(squaredNorms(settled.whiten(late))), squaredNorms(settled.whiten(s.draws))

	firstRun, added := make([]int, len(s.chains)), 0.0
	for i, chain := range s.chains {
		outside := slices.IndexFunc(squaredRadii[chain.from:chain.to], func(r2 float64) bool { return r2 <= edge })
		// A chain that is outside for longer is still wandering, which the ESS will show.
		if outside <= 0 || outside > chain.len()/4 {
			continue
		}
		firstRun[i] = s.run[chain.from+2*outside] // at the edge it has not quite settled
		for _, r2 := range squaredRadii[chain.from:][:outside] {
			added += (r2 - edge) / float64(s.len())
		}
	}
	if added < harmless {
		return nil
	}
	return firstRun
}
