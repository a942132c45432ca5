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
	implied, variance := 0.0, 0.0
	m.each(func(chain, run int) {
		if fall := m.chains[chain].LogDensity(run-1) - m.chains[chain].LogDensity(run); fall > 0 {
			rejections := min(math.Expm1(fall), most)
			implied, variance = implied+rejections, variance+rejections*(rejections+1)
		}
	})
	// The margin allows for a column that is rounded, or that lacks the prior or a Jacobian.
	return implied > 1.25*float64(m.steps-m.moves)+deviations*math.Sqrt(variance)
}

// jumpsTooFar compares the chain's ESJD with the most that Theorem 1 allows at its rate.
func (m *moveRecord) jumpsTooFar(p *pilot) bool {
	const leastESS = 20
	ess := p.slowest().ESS
	if p.ellipse == nil || !(ess > leastESS) {
		return false
	}
	// Evenly spaced moves are enough.
	stride, seen := (m.moves+maxDraws-1)/maxDraws, 0
	var jumps []float64
	m.each(func(chain, run int) {
		seen++
		if seen%stride == 0 {
			from, to := m.chains[chain].State(run-1), m.chains[chain].State(run)
			for j := range to {
				jumps = append(jumps, to[j]-from[j])
			}
		}
	})
	// A covariance from few effective draws is noisy, and too narrow in some directions, where jumps then seem long.
	margin := 1.15 + float64(p.dim())/ess + 5/math.Sqrt(ess)
	lowRate := m.rate.Value - 3*m.rate.SE // near 1, ESJD is very sensitive to the rate
	most := max(mostESJD(p.theorem1, m.rate.Value), mostESJD(p.theorem1, lowRate))
	return m.rate.Value*p.ellipse.meanSquaredLength(jumps) > margin*most
}

// mostESJD is about the highest ESJD that Gaussian jumps of any shape can have on the ellipse, at a rate.
// Jumps of its own shape do best at low rates. At high rates, jumps along a single line do up to π/2
// times as well, because their lengths vary more.
func mostESJD(c *curve, rate float64) float64 {
	alongOneLine := 1 + (math.Pi/2-1)*rate*(1-1/float64(c.dim))
	switch position, smallest := c.positionFor(rate), c.points[0]; {
	case rate > smallest.EAR.Value: // short jumps are rejected in proportion to their length
		scale := smallest.Scale * (1 - rate) / (1 - smallest.EAR.Value)
		return alongOneLine * scale * scale * float64(c.dim)
	case math.IsNaN(position): // a rate so low is worth acting on, thinned or not
		return math.Inf(1)
	default:
		return alongOneLine * c.esjd(position)
	}
}
