package compare

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strings"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/exact"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/tails"
	"github.com/rwmsim/rwmsim/targets"
)

// Why an ESS has no estimate.
const (
	constantFunction = "the log density is constant, so it has no ESS"
	heavyTail        = "the target's tails are too heavy for chains to estimate a coordinate's variance with a standard error"
	notReached       = "the chains are too slow to reach the long run within the cap on effort; " + askForARun
	tooFewChains     = "there are too few chains; use thousands"
	rareAndFar       = "a part of the target that lies far from the rest is too rare for these chains to start there often; use more chains"
	askForARun       = "give --steps N for the ESS of runs of N steps"
)

// mostBias is the share of a standard error by which the chains may fall short of the long run. It costs a 95%
// interval a point of its coverage.
const mostBias = 0.3

// addESS completes the outcomes of the results that have an ESS.
func addESS(ctx context.Context, outcomes []Outcome, results []experiment.Result) error {
	var (
		indexes []int
		cells   []targets.Cell
	)
	for i, r := range results {
		if r.Segments > 0 {
			indexes, cells = append(indexes, i), append(cells, r.Cell)
		}
	}
	completed, err := exact.Map(ctx, cells, func(k int, curve *theory.Curve) (o Outcome, err error) {
		o, r := outcomes[indexes[k]], results[indexes[k]]
		o.HasESS, o.ESSSteps = true, essSteps(r)
		for _, m := range measure.OfRuns() {
			*o.Of(m), err = compareESS(r, m, curve)
			if err != nil {
				break
			}
		}
		return o, err
	})
	if err != nil {
		return err
	}
	for k, o := range completed {
		outcomes[indexes[k]] = o
	}
	return nil
}

// withholdings says which ESS could not be estimated and why, or returns "". A constant has none to estimate.
func (o Outcome) withholdings() string {
	if o.ESS.Reason != "" && o.ESS.Reason == o.DensityESS.Reason {
		return "ESS has no estimate: " + o.ESS.Reason
	}
	var reasons []string
	for _, m := range measure.OfRuns() {
		if reason := o.Of(m).Reason; reason != "" && reason != constantFunction {
			reasons = append(reasons, measure.Name(m)+" has no estimate: "+reason)
		}
	}
	return strings.Join(reasons, "; and ")
}

// compareESS sets one ESS of a result beside its exact value. It withholds an estimate that would mislead.
func compareESS(r experiment.Result, m targets.Measure, curve *theory.Curve) (Quantity, error) {
	truth, err := exact.ESSOf(curve, m, r.Scale, essSteps(r))
	if err != nil {
		return Quantity{}, err
	}
	if essSteps(r) == 0 && errors.Is(truth.Lack, theory.ErrNoExactValues) {
		truth.Lack = cmp.Or(exact.ZeroLongRun(r.Walk, m), truth.Lack)
	}
	estimate := *r.Of(m)
	switch {
	case m == targets.DensityESS && estimate == experiment.Estimate{}:
		return withheld(truth.Value, constantFunction), nil
	case errors.Is(truth.Lack, theory.ErrZeroESS):
		return withheld(truth.Value, truth.Lack.Error()), nil
	case errors.Is(truth.Lack, theory.ErrUndefinedESS):
		return withheld(truth.Value, truth.Lack.Error()), nil
	case m == targets.ESS && tails.SquareVarianceIsInfinite(r.Walk):
		return withheld(truth.Value, heavyTail), nil
	case r.Chains < leastMoved:
		return withheld(truth.Value, tooFewChains), nil
	case essSteps(r) == 0 && math.IsNaN(estimate.Value):
		return withheld(truth.Value, notReached), nil
	case mayMissAnOutlyingPart(r, estimate):
		return withheld(truth.Value, rareAndFar), nil
	}
	q := against(estimate, truth.Value)
	q.P = q.pOfRatio(0)
	if essSteps(r) > 0 || math.IsNaN(truth.Value) {
		return q, nil
	}
	bias, err := longRunBias(r, m, curve, truth.Value)
	if bias*truth.Value > mostBias*q.SE {
		return withheld(truth.Value, notReached), err
	}
	if bias > 0 {
		q.P = q.pOfRatio(bias)
	}
	return q, err
}

// pOfRatio is [Quantity.pBeyond] for an estimate that is a ratio. Its error is in proportion to it, so one that is too
// low by chance would also seem too precise. It is tested by the error that it would have at the exact value.
func (q Quantity) pOfRatio(bias float64) float64 {
	q.SE *= max(q.Exact/q.Value, 1)
	q.Z = (q.Value - q.Exact) / q.SE
	return q.pBeyond(bias)
}

// mayMissAnOutlyingPart reports whether chains that stay in such a part could matter to an estimate, and are too
// few for its error to show that. Strata see to this on an ellipse, but a product has none.
func mayMissAnOutlyingPart(r experiment.Result, ess experiment.Estimate) bool {
	share := tails.OutlyingVariance(r.Walk, leastMoved/float64(r.Chains))
	return share*float64(r.Steps)*ess.Value > mostBias*ess.SE/ess.Value
}

// essSteps is the length of the runs that a result's ESS is for, or zero for the long run.
func essSteps(r experiment.Result) int {
	if r.Segments == 1 {
		return r.Steps
	}
	return 0
}

// longRunBias is the relative error that a correct sampler's estimate has from its segments' being finite, or NaN
// if that is unknown. With τ(n) for runs of n steps, segments of b estimate 2τ(2b) − τ(b). The chains' own check
// of this can miss a region that is rare and slow, which would fail a correct sampler.
func longRunBias(r experiment.Result, m targets.Measure, curve *theory.Curve, longRun float64) (float64, error) {
	length := r.Steps / r.Segments
	one, errOfOne := exact.ESSOf(curve, m, r.Scale, length)
	two, errOfTwo := exact.ESSOf(curve, m, r.Scale, 2*length)
	estimated := 1 / (2/two.Value - 1/one.Value)
	return math.Abs(estimated/longRun - 1), errors.Join(errOfOne, errOfTwo)
}

func withheld(exact float64, reason string) Quantity {
	nan := math.NaN()
	return Quantity{Estimate: experiment.Estimate{Value: nan, SE: nan, DF: nan, Skewness: nan}, Exact: exact, Z: nan, P: nan, Reason: reason}
}
