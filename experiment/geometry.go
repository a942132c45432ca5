package experiment

import (
	"math"
	"slices"
)

// geometry bounds how often chains can cross between radii. It knows the proposal's density and the
// volume of a ball, and nothing of Theorem 1.
type geometry struct {
	plan
	radii     []float64 // the outer edge of each stratum but the last
	logHeight float64   // of the unit ball's volume × the proposal's density at the origin
	shortest  float64   // axis
}

func (p plan) geometry() geometry {
	walk, d := p.cell.Walk, float64(p.cell.Walk.Dim())
	logGamma, _ := math.Lgamma(d/2 + 1)
	g := geometry{plan: p, logHeight: d/2*math.Log(math.Pi/4) - logGamma, shortest: 1}
	if !walk.Proposal().IsCube() {
		const nearOrigin = -60
		g.logHeight = walk.Proposal().LogRadiusDensity(nearOrigin) - d*nearOrigin - math.Log(d)
	}
	if axes := walk.Axes(); axes != nil {
		g.shortest = slices.Min(axes)
		for _, axis := range axes {
			g.logHeight += math.Log(axis)
		}
	}
	for _, s := range p.strata[:len(p.strata)-1] {
		g.radii = append(g.radii, walk.Target().InverseSurvival(s.Low))
	}
	return g
}

// movers bounds the expected number of stratum j's chains that make a jump of at least some length.
// From x, min(1, π(y)/π(x)) integrates to at most 1/π(x). So the chance that a step starts in a ball
// and moves is at most the ball's volume times the proposal's highest density over such jumps.
func (g geometry) movers(j int, length float64) float64 {
	walk, s := g.cell.Walk, g.strata[j]
	logChance := g.logHeight + float64(walk.Dim())*math.Log(g.radii[j]/g.cell.Scale)
	if proposal := walk.Proposal(); !proposal.IsCube() {
		logChance += proposal.LogDensity(length*g.shortest/g.cell.Scale) - proposal.LogDensity(0)
	}
	return float64(s.Chains) * float64(g.steps) * math.Exp(logChance) / weight(s)
}
