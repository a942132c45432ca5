package tune

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// rates relates EAR to the scale. By Corollary 1, EAR falls as the scale rises, so each rate has one scale.
type rates struct {
	target   float64 // the EAR of the advice
	scaleFor func(ear float64) float64
}

// factorFor returns the factor for the scale that takes a rate to the target.
func (r rates) factorFor(ear float64) float64 {
	if ear == 0 {
		return 0
	}
	return r.scaleFor(r.target) / r.scaleFor(ear)
}

func gaussianRates(dim int) rates {
	return rates{bestGaussianWalk(dim).ear(), func(ear float64) float64 { return math.Sqrt(walkWithRate(dim, ear).variances[0]) }}
}

// noisyRates aims at the usual scale. Noise caps the rate, and a chain at the cap has jumps that are far too short.
func noisyRates(dim int, noise float64) rates {
	const nearly = 0.95
	usual, highest := sphericalWalk(dim, UsualScale(dim), noise), sphericalWalk(dim, 0, noise).ear()
	return rates{usual.ear(), func(ear float64) float64 { return usual.factorFor(min(ear, nearly*highest)) }}
}

// hasGaussianRadii compares the mean radius with a Gaussian's. Whitening has fixed the mean squared
// radius at d, so this tests how much the radii vary.
func (p *pilot) hasGaussianRadii() bool {
	const falseAlarm = 1e-3
	d := float64(p.dim())
	gaussianMean := math.Sqrt(2*math.Pi) / mathext.Beta(d/2, 0.5)
	excess := make([]float64, p.len())
	for i, r2 := range p.squaredRadii {
		// The second term has the mean of the first, and cancels the error in the covariance's size.
		excess[i] = math.Sqrt(r2) - gaussianMean*(1+r2/d)/2
	}
	_, pValue := p.batches.pValue(excess)
	return pValue > falseAlarm
}

// wellKnown returns the points with the smallest and the largest scale at which a curve knows its rate well.
func (c *curve) wellKnown() (smallest, largest Point) {
	const mostError = 0.2 // of the rate
	smallest, largest = c.points[0], c.points[0]
	for _, point := range c.points {
		if point.EAR.SE < mostError*point.EAR.Value {
			largest = point
		}
	}
	return smallest, largest
}

// rates follows the curve, and a Gaussian's shape beyond the rates that it knows well.
func (c *curve) rates(target float64) rates {
	smallest, largest := c.wellKnown()
	beyond := gaussianRates(c.dim).scaleFor
	return rates{target, func(ear float64) float64 {
		switch {
		case ear >= smallest.EAR.Value:
			return smallest.Scale * beyond(ear) / beyond(smallest.EAR.Value)
		case ear <= largest.EAR.Value:
			return largest.Scale * beyond(ear) / beyond(largest.EAR.Value)
		}
		return c.scale(c.positionFor(ear))
	}}
}

// stretch is the squared length of the curve's accepted jumps at a rate, as a multiple of a Gaussian's at that rate.
func (c *curve) stretch(ear float64) float64 {
	smallest, largest := c.wellKnown()
	point := smallest
	switch {
	case ear <= largest.EAR.Value:
		point = largest
	case ear < smallest.EAR.Value:
		point = c.at(c.positionFor(ear))
	}
	return point.ESJD.Value / point.EAR.Value / walkWithRate(c.dim, point.EAR.Value).squaredLength()
}
