package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

const (
	// A fit's scales share their random numbers, so its errors come from independent replicates.
	replicates    = 32
	minFitChains  = 48 * replicates
	maxRounds     = 12
	maxGrowth     = 8    // in chains, from one round to the next
	maxScaleError = 0.04 // beyond this error in log scale, a fit is too far from linear to trust its error
)

// A window is where one round fits a peak: five log scales, from centre − width to centre + width.
type window struct {
	centre, width float64
	chains        int // at each scale
	allocation    stratified.Allocation
}

// refine fits the peak near a candidate. Each round places and sizes the next, and rounds are never
// pooled. The result is the first round of full size whose peak is central, and precise enough or at the
// cap. Its window was fixed before its chains ran, though whether it is kept depends a little on them.
func (s Search) refine(ctx context.Context, start gridPoint, candidate int) (Fit, error) {
	most := s.Effort.Chains
	if s.Effort.Precision != 0 {
		most /= len(nodes)
	}
	most = max(most, minFitChains)
	w := window{centre: start.logScale, width: s.widthFor(maxScaleError), chains: minFitChains, allocation: start.Allocation()}
	sizedByLastRound, roundsAtMost := false, 0
	for round := 0; round < maxRounds && roundsAtMost < 4; round++ {
		if w.chains == most {
			roundsAtMost++
		}
		strata := divide(start.Plan.Strata, w.chains/replicates, w.allocation)
		curves, allocation, err := s.runWindow(ctx, w, strata, fmt.Sprint("fit ", candidate, " ", round))
		if err != nil {
			return Fit{}, err
		}
		peak, ok := fit(curves, w)
		w.allocation = allocation
		if !ok { // move uphill, with more chains
			w.centre += w.width * mean(curves).highestNode()
			w.chains, sizedByLastRound = min(4*w.chains, most), false
			continue
		}
		centred := math.Abs(math.Log(peak.Scale.Value)-w.centre) < w.width/3
		if sizedByLastRound && centred && (w.chains == most || s.excessError(peak) <= 1) {
			peak.Chains, peak.Steps = replicates*stratified.ChainsIn(strata), s.Effort.Steps
			if relativeSE(peak.Scale) < 2*maxScaleError {
				return peak.allowingForKink(w), nil
			}
			break
		}
		w, sizedByLastRound = s.nextWindow(w, peak, most)
	}
	return Fit{}, ErrUnresolved
}

func relativeSE(e stratified.Estimate) float64 { return e.SE / e.Value }

// excessError is how many times too large a peak's errors are.
func (s Search) excessError(p Fit) float64 {
	precision := s.Effort.Precision
	if precision == 0 {
		return math.Inf(1) // all the chains are to be used
	}
	excess := max(relativeSE(p.Scale)/min(precision, maxScaleError), relativeSE(p.EAR)/precision)
	if s.severalPeaks {
		return max(excess, relativeSE(p.Height)/(precision/4))
	}
	return excess
}

// nextWindow centres on a peak, with the chains that should reach the precision. It reports whether
// it could grow that far at once. The error in log scale is noise / (width × √chains).
func (s Search) nextWindow(w window, p Fit, most int) (next window, enough bool) {
	const margin = 1.3 // for the errors of this round's standard error and of the next one's
	noise := relativeSE(p.Scale) * w.width * math.Sqrt(float64(w.chains))
	goal := relativeSE(p.Scale) / (margin * s.excessError(p))
	needed := int(min(max(math.Pow(noise/(goal*s.widthFor(goal)), 2), minFitChains), float64(most)))
	w.centre, w.chains = math.Log(p.Scale.Value), growTowards(needed, w.chains)
	for range 4 { // the width and the error that it gives depend on each other
		w.width = s.widthFor(noise / (w.width * math.Sqrt(float64(w.chains))))
	}
	return w, w.chains == needed
}

// growTowards returns the next round's chains. A round that cannot be the last only places the one after it,
// so it is no larger than lets that one grow to what is needed, with some room for that need to rise.
func growTowards(needed, chains int) int {
	const plannedGrowth = maxGrowth * 3 / 4
	if needed <= maxGrowth*chains {
		return needed
	}
	return min(needed/plannedGrowth, maxGrowth*chains)
}

// widthFor returns a width at which the fit's bias is at most a fifth of a given error in log scale. The bias is up to
// 0.11 × width⁴, for a peak on the flank of a higher one. For a peak by itself it is a tenth of that.
func (s Search) widthFor(se float64) float64 {
	width := min(math.Pow(se/5/0.11, 0.25), 0.55)
	if stratified.ProposalOf(s.Walk).Bounded() && s.Walk.Dim() <= 5 {
		return 0.4 * width // its edge can put a kink in ESJD beside the peak
	}
	return width
}

// divide gives each stratum its fraction of the chains, and one at least.
func divide(strata []sampler.Stratum, chains int, allocation stratified.Allocation) []sampler.Stratum {
	strata = slices.Clone(strata)
	for j := range strata {
		strata[j].Chains = max(int(math.Round(allocation[j]*float64(chains))), 1)
	}
	return strata
}

// runWindow runs a window's chains. It returns a curve for each replicate, and the allocation that
// would have served best.
func (s Search) runWindow(ctx context.Context, w window, strata []sampler.Stratum, purpose string) ([]curve, stratified.Allocation, error) {
	var (
		plans   [replicates][len(nodes)]stratified.Plan
		tallies [replicates][][]stratified.Tally
	)
	err := parallel.For(ctx, s.Runner.Engine.Workers(), replicates, func(ctx context.Context, r int) (err error) {
		for k, node := range nodes {
			plans[r][k] = s.plan(w.centre+w.width*node, fmt.Sprint(purpose, " ", r), strata)
		}
		tallies[r], err = s.Runner.Run(ctx, plans[r][:]...)
		s.Progress.Advance(0.01)
		return err
	})
	if err != nil {
		return nil, nil, err
	}

	curves, allocation := make([]curve, replicates), make(stratified.Allocation, len(strata))
	for k, p := range plans[0] {
		pooled := make([]stratified.Tally, len(strata))
		for r := range curves {
			for j, t := range tallies[r][k] {
				pooled[j].Add(t)
			}
		}
		all := p.Analyse(pooled)
		if nodes[k] == 0 && s.segments > 1 && math.IsNaN(all.Of(s.By).Value) {
			return nil, nil, ErrOutOfReach
		}
		for r := range curves {
			c, own := &curves[r], tallies[r][k]
			c.ear[k], c.esjd[k], c.height[k] = all.Replicate(targets.EAR, own), all.Replicate(targets.ESJD, own), all.Replicate(s.By, own)
			if s.By == targets.ESS {
				c.coordinate[k] = all.Slowest()
			}
		}
		for j, fraction := range all.Allocation() {
			allocation[j] += fraction / float64(len(nodes))
		}
	}
	return curves, allocation, nil
}
