package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/targets"
)

const (
	pilotShare     = 32   // a pilot's last round is at most this many times smaller than the effort, or the cap
	pilotPrecision = 0.04 // and it stops once it knows the answer this well
	pilotDF        = 100  // and the variance with this many degrees of freedom
	leastChains    = 2048 // at a requested precision, so that the standard error is itself well known
)

// newPlan settles the strata and their chains by a pilot. The pilot's chains are thrown away, so
// choosing the effort cannot bias the estimate.
func newPlan(ctx context.Context, l lab, cell targets.Cell, o Options) (plan, error) {
	p := plan{cell: cell, steps: cmp.Or(o.Steps, DefaultSteps), seed: o.Seed, stream: streamName(cell, "run")}
	most := o.mostChains(p)
	pilot := p
	if o.Chains != 0 { // it has only to share the chains out, for which short ones do
		pilot.steps = min(p.steps, DefaultSteps)
	}
	budget := min(int(min(p.work(most), workCap)/pilot.work(pilotShare)), most/2)
	if p.strata = newStrata(shallow, most); budget < fewest*len(newStrata(shallow, math.MaxInt)) {
		p.strata = allocate(p.strata, most, blindShares(p.strata))
		return p, nil
	}
	last, err := runPilot(ctx, l, pilot, budget, most)
	if err != nil {
		return p, err
	}
	chains, shares := most, last.shares()
	if o.Chains == 0 {
		chains = int(min(last.chainsFor(cmp.Or(o.Precision, DefaultPrecision), shares), float64(most)))
	}
	p.strata = allocate(last.plan.strata, chains, shares)
	return p, nil
}

// A round is one run of a pilot.
type round struct {
	plan    plan
	result  Result
	samples [2][]sample // of EAR and ESJD, by stratum
}

// runPilot runs larger and deeper rounds until one is good enough, and returns that one.
func runPilot(ctx context.Context, l lab, p plan, budget, most int) (round, error) {
	depth, chains := shallow, min(256, budget)
	p.strata = newStrata(depth, most)
	shares := blindShares(p.strata)
	for number := 0; ; number++ {
		p.strata = allocate(p.strata, max(chains, fewest*len(p.strata)), shares)
		p.stream = streamName(p.cell, fmt.Sprint("pilot ", number))
		tallies, err := l.run(ctx, p)
		if err != nil {
			return round{}, err
		}
		samples := p.samples(tallies)
		r := round{plan: p, result: p.resultOf(tallies, samples), samples: samples}
		switch needed := r.depthNeeded(); {
		case needed > depth:
			depth = needed
			p.strata = newStrata(depth, most)
			shares = blindShares(p.strata)
		case r.informative() || chains >= budget:
			return r, nil
		default:
			chains, shares = min(4*chains, budget), r.shares()
		}
	}
}

// depthNeeded makes the outermost stratum too light to matter, even if all its chains always moved.
func (r round) depthNeeded() int {
	rate := min(r.result.EAR.Value, r.result.ESJD.Value/r.plan.typicalJump())
	return 2 * int(math.Ceil(min(math.Log2(1e4/rate), deepest)/2))
}

func (r round) informative() bool {
	known := func(e Estimate) bool { return e.SE < pilotPrecision*e.Value && e.DF > pilotDF }
	return known(r.result.EAR) && known(r.result.ESJD)
}

// shares is Neyman's allocation, in proportion to weight × deviation, for whichever of EAR and ESJD
// needs a stratum more. A tenth is shared blindly, in case the pilot missed something.
func (r round) shares() []float64 {
	shares, total := blindShares(r.plan.strata), 0.0
	needs := make([]float64, len(shares))
	for _, samples := range r.samples {
		mean := combine(samples).Value
		for j, s := range samples {
			// The unseen chain is overweighted, so that it ends as a small part of the standard error,
			// and so that one rare move cannot spoil the precision.
			unseen := max(s.unseen, s.feared)
			deviation := math.Sqrt(s.variance() + unseen*unseen/32)
			needs[j] = max(needs[j], s.weight*deviation/mean)
		}
	}
	for _, need := range needs {
		total += need
	}
	if total > 0 && total < math.Inf(1) {
		for j := range shares {
			shares[j] = 0.1*shares[j] + 0.9*needs[j]/total
		}
	}
	return shares
}

// chainsFor returns enough chains to reach a precision, with a margin of four standard errors for
// what the pilot, and then the run, may misjudge in the variance and the mean.
func (r round) chainsFor(precision float64, shares []float64) float64 {
	// A run smaller than the pilot could miss the rare chains that the pilot had to grow to see.
	chains := float64(max(leastChains, r.plan.chains()))
	if r.result.Moved == 0 { // even the cap could not give a verdict
		return chains
	}
	for _, samples := range r.samples {
		e, variance := combine(samples), 0.0
		for j, s := range samples {
			variance += s.weight * s.weight * s.variance() / shares[j]
		}
		relative, wanted := e.SE/e.Value, precision*e.Value
		margin := 1 + 4*math.Sqrt(2/e.DF+2.0/leastChains+4*relative*relative)
		if enough := margin * variance / (wanted * wanted); enough > chains { // not NaN
			chains = enough
		}
	}
	return chains + float64(fewest*len(shares))
}
