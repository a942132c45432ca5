package stratified

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/targets"
)

// This file keeps standard errors honest where a sample's own scatter cannot.
//
// The principle: a kind of chain that turns up about once in n is often absent from a stratum's n
// chains. If that kind is very different from the rest, the stratum's mean is off and its variance is
// too small, both at once. So each stratum's variance, and never its mean, includes one imagined chain,
// the unseen chain. It lies as far from the mean as a chain plausibly could. Where it outweighs the
// real scatter, the degrees of freedom fall to about 2 for each stratum that carries the variance;
// package compare gives no verdict on under 10, nor where few chains moved or few rejections were due.
// With many chains the allowance fades as 1/n, against 1/√n for the real scatter.
//
// Most allowances below name one way for a chain to differ, and the largest decides. But cutByGeometry
// shrinks those before it, and unproposedJumps adds a term of its own to ESJD's variance. They are
// heuristics, not a proven bound. Each names a cell whose error bar is too small without it, and
// TestEachAllowanceHasACellThatNeedsIt shows that this is so.

// An allowance adjusts the unseen chains of an analysis.
type allowance struct {
	name  string
	apply func(a *Analysis)
}

var (
	radialAllowances = []allowance{
		{"one more move", oneMoreMove},
		{"a long move", longMove},
		{"like a neighbour", likeANeighbour},
		{"only what geometry permits", cutByGeometry}, // it lessens the three above
		{"an excursion", excursion},
		{"free in the tail", freeInTheTail},
		{"unproposed jumps", unproposedJumps},
	}
	lightTailAllowances   = []allowance{{"one more move", oneMoreMove}, {"a long move", longMove}, {"trapped", trapped}}
	unknownTailAllowances = []allowance{{"any chain at all", anyChainAtAll}}
)

func (s *sample) allow(distance float64) { s.unseen = max(s.unseen, distance) }

// maxSquaredJump bounds a squared jump in SquaredJumpUnits, so that its fourth power is finite.
const maxSquaredJump = 1e60

// oneMoreMove allows for a chain that makes one move more than the rest, of the usual length. Without
// it, a stratum where nothing moved would have no variance.
//
// It is needed by gaussian at d = 2 and scale 1e-4, where a small run sees no rejection at all.
func oneMoreMove(a *Analysis) {
	steps, usualJump := float64(a.Plan.Steps), 0.0
	if rate := combine(a.ear).Value; rate > 0 {
		usualJump = combine(a.esjd).Value / rate
	}
	for j := range a.ear {
		a.ear[j].allow(1 / steps)
		a.esjd[j].allow(usualJump / steps)
	}
}

// longMove allows for the moves' having been short by chance, when there were few in all. The unseen
// move is then as long as a typical proposal, or as a jump across most of the target if that is less.
//
// It is needed by ball at d = 3 and scale 20, where a run sees only a move or two.
func longMove(a *Analysis) {
	const fewMoves = 100
	p, moves := a.Plan, 0.0
	for _, s := range a.ear {
		moves += s.Mean * s.N * float64(p.Steps)
	}
	if moves >= fewMoves {
		return
	}
	across := 2 * TargetOf(p.Cell.Walk).radius(0.95)
	for j := range a.esjd {
		a.esjd[j].allow(min(min(p.TypicalSquaredJump(), across*across)/p.SquaredJumpUnit(), maxSquaredJump) / float64(p.Steps))
	}
}

// likeANeighbour allows for a thin slice of a stratum that behaves as the next stratum does, as when
// the edge between two components of a mixture lies just inside it.
//
// It is needed where a spike that traps chains holds 12.7% of the mass, just over the first eighth.
func likeANeighbour(a *Analysis) {
	for _, samples := range a.estimated() {
		for j := range samples {
			inner, outer := samples[max(j-1, 0)], samples[min(j+1, len(samples)-1)]
			samples[j].allow(max(math.Abs(inner.Mean-samples[j].Mean), math.Abs(outer.Mean-samples[j].Mean)))
		}
	}
}

// cutByGeometry takes back the allowances above in a stratum where nothing moved and almost nothing
// could have. Otherwise the bulk of a mixture, which is frozen at a large scale, would have an error
// that drowns the rare component that carries the whole answer.
func cutByGeometry(a *Analysis) {
	g := newGeometry(a.Plan)
	for j, t := range a.tallies[:len(a.tallies)-1] {
		if t.Moved > 0 {
			continue
		}
		chance := min(g.expectedMoves(j, 0), 1)
		for _, samples := range a.moves() {
			// A larger run has a larger chance of such a move; the cube root is a compromise.
			s := &samples[j]
			s.unseen, s.unseenInLargerRun = s.unseen*chance, s.unseen*math.Cbrt(chance)
		}
	}
}

// excursion allows for a chain that starts further in and jumps out to where values are large, and then
// stays there. In low dimension a few such chains can hold much of the variance.
//
// "Large" is the size-biased mean E[x²]/E[x]: the value of a chain that is picked in proportion to
// what it adds to the estimate. The allowance is limited twice. A stratum whose mean is small cannot
// hold many such chains. And in equilibrium as many chains jump out as jump in, which geometry bounds.
//
// It is needed by student-t:df=3 at d = 1 and scale 100, whose ESJD comes from rare visits to the tail.
func excursion(a *Analysis) {
	g := newGeometry(a.Plan)
	for _, samples := range a.moves() {
		var mean, square float64
		for _, s := range samples {
			mean, square = mean+s.weight*s.Mean, square+s.weight*(s.Mean*s.Mean+s.M2/s.N)
		}
		sizeBiasedMean := square / mean
		// If no stratum has unusually large values, large values are equally likely in all of them, and
		// the sample variance already covers them.
		firstLarge := slices.IndexFunc(samples, func(s sample) bool { return s.Mean >= sizeBiasedMean/2 })
		for j, s := range samples[:max(firstLarge, 0)] {
			if gap := sizeBiasedMean - s.Mean; gap > 0 {
				// Values from 0 to the size-biased mean have a sum of squares of at most N·Mean·gap.
				byMean := math.Sqrt(max(s.N*s.Mean*gap-s.M2, 0))
				leavers := mean / sizeBiasedMean * g.expectedMoves(j, g.radii[firstLarge-1]-g.radii[j])
				samples[j].allow(min(byMean, gap*math.Sqrt(min(leavers, 1))))
			}
		}
	}
}

// trapped allows for a chain that never moves, in a target that has one stratum.
//
// It is needed by iid-uniform at d = 1 and scale 3e-4, where nearly all the rejections fall to the few
// chains that start beside an edge.
func trapped(a *Analysis) {
	share := 1.0
	// Chains for an ESS can be so long that this would drown their scatter. But then it is known how soon they forget.
	if a.functions != nil {
		const autocorrelationTimes = 10
		if ess := a.function(targets.ESS).estimate(a.Plan.Segments > 1).Value; ess > 0 {
			share = min(autocorrelationTimes/ess/float64(a.Plan.Steps), 1)
		}
	}
	for _, samples := range a.moves() {
		samples[0].allow(share * samples[0].Mean)
	}
}

// freeInTheTail allows for a chain in the outermost stratum that moves at every step, as it would in a
// wide component that is rarer than the strata reach.
//
// It is needed by mixture:p=0.0045 at d = 10 and scale 7.6, with only 40 chains and so few strata.
func freeInTheTail(a *Analysis) {
	last := len(a.ear) - 1
	a.ear[last].unseen = 1
	a.esjd[last].allow(min(a.Plan.TypicalSquaredJump()/a.Plan.SquaredJumpUnit(), maxSquaredJump))
}

// unproposedJumps allows for jumps so long that none is likely to have been proposed in the whole run.
// They can carry ESJD where the proposal has heavy tails and the scale is small.
//
// It is needed by gaussian at d = 2 with Cauchy jumps at scale 1e-6.
func unproposedJumps(a *Analysis) {
	p, missing := a.Plan, 0.0
	onceInTheRun, chanceOfReaching := 1/float64(p.Chains())/float64(p.Steps), reachBound(p.Cell.Walk)
	for length, proposed := range ProposalOf(p.Cell.Walk).longJumps(onceInTheRun, math.Sqrt(p.TypicalSquaredJump())) {
		chance := proposed * min(2*chanceOfReaching(length/2), 1)
		if chance == 0 {
			break
		}
		missing += 2 * length * length * chance
	}
	a.unproposed = min(missing/p.SquaredJumpUnit(), maxSquaredJump)
}

// anyChainAtAll serves a general target, of whose rare regions nothing is known. The unseen chain
// moves at every step or at none, whichever is further from the mean.
//
// That is the worst case, and in full it would widen ordinary error bars by a tenth. So it is scaled
// down as the real chains' scatter outweighs it, since such a chain could then barely shift the mean.
//
// It is needed at scale 1,000 by a normal law of which 1e-4 is a thousand times as wide.
func anyChainAtAll(a *Analysis) {
	for k, everyStep := range []float64{1, min(a.Plan.TypicalSquaredJump()/a.Plan.SquaredJumpUnit(), maxSquaredJump)} {
		s := &a.moves()[k][0]
		gap := max(s.Mean, everyStep-s.Mean)
		s.allow(gap * gap * gap / (gap*gap + s.M2))
	}
}
