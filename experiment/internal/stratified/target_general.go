package stratified

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// A generalTarget is known only by its density and its exact draws. It is one stratum, and the
// engine scores each final state against its own start.
type generalTarget struct{ walk *targets.Walk }

func (generalTarget) Strata(_, _ int) []sampler.Stratum { return []sampler.Stratum{{Low: 0, High: 1}} }

// radius is roughly known for a product, from the half-width of each coordinate.
func (g generalTarget) radius(probability float64) float64 {
	m := g.walk.Marginal()
	if m == nil {
		return math.Inf(1)
	}
	return math.Sqrt(float64(g.walk.Dim())) * (m.Quantile((1+probability)/2) - m.Quantile((1-probability)/2)) / 2
}

// allowances assumes the worst, unless a marginal law shows that there is no rare, wide region. The
// test is the width that holds all but 1e-12 of the mass, over that of the middle half: 40 for a Laplace
// law. With no marginal both are infinite, and their ratio fails the test.
func (g generalTarget) allowances() []allowance {
	if g.radius(1-1e-12)/g.radius(0.5) < 50 {
		return lightTailAllowances
	}
	return unknownTailAllowances
}

func (generalTarget) driftScorer() func(sampler.Totals) (location, spread []float64) {
	return func(totals sampler.Totals) (location, spread []float64) { return totals.Drift[0], totals.Drift[1] }
}

// ScaleRange looks at a few draws. The range ends where a jump is far longer than the distance between
// draws. It starts well below a scale at which most jumps would be accepted, since a smaller scale
// could then only shorten the moves.
func (g generalTarget) ScaleRange() (low, high float64, depth int) {
	dim, rng := g.walk.Dim(), random.New(0, g.walk.ID()+"|range", 0)
	x, y := make([]float64, dim), make([]float64, dim)
	longest := 0.0
	for range max(targets.MaxDim/256/dim, 8) {
		g.walk.Draw(rng, x)
		g.walk.Draw(rng, y)
		longest = max(longest, floats.Distance(x, y, 2))
	}
	high = math.Log(min(max(4*longest/math.Sqrt(ProposalOf(g.walk).typicalSquare()), 1e-100), 1e100))

	const trials, widest = 16, 100 // the range spans a factor of e^100 at most
	for low = high; low > high-widest; low-- {
		easy := 0
		for range trials {
			g.walk.Draw(rng, x)
			g.walk.Jump(rng, y, math.Exp(low))
			floats.Add(y, x)
			if g.walk.LogDensity(y) > g.walk.LogDensity(x)-1 {
				easy++
			}
		}
		if easy > trials/2 {
			break
		}
	}
	return low - 1.5, high, minDepth
}
