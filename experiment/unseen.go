package experiment

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// samples returns EAR and ESJD by stratum. A stratum in which nothing happened does not have zero
// variance, so each has an unseen chain that differs from it by the largest of these:
//   - one move;
//   - its difference from a neighbour, since a sliver of it may behave as the neighbour does;
//   - an excursion to where the chains that carry the answer are;
//   - in the innermost stratum, no move at all, and in the outermost, a move at every step.
func (p plan) samples(tallies []tally) [2][]sample {
	steps, proposed := float64(p.steps), p.typicalJump()/p.jumpUnit()
	ear := p.collect(tallies, 1/steps, func(t tally) infer.Moments { return t.EAR })
	esjd := p.collect(tallies, 0, func(t tally) infer.Moments { return t.ESJD })
	oneJump := p.oneJump(ear, esjd)
	for j := range esjd {
		esjd[j].unseen = oneJump / steps
	}
	last, g := len(tallies)-1, p.geometry()
	for _, s := range [][]sample{ear, esjd} {
		for j, t := range tallies {
			inner, outer := s[max(j-1, 0)].Mean, s[min(j+1, last)].Mean
			s[j].unseen = max(s[j].unseen, math.Abs(inner-s[j].Mean), math.Abs(outer-s[j].Mean))
			// Moves that geometry rules out need no allowance. Without this, the bulk of a mixture
			// would drown a rare component that carries the whole answer.
			if t.Moved == 0 && j < last {
				chance := min(g.movers(j, 0), 1)
				s[j].unseen, s[j].feared = s[j].unseen*chance, s[j].unseen*math.Cbrt(chance)
			}
		}
		g.allowForExcursions(s)
		s[0].unseen = max(s[0].unseen, s[0].Mean)
	}
	ear[last].unseen, esjd[last].unseen = 1, max(esjd[last].unseen, min(proposed, 1e60))
	return [2][]sample{ear, esjd}
}

// oneJump is the mean squared length of a move. A few moves may all be short by chance, so then it is
// at least that of a proposal, or of a jump across most of the target.
func (p plan) oneJump(ear, esjd []sample) (square float64) {
	if rate := combine(ear).Value; rate > 0 {
		square = combine(esjd).Value / rate
	}
	moves := 0.0
	for _, s := range ear {
		moves += s.Mean * s.N * float64(p.steps)
	}
	if moves < 100 {
		across := 2 * p.cell.Walk.Target().Quantile(0.95)
		square = max(square, min(min(p.typicalJump(), across*across)/p.jumpUnit(), 1e60))
	}
	return square
}

// allowForExcursions allows for a chain that jumps out to the carriers, the chains whose value is
// the size-biased mean. In low dimension a few such chains can hold much of the variance. The
// allowance is at most what the stratum's mean leaves room for, and what geometry permits: as many
// chains go out as come in.
func (g geometry) allowForExcursions(samples []sample) {
	var mean, square float64
	for _, s := range samples {
		mean, square = mean+s.weight*s.Mean, square+s.weight*(s.Mean*s.Mean+s.M2/s.N)
	}
	carrier := square / mean
	home := slices.IndexFunc(samples, func(s sample) bool { return s.Mean >= carrier/2 })
	for j, s := range samples[:max(home, 0)] { // with no home, carriers are luck in any stratum, and seen in all
		if gap := carrier - s.Mean; gap > 0 {
			room := math.Sqrt(max(s.N*s.Mean*gap-s.M2, 0))
			visitors := mean / carrier * g.movers(j, g.radii[home-1]-g.radii[j])
			samples[j].unseen = max(s.unseen, min(room, gap*math.Sqrt(min(visitors, 1))))
		}
	}
}

// unproposed allows for jumps too rare to have been proposed, which can carry ESJD where the proposal
// has heavy tails. It is a sample that adds to the standard error and not to the mean.
func (p plan) unproposed() sample {
	target, proposal := p.cell.Walk.Target(), p.cell.Walk.Proposal()
	missing := 0.0
	if !proposal.IsCube() {
		stretch := math.Sqrt(p.typicalJump()) / proposal.Quantile(0.5)
		for y := proposal.InverseSurvival(1 / float64(p.chains()) / float64(p.steps)); stretch*y < 1e150; y *= 2 {
			// One end of a move lies beyond half its length.
			length := stretch * y
			chance := proposal.Survival(y) * min(2*target.Survival(length/2), 1)
			if chance == 0 || y == 0 {
				break
			}
			missing += 2 * length * length * chance
		}
	}
	return sample{Moments: infer.Moments{N: 2}, weight: 1, unseen: math.Sqrt2 * min(missing/p.jumpUnit(), 1e60)}
}
