package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/sampler"
)

const (
	// A fit's scales share their random numbers, so its errors come from independent replicates.
	replicates     = 32
	leastFitChains = 48 * replicates
	mostRounds     = 12
	mostGrowth     = 8    // in chains, from one round to the next
	loosestScale   = 0.04 // beyond this error in log scale, a fit is too far from linear to trust its error
)

// A window is where one round fits a peak: five log scales, from centre − width to centre + width.
type window struct {
	centre, width float64
	chains        int // at each scale
	shares        []float64
}

// climb fits the peak near a probe. Each round places and sizes the next and is then thrown away, so
// the result comes from fresh chains in a window that was fixed before they ran.
func (s search) climb(ctx context.Context, start probe, contender int) (peak Peak, located bool, err error) {
	most := s.options.Chains
	if most == 0 {
		most = s.options.mostChains(s.plan(0, "")) / len(nodes)
	}
	most = max(most, leastFitChains)
	w := window{centre: start.logScale, width: s.widthFor(loosestScale), chains: leastFitChains, shares: start.shares()}
	planned, triesAtMost := false, 0
	for number := 0; number < mostRounds && triesAtMost < 4; number++ {
		if w.chains == most {
			triesAtMost++
		}
		strata := spread(start.plan.strata, w.chains/replicates, w.shares)
		sections, shares, err := s.replicate(ctx, w, strata, fmt.Sprint("fit ", contender, " ", number))
		if err != nil {
			return Peak{}, false, err
		}
		peak, ok := fit(sections, w)
		if w.shares = shares; !ok {
			w.centre += w.width * mean(sections).highestNode()
			w.chains, planned = min(4*w.chains, most), false
			continue
		}
		centred := math.Abs(math.Log(peak.Scale.Value)-w.centre) < w.width/3
		if planned && centred && (w.chains == most || s.excess(peak) <= 1) {
			peak.Chains, peak.Steps = replicates*plan{strata: strata}.chains(), s.plan(0, "").steps
			return peak, relativeSE(peak.Scale) < 2*loosestScale, nil
		}
		w, planned = s.nextWindow(w, peak, most)
	}
	return Peak{}, false, nil
}

func relativeSE(e Estimate) float64 { return e.SE / e.Value }

// excess is how many times too large a peak's errors are.
func (s search) excess(p Peak) float64 {
	if s.options.Chains != 0 {
		return math.Inf(1) // all the chains are to be used
	}
	precision := cmp.Or(s.options.Precision, DefaultOptimumPrecision)
	excess := max(relativeSE(p.Scale)/min(precision, loosestScale), relativeSE(p.EAR)/precision)
	if s.contested {
		return max(excess, relativeSE(p.ESJD)/(precision/4))
	}
	return excess
}

// nextWindow centres on a peak, with the chains that should reach the precision. It reports whether
// it could grow that far at once. The error in log scale is noise / (width × √chains).
func (s search) nextWindow(w window, p Peak, most int) (next window, enough bool) {
	const margin = 1.3 // for the errors of this round's standard error and of the next one's
	noise := relativeSE(p.Scale) * w.width * math.Sqrt(float64(w.chains))
	goal := relativeSE(p.Scale) / (margin * s.excess(p))
	needed := int(min(max(math.Pow(noise/(goal*s.widthFor(goal)), 2), leastFitChains), float64(most)))
	w.centre, w.chains = math.Log(p.Scale.Value), min(needed, mostGrowth*w.chains)
	for range 4 { // the width and the error that it gives depend on each other
		w.width = s.widthFor(noise / (w.width * math.Sqrt(float64(w.chains))))
	}
	return w, w.chains == needed
}

// widthFor returns a width at which the fit's bias is about a fifth of a given error in log scale.
// The bias is 0.11 × width⁴ on the sharpest smooth peak, that of a thin shell in high dimension.
func (s search) widthFor(se float64) float64 {
	width := min(math.Pow(se/5/0.11, 0.25), 0.55)
	proposal := s.walk.Proposal()
	if bounded := proposal.IsCube() || math.IsInf(proposal.LogDensity(2), -1); bounded && s.walk.Dim() <= 5 {
		return 0.4 * width // its edge can put a kink in ESJD beside the peak
	}
	return width
}

// spread shares chains between strata, with one at least in each.
func spread(strata []sampler.Stratum, chains int, shares []float64) []sampler.Stratum {
	strata = slices.Clone(strata)
	for j := range strata {
		strata[j].Chains = max(int(math.Round(shares[j]*float64(chains))), 1)
	}
	return strata
}

// replicate runs a window's chains. It returns a section for each replicate, and the shares of the
// strata that would have served best.
func (s search) replicate(ctx context.Context, w window, strata []sampler.Stratum, purpose string) ([]section, []float64, error) {
	planFor := func(replicate, node int) plan {
		p := s.plan(w.centre+w.width*nodes[node], fmt.Sprint(purpose, " ", replicate))
		p.strata = strata
		return p
	}
	var tallies [replicates][len(nodes)][]tally
	err := parallel.For(ctx, s.lab.engine.Workers(), replicates*len(nodes), func(ctx context.Context, i int) (err error) {
		replicate, node := i/len(nodes), i%len(nodes)
		tallies[replicate][node], err = s.lab.run(ctx, planFor(replicate, node))
		s.progress.advance(0.002)
		return err
	})
	if err != nil {
		return nil, nil, err
	}

	sections, shares := make([]section, replicates), make([]float64, len(strata))
	for node := range nodes {
		p, pooled := planFor(0, node), make([]tally, len(strata))
		unit := p.jumpUnit()
		for replicate := range sections {
			for j, t := range tallies[replicate][node] {
				sections[replicate].ear[node] += weight(strata[j]) * t.EAR.Mean
				sections[replicate].esjd[node] += weight(strata[j]) * t.ESJD.Mean * unit
				pooled[j].add(t)
			}
		}
		for j, share := range (round{plan: p, samples: p.samples(pooled)}).shares() {
			shares[j] += share / float64(len(nodes))
		}
	}
	return sections, shares, nil
}
