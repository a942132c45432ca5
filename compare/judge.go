package compare

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/tails"
	"github.com/rwmsim/rwmsim/targets"
)

// Short of any of these, the data could not have shown an error.
const (
	leastMoved = 30     // chains; and as many rejections must be due
	leastDF    = 10     // of a standard error
	grossError = 1. / 3 // relative: one of this size must have failed
	mostZ      = 6      // beyond this, only the allowance for skewness stands between a cell and failure
)

// Judge compares each result with the exact values at the same index. The chance that any cell of a
// correct sampler fails is at most alpha. It finds the exact value of any ESS itself.
func Judge(results []experiment.Result, exact []theory.Values, alpha float64) (Report, error) {
	return JudgeContext(context.Background(), results, exact, alpha)
}

// JudgeContext is [Judge], and returns at once when ctx ends.
func JudgeContext(ctx context.Context, results []experiment.Result, exact []theory.Values, alpha float64) (Report, error) {
	if err := input.CheckAlpha(alpha); err != nil {
		return Report{}, err
	}
	if len(results) == 0 || len(results) != len(exact) {
		return Report{}, fmt.Errorf("there are %d results and %d exact values; give one of each for one cell or more", len(results), len(exact))
	}
	report := Report{Verdict: Pass, Alpha: alpha, Outcomes: make([]Outcome, len(results))}
	for i, r := range results {
		if err := r.Validate(); err != nil {
			return Report{}, err
		}
		report.Outcomes[i] = compareSteps(r, exact[i])
	}
	if err := addESS(ctx, report.Outcomes, results); err != nil {
		return Report{}, err
	}
	var p []float64
	for _, o := range report.Outcomes {
		p = append(p, o.pValues()...)
	}
	adjusted, level := infer.Holm(p), alpha/float64(len(p))
	for i := range report.Outcomes {
		o := &report.Outcomes[i]
		o.Verdict, o.Reason = o.untested(results[i].Moved, level)
		if faults := o.faults(adjusted, alpha); faults != "" {
			o.Verdict, o.Reason = Fail, faults
		}
		adjusted = adjusted[len(o.pValues()):]
		report.Verdict = report.Verdict.Worse(o.Verdict)
	}
	return report, nil
}

// pValues lists a cell's tests: one for each measure, and then that of the final states.
func (o Outcome) pValues() (p []float64) {
	for _, m := range o.Measures() {
		p = append(p, o.Of(m).P)
	}
	return append(p, o.FinalStatesP)
}

// untested gives the verdict on a cell that failed no test.
func (o Outcome) untested(moved int, level float64) (Verdict, string) {
	if reason := o.withholdings(); reason != "" {
		return Inconclusive, reason
	}
	if o.hasNoExactValues() {
		return Estimated, o.estimateDoubt(moved)
	}
	if reason := o.doubt(moved, level); reason != "" {
		return Inconclusive, reason
	}
	if slices.ContainsFunc(o.Measures(), func(m targets.Measure) bool { return o.Of(m).isOnlyEstimated() }) {
		return Estimated, o.estimateDoubt(moved)
	}
	return Pass, ""
}

func compareSteps(r experiment.Result, exact theory.Values) Outcome {
	o := Outcome{
		Cell: r.Cell, Chains: r.Chains, Steps: r.Steps, EAR: against(r.EAR, exact.EAR), ESJD: against(r.ESJD, exact.ESJD),
		FinalStatesP: min(2*against(r.Drift[0], 0).P, 2*against(r.Drift[1], 0).P, 1),
	}
	if tails.JumpVarianceIsInfinite(o.Walk) {
		o.ESJD.SE, o.ESJD.Z, o.ESJD.P = math.Inf(1), math.NaN(), math.NaN()
	}
	if bias := o.streamBias(); o.beyondTheStreams() { // only what the bias cannot explain is tested
		o.EAR.P, o.ESJD.P = o.EAR.pBeyond(bias), o.ESJD.pBeyond(bias)
	}
	return o
}

func against(e experiment.Estimate, exact float64) Quantity {
	z := (e.Value - exact) / e.SE
	return Quantity{Estimate: e, Exact: exact, Z: z, P: infer.PValue(z, e.DF, e.Skewness)}
}

func (o Outcome) hasNoExactValues() bool {
	theorem1Applies := o.Walk.Elliptical() && o.Walk.Noise() == 0
	return !theorem1Applies && math.IsNaN(o.EAR.Exact)
}

func (q Quantity) isOnlyEstimated() bool { return q.Reason == "" && math.IsNaN(q.Exact) }

// departure describes a quantity that failed its test.
func (q Quantity) departure(name string) string {
	return fmt.Sprintf("%s is %.4g, not %.4g (z = %.1f)", name, q.Value, q.Exact, q.Z)
}

// tooVague is the 5% rule: a standard error over that much of the exact value could hide a real fault.
func (q Quantity) tooVague() bool { return !(q.SE <= infer.MaxRelativeSE*q.Exact) }

// faults describes the tests that failed, given their adjusted p-values.
func (o Outcome) faults(adjusted []float64, alpha float64) string {
	var faults []string
	for i, m := range o.Measures() {
		if adjusted[i] < alpha {
			faults = append(faults, o.Of(m).departure(measure.Name(m)))
		}
	}
	if adjusted[len(o.Measures())] < alpha {
		faults = append(faults, fmt.Sprintf("the final states do not follow the target (p = %.1g)", o.FinalStatesP))
	}
	return strings.Join(faults, "; ")
}

// estimateDoubt says why an estimate with no exact value is not to be relied on, or returns "".
func (o Outcome) estimateDoubt(moved int) string {
	isRough := func(m targets.Measure) bool { return o.Of(m).DF < leastDF }
	if moved < leastMoved || slices.ContainsFunc(o.Measures(), isRough) {
		return fmt.Sprintf("the standard errors are only rough, as they rest on few chains: %d of %d moved; "+
			"use more chains or a smaller scale", moved, o.Chains)
	}
	return ""
}

// doubt says why the data could not have shown an error at a level, or returns "".
func (o Outcome) doubt(moved int, level float64) string {
	switch {
	case math.IsInf(o.ESJD.Exact, 1):
		return "ESJD is infinite, so only EAR and the final states could be tested; use a lighter-tailed proposal"
	case tails.JumpVarianceIsInfinite(o.Walk):
		return "squared jumps have infinite variance, so only EAR and the final states could be tested; use a lighter-tailed proposal"
	case o.beyondTheStreams():
		return "the random draws are too coarse to resolve this cell: in float32 they can misplace a probability of 1e-7, " +
			"which matters at this scale and precision; use a scale nearer the target's"
	case moved < leastMoved && 2*moved > o.Chains:
		return fmt.Sprintf("%d chains are too few; use thousands", o.Chains)
	case moved < leastMoved:
		return fmt.Sprintf("too few chains moved, %d of %d; use more chains or a smaller scale", moved, o.Chains)
	}
	for _, m := range o.Measures() {
		q, name := *o.Of(m), measure.Name(m)
		switch {
		case slices.Contains(measure.OfRuns(), m) && (q.Reason != "" || q.isOnlyEstimated()): // there is no test to doubt
		case math.IsNaN(q.P) || q.Exact == 0:
			return name + " is out of the range of float64; use a scale nearer the target's"
		case q.tooVague():
			return fmt.Sprintf("the standard error of %s is over 5%% of its exact value; use more chains", name)
		case q.DF < leastDF || math.Abs(q.Z) > mostZ || infer.PValue(-grossError*q.Exact/q.SE, q.DF, math.Abs(q.Skewness)) > level:
			return fmt.Sprintf("the standard error of %s rests on too few chains; use more", name)
		}
	}
	if (1-o.EAR.Exact)*float64(o.Chains)*float64(o.Steps) < leastMoved {
		return "too few rejections are due to test the acceptance rule; use more chains or a larger scale"
	}
	if math.IsNaN(o.FinalStatesP) {
		return "the final states could not be scored"
	}
	return ""
}
