package tune

import "gonum.org/v1/gonum/stat/distuv"

// FewMoves is the number of moves below which a chain gives only a bound on the factor.
const FewMoves = 200

// rescaleByRate returns the factor that takes the chain's rate to the target.
func (m *moveRecord) rescaleByRate(rates rates) *Rescaling {
	low, high := m.rateInterval()
	r := &Rescaling{
		Steps: m.steps, Moves: m.moves, ObservedEAR: m.rate, TargetEAR: rates.target, From: FromRate,
		Interval: [2]float64{rates.factorFor(low), rates.factorFor(high)},
	}
	switch {
	case m.moves >= FewMoves:
		r.Factor = rates.factorFor(m.rate.Value)
	case m.rate.Value < rates.target:
		r.Factor, r.Bound = r.Interval[1], Upper
	default:
		r.Factor, r.Bound = r.Interval[0], Lower
	}
	const unsteady = 20 // a steady chain's inflation is under 5
	switch {
	case m.isDrifting:
		r.Caveat = "The factor is rough, since a chain that is still climbing accepts about half of any short jumps."
	case r.Bound == "" && r.IsRough() && m.inflation() > unsteady:
		r.Caveat = "The acceptance rate changes along the chains or between them. If the proposal was tuned as they ran, " +
			"drop those steps with --warmup. If they had different proposals, tune on each alone."
	}
	return r
}

// rescaleByJumps returns the factor that takes the chain's jumps to a scale.
func (m *moveRecord) rescaleByJumps(scale float64) *Rescaling {
	const deviations = 2.2 // for 95%, with a standard error that is itself rough
	walk, margin := m.fit(m.rate.Value, 1), 1+deviations*m.lengthError()
	factor := scale / walk.equivalentScale()
	low, high := m.rateInterval()
	return &Rescaling{
		Steps: m.steps, Moves: m.moves, ObservedEAR: m.rate, TargetEAR: walk.times(factor).ear(), From: FromJumps, Factor: factor,
		Interval: [2]float64{
			min(scale/m.fit(low, margin).equivalentScale(), factor), max(scale/m.fit(high, 1/margin).equivalentScale(), factor),
		},
	}
}

// IsRough reports whether the right factor could be over 15% away.
func (r *Rescaling) IsRough() bool {
	const near = 1.15
	return r.Interval[0] < r.Factor/near || r.Interval[1] > r.Factor*near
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
		const burst = 4
		inflation, tail = max(inflation, 1+burst*(1-rate)), 0.01
	}
	moves, rejections := rate*steps/inflation, (1-rate)*steps/inflation
	if m.moves > 0 {
		low = distuv.Beta{Alpha: moves, Beta: rejections + 1}.Quantile(tail)
	}
	const nearlyOne = 1 - 1e-9
	return low, min(distuv.Beta{Alpha: moves + 1, Beta: rejections}.Quantile(1-tail), nearlyOne)
}
