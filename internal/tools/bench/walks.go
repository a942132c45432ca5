package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

// usualScale is the scale for N(0, I) that every peer uses.
func usualScale(dim int) float64 { return 2.38 / math.Sqrt(float64(dim)) }

// optimum returns a walk's best scale, and its acceptance rate there. For a walk with no exact values
// it gives a scale of 1/√d, and NaN. The time of a step does not depend on the scale.
func optimum(config targets.Config) (scale, rate float64, err error) {
	walk, err := targets.NewWalk(config)
	if err != nil {
		return 0, 0, err
	}
	curve, err := theory.NewCurve(walk)
	if errors.Is(err, theory.ErrNoExactValues) {
		return 1 / math.Sqrt(float64(config.Dim)), math.NaN(), nil
	} else if err != nil {
		return 0, 0, err
	}
	best, err := curve.Optimum()
	return best.Scale, best.EAR, err
}

// atOptimum times a walk at its best scale. That is found beforehand, so the search is not timed.
func (b bench) atOptimum(config targets.Config, steps int, args ...string) trial {
	scale, _, err := optimum(config)
	if err != nil {
		return failed(err)
	}
	args = append(args, "--target", config.Target, "--scale", fmt.Sprint(scale))
	if config.Proposal != "" {
		args = append(args, "--proposal", config.Proposal)
	}
	if config.AxesFormula != "" {
		args = append(args, "--axes", config.AxesFormula)
	}
	return b.oneCore(config.Dim, 1, steps, args...)
}

// gaussian times N(0, I) at the usual scale.
func (b bench) gaussian(dim, steps int, args ...string) trial {
	return b.oneCore(dim, 1, steps, append(args, "--target", "gaussian", "--scale", fmt.Sprint(usualScale(dim)))...)
}

// sweep times eight scales on N(0, I), from half the usual one to twice it.
func (b bench) sweep(dim int, args ...string) trial {
	const scales = 8
	list := fmt.Sprintf("%v:%v:%d", usualScale(dim)/2, usualScale(dim)*2, scales)
	return b.oneCore(dim, scales, stepsFor(dim)/3, append(args, "--target", "gaussian", "--scale", list)...)
}

// radiusOnly times radius-only chains on N(0, I), whose steps cost about as much as full ones at d = 2.
func (b bench) radiusOnly(dim int, args ...string) trial {
	return b.gaussian(dim, stepsFor(min(dim, 2)), append(args, "--state", "radius")...)
}
