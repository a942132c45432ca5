package stratified

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/targets"
)

// geometry bounds how often chains on an elliptical target can move. It knows the proposal's density
// and the volume of a ball, and nothing of the exact values that the estimates are compared with.
type geometry struct {
	Plan
	radii        []float64 // the outer edge of each stratum but the last
	logPeak      float64   // of the proposal, in coordinates where the target is spherical
	shortestAxis float64
}

func newGeometry(p Plan) geometry {
	walk := p.Cell.Walk
	g := geometry{Plan: p, logPeak: ProposalOf(walk).logPeak(), shortestAxis: 1}
	if axes := walk.Axes(); axes != nil {
		g.shortestAxis = slices.Min(axes)
		for _, axis := range axes {
			g.logPeak += math.Log(axis)
		}
	}
	for _, s := range p.Strata[:len(p.Strata)-1] {
		g.radii = append(g.radii, walk.Target().InverseSurvival(s.Low))
	}
	return g
}

// expectedMoves bounds the expected number of moves of at least some length by stratum j's chains.
//
// From x, the acceptance probability min(1, π(y)/π(x)) integrates over y to at most 1/π(x). So the
// chance that a step starts within a ball and moves is at most the ball's volume times the proposal's
// highest density over such jumps.
func (g geometry) expectedMoves(j int, length float64) float64 {
	walk, s := g.Cell.Walk, g.Strata[j]
	logChance := g.logPeak + float64(walk.Dim())*math.Log(g.radii[j]/g.Cell.Scale)
	logChance += ProposalOf(walk).logFall(length * g.shortestAxis / g.Cell.Scale)
	return float64(s.Chains) * float64(g.Steps) * math.Exp(logChance) / Weight(s)
}

// reachBound returns a bound on the chance that a draw of the target lies so far along a given direction. One end of a move lies
// at least half its length along its line, so this bounds the chance of long moves. The draw's radius must be that
// large. In high dimension it must also point that way, and a cap of height 1 − t has at most exp(−d·t²/2) of a sphere.
func reachBound(walk *targets.Walk) func(distance float64) float64 {
	const beyond = 1e-15
	target := walk.Target()
	farthest := target.InverseSurvival(beyond)
	return func(distance float64) float64 {
		cosine := distance / farthest
		return min(target.Survival(distance), beyond+math.Exp(-float64(walk.Dim())*cosine*cosine/2))
	}
}
