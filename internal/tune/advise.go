package tune

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// The advice is one scale. The factor for a Metropolis chain is whatever takes that chain's jumps to it.
//
//	what is known                     the scale                      the factor comes from
//	a density                         the best that was measured     the rate, or the jumps if it is too low for them
//	an ellipse                        Theorem 1's best               the rate
//	a sign of no ellipse, or noise    see safeScale                  the jumps

// adviseMeasured takes the best scale of a measured curve. The moves may be nil.
func (r *Report) adviseMeasured(p *pilot, c *curve, m *moveRecord) {
	peak := c.peak()
	position := c.preferUsual(peak)
	a := c.adviceAt(position, p.ellipse)
	a.Slowest = c.slowest[int(math.Round(position))-c.first]
	r.Basis, r.Advice, r.Curve, r.MeasuredTrace, r.EllipseTrace = Measured, a, c.points, c.trace(), p.theorem1.trace()
	r.Signs = p.shapeSigns()
	if peak == float64(c.first) || peak == float64(c.last) {
		r.warn("The efficiency is highest at an end of the scales that were tried, so a better scale may lie beyond.")
	}
	r.warnOfPoorESS(p)
	const rough = 0.1 // a relative error at which neighbouring scales cannot be told apart
	if best := c.by.Of(a.Point); best.SE > rough*best.Value {
		r.warn("The best %s is known only to ±%.0f%%, so the scale is rough. More than %s, or more effective draws, would sharpen it.",
			c.by.Name(), 100*best.SE/best.Value, show.Plural(r.Evaluations, "evaluation"))
	}
	switch {
	case m == nil:
	case m.showsItsJumps() && m.rateIsTooLow(c):
		r.Rescaling = m.rescaleByJumps(a.Scale)
		r.Rescaling.TargetEAR = a.EAR.Value
		r.warn("The chain accepts less often than this density would accept its jumps. Its own density may have been noisier, " +
			"or its jumps may not be Gaussian, and then it will not get the rate above.")
	default:
		r.Rescaling = m.rescaleByRate(c.rates(a.EAR.Value))
	}
}

// preferUsual takes the usual scale for a shorter one that seems only a little better, since the estimate of ESS flatters
// short jumps where the posterior bends.
func (c *curve) preferUsual(peak float64) float64 {
	const kept = 0.9
	if c.by == ByESS && peak < 0 && c.efficiency(0) >= kept*c.efficiency(peak) {
		return 0
	}
	return peak
}

// warnOfPoorESS says so if the best scale falls far short of what it gives on a Gaussian. Noise has advice of its own.
func (r *Report) warnOfPoorESS(p *pilot) {
	const poor = 0.25 // a mild skew or a Student-t keeps more
	if r.Advice.By != ByESS || r.Noise != nil {
		return
	}
	esjd := bestGaussianWalk(p.dim()).esjd()
	share := r.Advice.ESS.Value * timeInRun(esjd/float64(2*p.dim()), float64(RunLength(p.dim())))
	if share > poor {
		return
	}
	r.warn("No scale will rescue this sampler: at best %s gets %s%% of the ESS that a Gaussian posterior would give it. "+
		"For a bound or a long tail, sample a log or a logit. For a hierarchical model, use its non-centred form. "+
		"For several modes use tempering, and for a curved ridge Hamiltonian Monte Carlo.",
		p.name(r.Advice.Slowest), show.Short(100*share, 2))
}

// adviseFromDraws takes the ellipse's best scale, or a safer one where that cannot be trusted. The moves may be nil.
func (r *Report) adviseFromDraws(p *pilot, m *moveRecord, by Criterion) {
	cause := r.findSigns(p, m)
	c, peak := p.theorem1, p.theorem1.peak()
	// ESJD takes a long tail as room for long jumps, but the chain then sticks in the centre, and ESS falls.
	const overreach = 1.1 // times the usual scale; a Gaussian's best is within 3% of it
	if by != ByESJD && c.scale(peak) > overreach*c.scale(0) {
		cause = max(cause, shape)
	}
	isCautious := cause != none
	scale := c.scale(peak)
	if isCautious {
		scale = min(scale, c.scale(0))
	}
	switch {
	case m == nil:
	case isCautious && m.showsItsJumps():
		scale = m.safeScale(scale, cause)
		r.Rescaling = m.rescaleByJumps(scale)
		scale = c.scale(c.clamp(c.position(scale)))
		c = c.withRate(p, c.position(scale), r.Rescaling.TargetEAR)
	case p.hasGaussianRadii(): // a Gaussian's curve has no noise
		r.Rescaling = m.rescaleByRate(gaussianRates(p.dim()))
	default:
		r.Rescaling = m.rescaleByRate(c.rates(c.ear(c.position(scale))))
	}
	if r.Noise != nil {
		c = c.withRate(p, c.position(scale), sphericalWalk(p.dim(), scale, r.Noise.SD.Value).ear())
	}
	r.Advice, r.Curve, r.EllipseTrace = c.adviceAt(c.position(scale), p.ellipse), c.points, c.trace()
	r.Advice.IsCautious = isCautious
}

// rescalePoorChain gives the factor where the draws are too poor for a covariance.
func (r *Report) rescalePoorChain(m *moveRecord) {
	switch {
	case m.rateMisleads():
		r.Rescaling = m.rescaleByJumps(m.safeScale(UsualScale(m.dim()), r.explainLowRate(m)))
	case r.Noise != nil:
		r.Rescaling = m.rescaleByRate(noisyRates(m.dim(), r.Noise.SD.Value))
	default:
		r.Rescaling = m.rescaleByRate(gaussianRates(m.dim()))
	}
}

// A cause is why a chain's rate may not be an ellipse's.
type cause int

const (
	none  cause = iota
	shape       // a bound, a bend, a skew or a heavy tail
	modes
	noise
)

// findSigns sets the signs that the posterior is no ellipse, and returns the cause that matters most. The moves may be nil.
func (r *Report) findSigns(p *pilot, m *moveRecord) cause {
	r.Signs = p.shapeSigns()
	found := none
	switch {
	case r.Noise != nil:
		found = noise
	case m != nil && m.rateMisleads():
		found = r.explainLowRate(m)
	case p.hasClusters():
		found = modes
	}
	// Noise blurs the file's log density too.
	if sign := p.densityOffRadius(); sign != "" && found != noise {
		r.Signs = append(r.Signs, sign)
	}
	if len(r.Signs) > 0 {
		return max(found, shape)
	}
	return found
}

// explainLowRate names the likely cause of a rate that is too low for the chain's jumps.
func (r *Report) explainLowRate(m *moveRecord) cause {
	low := fmt.Sprintf("The chain accepts %s of its proposals, which is too few for the length of its jumps", show.Digits(m.rate.Value, 2))
	switch {
	case r.Noise != nil:
		return noise
	case m.hasClusters():
		r.warn("%s. That is the price of crossing between clusters, and shorter jumps might never cross.", low)
		return modes
	case m.sticksAtRandom():
		r.warn("%s, and it sticks at random places. The likely cause is noise in the log density, as from a particle filter, with a "+
			"standard deviation of about %s. Shorter jumps cannot cure that. --logpdf measures it, and says how many particles to use.",
			low, show.Digits(m.fit(m.rate.Value, 1).noise, 2))
		return noise
	}
	r.warn("%s on an ellipse. The posterior may have a bound, a bend or several modes, or the jumps may vary in size.", low)
	return shape
}

// safeScale chooses for a chain on a posterior that is no ellipse, given the scale that would be advised without a chain.
// Where two rules disagree and either can be right, the chain is changed only as far as both agree.
func (m *moveRecord) safeScale(byLength float64, cause cause) float64 {
	present, rival := m.fit(m.rate.Value, 1).equivalentScale(), byLength
	switch cause {
	case shape: // a bend wants the usual length, a bound the usual rate, and a funnel that rate in its neck too
		rival = present * gaussianRates(m.dim()).factorFor(m.harmonicRate())
	case modes:
		rival = crossingScale(m.dim())
	case noise, none: // noise rejects jumps of any length, so it is no reason to change them
	}
	return min(max(present, min(byLength, rival)), max(byLength, rival))
}

// crossingScale is the scale s that most often crosses between two equal modes that are far apart. They are 2 deviations
// apart, so a jump lands in the other as exp(−2/s²)/s, and the other coordinates must accept it too.
func crossingScale(dim int) float64 {
	const step, tolerance = 1.001, 1e-6
	logRate := func(s float64) float64 { return -2/(s*s) + math.Log(sphericalWalk(dim-1, s, 0).ear()/s) }
	slope := func(s float64) float64 { return logRate(s*step) - logRate(s/step) }
	const shortest, longest = 0.2, 2.5 // beyond its values at d = 500 and d = 1
	return calculus.Root(slope, shortest, longest, tolerance)
}

// withRate returns the curve with a further share of all proposals rejected, so that it has a rate at a position.
func (c *curve) withRate(p *pilot, position, ear float64) *curve {
	share := min(ear/c.ear(position), 1)
	return newCurve(p, c.first, c.last, func(position float64) terms {
		at := c.terms(position)
		floats.Scale(share, at.ear)
		floats.Scale(share, at.esjd)
		return at
	})
}
