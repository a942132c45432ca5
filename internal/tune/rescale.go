package tune

import "gonum.org/v1/gonum/stat/distuv"

// FewMoves is the number of moves below which a chain gives only a bound on the factor.
const FewMoves = 200

// rescaling returns the factor that takes the chain's rate to the best one.
func (m *moveRecord) rescaling(rates rates) *Rescaling {
	factorFor := func(ear float64) float64 {
		if ear == 0 {
			return 0
		}
		return rates.scaleFor(rates.best) / rates.scaleFor(ear)
	}
	low, high := m.rateInterval()
	r := &Rescaling{
		Steps: m.steps, Moves: m.moves, ObservedEAR: m.rate, TargetEAR: rates.best,
		Interval: [2]float64{factorFor(low), factorFor(high)},
	}
	switch {
	case m.moves >= FewMoves:
		r.Factor = factorFor(m.rate.Value)
		if m.inflation() > 20 && r.IsRough() {
			r.Caveat = "The acceptance rate changes along the chains or between them. If the proposal was tuned as they ran, " +
				"drop those steps with --warmup. If they had different proposals, tune on each alone."
		}
	case m.rate.Value < rates.best:
		r.Factor, r.Bound = r.Interval[1], Upper
	default:
		r.Factor, r.Bound = r.Interval[0], Lower
	}
	return r
}

// IsRough reports whether the right factor could be over 15% away.
func (r *Rescaling) IsRough() bool {
	return r.Interval[0] < r.Factor/1.15 || r.Interval[1] > r.Factor*1.15
}

// inflation is the variance of the rate, as a multiple of what independent steps would give.
func (m *moveRecord) inflation() float64 {
	if m.moves == 0 {
		return 1
	}
	return max(1, m.rate.SE*m.rate.SE*float64(m.steps)/(m.rate.Value*(1-m.rate.Value)))
}

// rateInterval is Clopper and Pearson's interval, for as many independent steps as would give the
// rate's standard error.
func (m *moveRecord) rateInterval() (low, high float64) {
	rate, steps, tail := m.rate.Value, float64(m.steps), 0.015 // not 0.025, since the standard error is itself rough
	inflation := m.inflation()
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
