package tune

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

// FewMoves is the number of moves below which a chain gives only a bound on the factor.
const FewMoves = 200

// rescaling returns the factor that takes the chain's rate to a target, or nil if there is no chain.
// By Corollary 1 each rate belongs to one scale, which scaleFor gives.
func (m *moveRecord) rescaling(targetEAR float64, scaleFor func(ear float64) float64) *Rescaling {
	if m == nil {
		return nil
	}
	factorFor := func(ear float64) float64 {
		if ear == 0 {
			return 0
		}
		return scaleFor(targetEAR) / scaleFor(ear)
	}
	low, high := m.rateInterval()
	r := &Rescaling{
		Steps: m.steps, Moves: m.moves, ObservedEAR: m.rate, TargetEAR: targetEAR,
		Interval: [2]float64{factorFor(low), factorFor(high)},
	}
	switch {
	case m.moves >= FewMoves:
		r.Factor = factorFor(m.rate.Value)
	case m.rate.Value < targetEAR:
		r.Factor, r.Bound = r.Interval[1], Upper
	default:
		r.Factor, r.Bound = r.Interval[0], Lower
	}
	return r
}

// rateInterval is Clopper and Pearson's interval, for as many independent steps as would give the
// rate's standard error.
func (m *moveRecord) rateInterval() (low, high float64) {
	rate, steps, tail := m.rate.Value, float64(m.steps), 0.025
	inflation := 1.0
	if m.moves > 0 {
		inflation = max(1, m.rate.SE*m.rate.SE*steps/(rate*(1-rate)))
	}
	if m.moves < FewMoves {
		// Where moves are rare they come in bursts, from the few states that are easy to leave. A chain that
		// has yet to meet a burst shows neither its full rate nor its full error.
		inflation, tail = max(inflation, 1+4*(1-rate)), 0.01
	}
	moves, rejections := rate*steps/inflation, (1-rate)*steps/inflation
	if m.moves > 0 {
		low = distuv.Beta{Alpha: moves, Beta: rejections + 1}.Quantile(tail)
	}
	const nearlyOne = 1 - 1e-9
	return low, min(distuv.Beta{Alpha: moves + 1, Beta: rejections}.Quantile(1-tail), nearlyOne)
}

// gaussianRates relates EAR to the scale on a Gaussian target. It stands in where the draws are too
// poor to show their own radial law.
type gaussianRates struct {
	curve   *theory.Curve
	bestEAR float64
}

func newGaussianRates(dim int) (g gaussianRates, err error) {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: dim})
	if err != nil {
		return g, err
	}
	if g.curve, err = theory.NewCurve(walk); err != nil {
		return g, err
	}
	best, err := g.curve.Optimum()
	g.bestEAR = best.EAR
	return g, err
}

func (g gaussianRates) scaleFor(ear float64) float64 {
	scale, err := g.curve.ScaleFor(ear)
	if err != nil { // only a rate of 0 or 1 has no scale
		return math.NaN()
	}
	return scale
}
