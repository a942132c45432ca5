package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// addRow appends the current state to a chain, as its weight says. gap is the rise in its step number.
func (r *rowReader) addRow(c *growingChain, gap float64) error {
	switch r.weighting {
	case unweighted:
		return r.add(c, r.state, 1)
	case untilNextStep:
		if err := r.add(c, c.previous, max(0, math.Round(gap)-1)); err != nil {
			return err
		}
		c.previous = append(c.previous[:0], r.state...)
		return r.add(c, r.state, 1)
	}
	weight, err := r.table.number(r.weight)
	if count, isCount := countOf(weight, r.countUnit); r.countUnit > 0 && isCount {
		weight = count
	}
	switch {
	case r.weighting == logImportance && errors.Is(err, errNotFinite) && r.table.text(r.weight)[0] == '-':
		return nil // the log of a weight of 0
	case err != nil:
		return err
	case r.weighting == logImportance:
		r.loader.logWeights = true
		return r.addWeighted(c, weight)
	case weight < 0 || r.weighting == counts && isFraction(weight):
		return fmt.Errorf("%s, %s: %v cannot be a weight like those above it; correct the row, or give --weights none",
			r.table.where(), label(r.cols, r.weight), weight)
	case r.weighting == importance && weight > 0:
		return r.addWeighted(c, math.Log(weight))
	}
	return r.add(c, r.state, weight)
}

// add appends steps at one state, less any that are warm-up.
func (r *rowReader) add(c *growingChain, state []float64, steps float64) error {
	warmup := min(steps, float64(r.warmup-c.dropped))
	c.dropped += int(warmup)
	steps -= warmup
	if steps == 0 {
		return nil
	}
	if float64(c.len)+steps > maxSteps {
		return fmt.Errorf("%s: a chain is longer than the limit of %d draws; give a part of it", r.table.where(), maxSteps)
	}
	if !c.Add(state, int(steps)) {
		return nil
	}
	r.loader.held += len(state)
	if r.loader.held > maxValues {
		return errTooManyValues
	}
	if r.density != absent && r.weighting != untilNextStep {
		x, err := r.table.number(r.density)
		if err != nil {
			x = math.NaN()
		}
		c.logDensities = append(c.logDensities, r.densitySign*x)
	}
	return nil
}

// addWeighted appends one draw. Until finishImportance, chains hold the logs of their weights.
func (r *rowReader) addWeighted(c *growingChain, logWeight float64) error {
	if err := r.add(c, r.state, 1); err != nil || c.len == 0 {
		return err
	}
	c.weighLastDraw(logWeight)
	r.loader.draws.Importance = true
	return nil
}

func (c *Chain) weighLastDraw(logWeight float64) {
	if run := c.Moves(); run == len(c.importance) {
		c.importance = append(c.importance, logWeight)
	} else {
		c.importance[run] = floats.LogSumExp([]float64{c.importance[run], logWeight})
	}
}

func (l *loader) finishImportance() {
	largest := math.Inf(-1)
	for _, c := range l.draws.Chains {
		if c.importance != nil {
			largest = max(largest, slices.Max(c.importance))
		}
	}
	for _, c := range l.draws.Chains {
		for run, logWeight := range c.importance {
			if l.logWeights { // they may all be far below the smallest float
				logWeight -= largest
			}
			c.importance[run] = math.Exp(logWeight)
		}
	}
}
