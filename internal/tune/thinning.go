package tune

import "math"

// A thinned chain repeats less often than its sampler rejected, so its rate would mislead. Without step
// numbers, thinning shows as moves that are too big for so few rejections. So do samplers that are no
// random walk.

// hasTooFewRejections uses the file's log density, and needs no mixing. A proposal that lowers it by
// t is accepted with probability e^−t. So each such move stands for e^t − 1 rejections, on average.
// Capping that number tames its variance, and makes the sum a lower bound.
func (m *moveRecord) hasTooFewRejections() bool {
	const most, deviations = 10, 4
	const margin = 1.25 // for a column that is rounded, or that lacks the prior or a Jacobian
	implied, variance := 0.0, 0.0
	m.each(func(chain, run int) {
		if fall := m.all[chain].LogDensity(run-1) - m.all[chain].LogDensity(run); fall > 0 {
			rejections := min(math.Expm1(fall), most)
			implied, variance = implied+rejections, variance+rejections*(rejections+1)
		}
	})
	return implied > margin*float64(m.steps-m.moves)+deviations*math.Sqrt(variance)
}

// jumpsTooFar compares the chain's jumps with those that the ellipse accepts at its rate.
func (m *moveRecord) jumpsTooFar() bool {
	const (
		deviations = 3    // near 1, the length is very sensitive to the rate
		lowestRate = 0.02 // a rate under this is worth acting on, thinned or not
	)
	if m.squares == nil || m.rate.Value < lowestRate {
		return false
	}
	margin := lengthMargin(m.dim(), m.slowest().ESS)
	lowRate := max(m.rate.Value-deviations*m.rate.SE, m.rate.Value/2)
	return margin < math.Inf(1) && m.fit(lowRate, 1/(margin*max(m.theorem1.stretch(lowRate), 1))).noise == 0
}

// lengthMargin is the factor by which squared jumps may seem too long without being so. A covariance from few effective
// draws is noisy, and too narrow in some directions.
func lengthMargin(dim int, ess float64) float64 {
	const ofAnotherShape, deviations, leastESS = 1.15, 5, 20
	if !(ess > leastESS) {
		return math.Inf(1)
	}
	return ofAnotherShape + float64(dim)/ess + deviations/math.Sqrt(ess)
}
