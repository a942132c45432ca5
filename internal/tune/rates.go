package tune

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

// rates relates EAR to the scale. By Corollary 1, EAR falls as the scale rises, so each rate has one scale.
type rates struct {
	best     float64 // the EAR at which ESJD is highest
	scaleFor func(ear float64) float64
}

// rates returns the best relation that the draws support. A Gaussian's stands in where they are too
// poor to show their own, and also where they agree with it, since it has no noise.
func (r *Report) rates(p *pilot) (rates, error) {
	gaussian, err := gaussianRates(p.dim())
	switch {
	case err != nil || r.Advice == nil:
		return gaussian, err
	case p.measured != nil:
		return rates{r.Advice.EAR.Value, p.measured.scaleFor(p.theorem1.scaleFor(gaussian.scaleFor))}, nil
	case p.hasGaussianRadii():
		return gaussian, nil
	}
	return rates{r.Advice.EAR.Value, p.theorem1.scaleFor(gaussian.scaleFor)}, nil
}

func gaussianRates(dim int) (rates, error) {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: dim})
	if err != nil {
		return rates{}, err
	}
	curve, err := theory.NewCurve(walk)
	if err != nil {
		return rates{}, err
	}
	best, err := curve.Optimum()
	return rates{best.EAR, func(ear float64) float64 {
		scale, err := curve.ScaleFor(ear)
		if err != nil { // only a rate of 0 or 1 has no scale
			return math.NaN()
		}
		return scale
	}}, err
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

// scaleFor returns the inverse of a curve's EAR. Beyond the rates that the curve knows well, it follows
// the shape of another inverse.
func (c *curve) scaleFor(beyond func(ear float64) float64) func(ear float64) float64 {
	smallest, largest := c.points[0], c.points[0]
	for _, point := range c.points {
		if point.EAR.SE < 0.2*point.EAR.Value {
			largest = point
		}
	}
	return func(ear float64) float64 {
		switch {
		case ear >= smallest.EAR.Value:
			return smallest.Scale * beyond(ear) / beyond(smallest.EAR.Value)
		case ear <= largest.EAR.Value:
			return largest.Scale * beyond(ear) / beyond(largest.EAR.Value)
		}
		return c.scale(c.positionFor(ear))
	}
}
