package theory

import (
	"cmp"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/targets"
)

// firstNoise starts the search for the best noise, which for a Gaussian lies between 1.1 and 1.8.
const firstNoise = 1.5

// BestNoise returns the noise σ at which a walk gets most for its cost, when each has its best scale. A step
// costs 1/σ², as it does in a particle filter, so this maximises σ² times a measure: ESJD, or either ESS in the
// long run. The walk's own noise is ignored. The errors are those of [Curve.OptimaBy].
//
// ESJD cannot see the long waits after a lucky overestimate, so in low dimensions it asks for too much noise.
func BestNoise(walk *targets.Walk, measure targets.Measure) (float64, error) {
	if err := (targets.Cell{Walk: walk, Scale: 1}).Validate(); err != nil {
		return 0, err
	}
	curveAt := rememberedOrError(func(noise float64) (*Curve, error) {
		noisy, err := walk.WithNoise(noise)
		if err != nil {
			return nil, err
		}
		return NewCurve(noisy)
	})
	noiseless, err := curveAt(0)
	if _, noisyErr := curveAt(firstNoise); err != nil || noisyErr != nil {
		return 0, cmp.Or(err, noisyErr)
	}
	s, peaks, err := noiseless.peaksOf(measure, 0)
	if err != nil {
		return 0, err
	}
	const (
		leastKept = 0.1  // noise changes the ratio of two peaks' heights by far less than this
		step      = 0.02 // of the differences: their own error is then about that from the values'
	)
	noise, highest := 0.0, math.Inf(-1)
	for _, x := range peaks {
		if s.keptAt(x, s.height(s.highest(peaks))) < leastKept {
			continue
		}
		found, height, err := maximiseForCost(x, step, func(scale, noise float64) (float64, error) {
			curve, err := curveAt(noise)
			if err != nil {
				return 0, err
			}
			return curve.Value(measure, scale, 0)
		})
		if err != nil {
			return 0, err
		}
		if height > highest {
			noise, highest = found, height
		}
	}
	return noise, nil
}

// BestNoiseInLimit is [BestNoise] for ESJD as d → ∞. The errors are those of [NewLimit].
func BestNoiseInLimit(config targets.Config) (float64, error) {
	limitAt := rememberedOrError(func(noise float64) (*Limit, error) {
		config.Noise = noise
		return NewLimit(config)
	})
	first, err := limitAt(firstNoise)
	if err != nil {
		return 0, err
	}
	const step = 0.002
	noise, _, err := maximiseForCost(math.Log(first.Mu), step, func(mu, noise float64) (float64, error) {
		limit, err := limitAt(noise)
		if err != nil {
			return 0, err
		}
		values, err := limit.withinComponent(mu)
		return values.ESJD, err
	})
	return noise, err
}

// maximiseForCost climbs from a log scale to a maximum of noise² × value. It returns the noise, and the log of
// that product.
func maximiseForCost(logScale, step float64, value func(scale, noise float64) (float64, error)) (noise, height float64, err error) {
	peak, height := calculus.Climb(func(x, y float64) float64 {
		if err != nil {
			return math.NaN()
		}
		var v float64
		v, err = value(math.Exp(x), math.Exp(y))
		return math.Log(v) + 2*y
	}, [2]float64{logScale, math.Log(firstNoise)}, step)
	if err == nil && math.IsNaN(height) {
		err = fmt.Errorf("the best noise: %w", errNoisyInaccurate)
	}
	return math.Exp(peak[1]), height, err
}

// rememberedOrError is [remembered] for a function that can fail.
func rememberedOrError[Value any](f func(x float64) (Value, error)) func(x float64) (Value, error) {
	once := remembered(func(x float64) func() (Value, error) {
		value, err := f(x)
		return func() (Value, error) { return value, err }
	})
	return func(x float64) (Value, error) { return once(x)() }
}
