package stratified

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/cost"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

const (
	pilotRatio     = 32   // the effort, or the cap, is at least this many times a pilot's last round
	pilotPrecision = 0.04 // a pilot stops sooner once it knows the answer this well
	pilotDF        = 100  // and the variance with this many degrees of freedom
	pilotSteps     = 128  // suffice for a pilot that has only to allocate a fixed count of chains
	minChains      = 2048 // at a requested precision, so that the standard error is itself well known
	// LeastCap is the fewest chains to which the cap on effort can hold a cell.
	LeastCap = 64
)

// An Effort says how much to spend on a cell.
type Effort struct {
	// Precision is the relative standard error to reach with at most Chains chains. If it is zero,
	// all of them run.
	Precision     float64
	Chains, Steps int
	Seed          uint64
	// ESS asks for effective sample sizes too: those of runs of Steps, or of the long run if Steps is zero.
	// For the long run, Chains is a cap for chains of one step, until a pilot has found their length.
	ESS bool
	// MaySettle lets a cell whose moves are rare settle for less: see [Pilot.settle].
	MaySettle bool
}

// A Pilot settles a cell's strata and their chains. It asks for rounds of chains, each four times as
// large as the last or else with deeper strata, until one is good enough. Those chains are thrown
// away, so choosing the effort cannot bias the estimate.
type Pilot struct {
	// Plan is the next round to run or, once the pilot is Done, the cell's final plan.
	Plan Plan
	Done bool

	effort               Effort
	segmentSteps         [2]int // what each ESS needs for its long run
	target               Target
	round, depth, chains int // of the next round
}

// NewPilot starts a pilot. It may be done at once, if the effort is too small to afford one.
func NewPilot(cell targets.Cell, effort Effort) *Pilot {
	p := &Pilot{Plan: Plan{Cell: cell, Seed: effort.Seed}, effort: effort, target: TargetOf(cell.Walk), depth: minDepth}
	switch {
	case effort.ESS && effort.Steps == 0:
		p.Plan.Segments = LongRunSegments
		if !CanReachLongRun(cell.Walk) || p.Plan.standsStill() {
			p.segmentSteps = [2]int{OutOfReach, OutOfReach}
		}
		p.planMemoryRound(FirstSegmentSteps)
	case effort.ESS:
		p.Plan.Segments = 1
		p.begin()
	default:
		p.begin()
	}
	return p
}

// planMemoryRound asks for the next round of the search for the chains' length, or else goes on with that length.
func (p *Pilot) planMemoryRound(segmentSteps int) {
	if slices.Contains(p.segmentSteps[:], NotYetKnown) {
		p.Plan.Strata, p.Plan.Steps, p.chains = p.target.Strata(minDepth, MemoryChains), LongRunSegments*segmentSteps, MemoryChains
		p.planRound(DefaultAllocation(p.Plan.Strata))
		return
	}
	// If neither ESS is within reach, chains of the usual length serve the other measures.
	p.effort = p.effort.WithSteps(max(LongRunSegments*slices.Max(p.segmentSteps[:]), pilotSteps))
	p.begin()
}

// begin asks for the first round of chains whose length is known.
func (p *Pilot) begin() {
	effort := p.effort
	p.Plan.Steps = effort.Steps
	if effort.Precision == 0 && !effort.ESS {
		p.Plan.Steps = min(effort.Steps, pilotSteps)
	}
	p.Plan.Strata, p.chains = p.target.Strata(minDepth, effort.Chains), min(256, p.maxRound(effort))
	if p.maxRound(effort) < minStratumChains*len(p.target.Strata(minDepth, math.MaxInt)) {
		p.finish(effort.Chains, DefaultAllocation(p.Plan.Strata))
	} else {
		p.planRound(DefaultAllocation(p.Plan.Strata))
	}
}

// WithSteps returns an effort for the long run, once the length of its chains is known.
func (e Effort) WithSteps(steps int) Effort {
	e.Steps = steps
	if e.Precision != 0 {
		e.Chains = max(e.Chains/steps, LeastCap)
	}
	return e
}

// maxRound is the most chains in a round.
func (p *Pilot) maxRound(effort Effort) int {
	work := min(cost.Chains(p.Plan.Cell.Walk, effort.Chains, effort.Steps), cost.Cap)
	return min(int(work/p.Plan.Work(pilotRatio)), effort.Chains/2)
}

func (p *Pilot) planRound(allocation Allocation) {
	p.Plan.Strata = allocation.Apply(p.Plan.Strata, max(p.chains, minStratumChains*len(p.Plan.Strata)))
	p.Plan.Stream = StreamName(p.Plan.Cell.Walk, fmt.Sprint("pilot ", p.round))
	p.round++
}

func (p *Pilot) finish(chains int, allocation Allocation) {
	p.Plan.Strata, p.Plan.Steps = allocation.Apply(p.Plan.Strata, chains), p.effort.Steps
	p.Plan.Stream, p.Done = StreamName(p.Plan.Cell.Walk, "run"), true
}

// Observe takes the tallies of the round in Plan, and replaces it by the next round or the final plan.
func (p *Pilot) Observe(tallies []Tally) {
	a := p.Plan.Analyse(tallies)
	if p.effort.Steps == 0 { // the long run, whose length is still to be found
		for i, m := range measure.OfRuns() {
			if p.segmentSteps[i] == NotYetKnown {
				p.segmentSteps[i] = a.SegmentStepsFor(m)
			}
		}
		p.planMemoryRound(2 * p.Plan.SegmentSteps())
		return
	}
	effort := p.settle(a)
	switch needed := a.depthNeeded(); {
	case needed > p.depth && p.Plan.Cell.Walk.Elliptical():
		p.depth, p.Plan.Strata = needed, p.target.Strata(needed, p.effort.Chains)
		p.planRound(DefaultAllocation(p.Plan.Strata))
	case !a.informative() && !p.Plan.standsStill() && p.chains < p.maxRound(effort):
		p.chains = min(4*p.chains, p.maxRound(effort))
		p.planRound(a.Allocation())
	case effort.Precision == 0:
		p.finish(effort.Chains, a.Allocation())
	default:
		allocation := a.Allocation()
		p.finish(int(min(a.chainsFor(effort.Precision, allocation), float64(effort.Chains))), allocation)
	}
}

// settle returns the effort that a cell deserves, given a round of its pilot.
//
// The cost of a precision grows as 1/EAR, so in a wide sweep the cells that hardly move would take
// nearly all the time. If it may, such a cell asks for less precision as its EAR falls, down to what
// still gives a verdict, and it has a lower cap.
func (p *Pilot) settle(a Analysis) Effort {
	const loosest, lowCap, lowCapChains = 0.02, 1 << 29, 1 << 14
	e, highEAR := p.effort, a.EAR.Value+4*a.EAR.SE
	if e.MaySettle && highEAR < cost.RareEAR {
		e.Precision = min(e.Precision*cost.RareEAR/highEAR, loosest)
		e.Chains = min(e.Chains, max(int(lowCap/p.Plan.Work(1)), lowCapChains))
	}
	return e
}

// depthNeeded makes the outermost stratum too light to matter, even if all its chains always moved.
func (a Analysis) depthNeeded() int {
	rate := min(a.EAR.Value, a.ESJD.Value/a.Plan.TypicalSquaredJump())
	return 2 * int(math.Ceil(min(math.Log2(1e4/rate), maxDepth)/2))
}

func (a Analysis) informative() bool {
	known := func(e Estimate) bool { return e.SE < pilotPrecision*e.Value && e.DF > pilotDF }
	vagueESS := slices.ContainsFunc([]Estimate{a.ESS, a.DensityESS}, func(e Estimate) bool { return e.Value > 0 && !known(e) })
	return known(a.EAR) && known(a.ESJD) && !vagueESS
}

// chainsFor returns enough chains to reach a precision, with a margin of four standard errors for
// what the pilot, and then the run, may misjudge in the variance and the mean.
func (a Analysis) chainsFor(precision float64, allocation Allocation) float64 {
	// A run smaller than the pilot could miss the rare chains that the pilot had to grow to see.
	chains := float64(max(minChains, a.Plan.Chains()))
	if a.Moved == 0 || a.Plan.jumpsUnderflow() { // even the cap could not give a verdict
		return chains
	}
	for _, samples := range a.estimated() {
		e, variance := combine(samples), 0.0
		for j, s := range samples {
			chainsEach := float64(a.Plan.Strata[j].Chains) / s.N // two, where an ESS pairs them
			variance += s.weight * s.weight * s.variance() * chainsEach / allocation[j]
		}
		relative, wanted := e.SE/e.Value, precision*e.Value
		margin := 1 + 4*math.Sqrt(2/e.DF+2.0/minChains+4*relative*relative)
		if enough := margin * variance / (wanted * wanted); enough > chains { // not NaN
			chains = enough
		}
	}
	return chains + float64(minStratumChains*len(allocation))
}
