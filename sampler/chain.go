// Package sampler runs random walk Metropolis chains.
//
// A [Chain] is one readable chain for any log density. An [Engine] runs many chains on a
// [targets.Cell] at once, in vector lanes and over goroutines.
package sampler

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Chain is a random walk Metropolis chain.
type Chain struct {
	target   func(x []float64) float64
	proposal func(rng *rand.Rand, jump []float64)

	position, proposed []float64
	logDensity         float64 // at the position
}

// NewChain starts a chain. The target is a log density up to a constant. The proposal fills in a
// jump, and must be symmetric: a jump and its negative must be equally likely.
func NewChain(target func(x []float64) float64, proposal func(rng *rand.Rand, jump []float64), start []float64) (*Chain, error) {
	if target == nil || proposal == nil || len(start) == 0 {
		return nil, errors.New("a chain needs a target, a proposal and a start with at least one coordinate")
	}
	logDensity := target(start)
	switch {
	case math.IsInf(logDensity, -1):
		return nil, fmt.Errorf("the start %s is outside the target's support; start where the density is positive", show(start))
	case math.IsNaN(logDensity) || math.IsInf(logDensity, 1):
		return nil, badDensity(logDensity, start)
	}
	return &Chain{target, proposal, slices.Clone(start), make([]float64, len(start)), logDensity}, nil
}

// Step proposes a jump and accepts it by equation (2). After an error the chain is where it was.
func (c *Chain) Step(rng *rand.Rand) (accepted bool, err error) {
	if c.target == nil {
		return false, errors.New("the chain has no target; make one with NewChain")
	}
	c.proposal(rng, c.proposed)
	for i, x := range c.position {
		c.proposed[i] += x
	}
	logDensity := c.target(c.proposed)
	if math.IsNaN(logDensity) || math.IsInf(logDensity, 1) {
		return false, badDensity(logDensity, c.proposed)
	}
	// log U is minus an exponential draw. Outside the support the ratio is −Inf, which never wins.
	accepted = logDensity-c.logDensity >= -rng.ExpFloat64()
	if accepted {
		c.position, c.proposed, c.logDensity = c.proposed, c.position, logDensity
	}
	return accepted, nil
}

// Position returns the current point, which is valid until the next step. Do not modify it.
func (c *Chain) Position() []float64 { return c.position }

func badDensity(value float64, x []float64) error {
	return fmt.Errorf("the log density is %v at %s; it must be finite, or -Inf outside the support", value, show(x))
}

func show(x []float64) string {
	const most = 10
	if len(x) > most {
		return fmt.Sprintf("%v (the first %d of %d coordinates)", x[:most], most, len(x))
	}
	return fmt.Sprint(x)
}
