package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/parallel"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/tails"
	"github.com/rwmsim/rwmsim/targets"
)

// An OptimumOutcome is the verdict on one simulated optimum, with its evidence.
type OptimumOutcome struct {
	Walk    *targets.Walk
	By      targets.Measure // the ESS that was maximised, or empty for ESJD
	Finding experiment.Finding
	Peaks   []Peak           // as simulated, the highest first
	Exact   []theory.Optimum // empty where the measure has no finite maximum, or the target has no exact values
	Verdict Verdict
	Reason  string // why it failed or is inconclusive
}

// A Peak is a simulated maximum beside the exact one that is nearest in scale.
type Peak struct {
	Scale, EAR, ESJD Quantity
	Chains, Steps    int
	Global           bool     // that exact maximum is the highest
	ESS              Quantity // the one that was maximised, if any
}

// Height returns what was maximised.
func (p Peak) Height() Quantity {
	if p.ESS.Value != 0 {
		return p.ESS
	}
	return p.ESJD
}

func (o OptimumOutcome) maximised() targets.Measure { return cmp.Or(o.By, targets.ESJD) }

// lacksErrors says why the heights have no standard errors, or returns "".
func (o OptimumOutcome) lacksErrors() string {
	switch {
	case tails.JumpVarianceIsInfinite(o.Walk):
		return "squared jumps have infinite variance, so no error can be trusted; use a lighter-tailed proposal"
	case o.By == targets.ESS && tails.SquareVarianceIsInfinite(o.Walk):
		return heavyTail
	}
	return ""
}

// JudgeOptima compares simulated optima with the exact ones. The chance that any optimum of a correct
// sampler fails is at most alpha.
func JudgeOptima(ctx context.Context, optima []experiment.Optimum, alpha float64) ([]OptimumOutcome, error) {
	if err := input.CheckAlpha(alpha); err != nil {
		return nil, err
	}
	outcomes, err := parallel.Map(ctx, optima, measureOptimum)
	if err != nil {
		return nil, err
	}
	var p []float64
	for _, o := range outcomes {
		for _, t := range o.tests() {
			p = append(p, t.P)
		}
	}
	adjusted := infer.Holm(p)
	for i := range outcomes {
		o := &outcomes[i]
		var faults []string
		for _, t := range o.tests() {
			if adjusted[0] < alpha {
				faults = append(faults, t.departure(t.name))
			}
			adjusted = adjusted[1:]
		}
		o.Verdict, o.Reason = o.untested()
		if faults != nil {
			o.Verdict, o.Reason = Fail, strings.Join(faults, "; ")
		}
	}
	return outcomes, nil
}

func measureOptimum(found experiment.Optimum) (OptimumOutcome, error) {
	o := OptimumOutcome{Walk: found.Walk, By: found.By, Finding: found.Finding}
	if err := (targets.Cell{Walk: found.Walk, Scale: 1}).Validate(); err != nil {
		return o, err
	}
	curve, err := theory.NewCurve(found.Walk)
	if err == nil {
		o.Exact, err = curve.OptimaBy(o.maximised(), found.ESSSteps)
	}
	switch {
	case errors.Is(err, theory.ErrNoExactValues):
		o.Verdict = Estimated
	case errors.Is(err, theory.ErrZeroESS) || errors.Is(err, theory.ErrUndefinedESS):
		o.Verdict, o.Reason = Inconclusive, errors.Unwrap(err).Error()
		return o, nil // any peak that the chains saw is an artefact of their length
	case err != nil && !errors.Is(err, theory.ErrNoOptimum):
		return o, err
	}
	for _, p := range found.Peaks {
		exact := theory.Optimum{Scale: math.NaN(), Values: theory.Values{EAR: math.NaN(), ESJD: math.NaN()}, Value: math.NaN()}
		if len(o.Exact) > 0 {
			distance := func(e theory.Optimum) float64 { return math.Abs(math.Log(e.Scale / p.Scale.Value)) }
			exact = slices.MinFunc(o.Exact, func(a, b theory.Optimum) int { return cmp.Compare(distance(a), distance(b)) })
		}
		peak := Peak{
			Scale: against(p.Scale, exact.Scale), EAR: against(p.EAR, exact.EAR), ESJD: against(p.ESJD, exact.ESJD),
			Chains: p.Chains, Steps: p.Steps, Global: exact.Global,
		}
		if o.By != "" {
			peak.ESS = against(p.ESS, exact.Value)
		}
		o.Peaks = append(o.Peaks, peak)
	}
	return o, nil
}

type test struct {
	name string
	Quantity
}

func (o OptimumOutcome) tests() (tests []test) {
	if len(o.Exact) == 0 || o.lacksErrors() != "" {
		return nil
	}
	height := measure.Select(o.maximised(), "", "ESJD", "ESS", "ESS")
	for _, p := range o.Peaks {
		tests = append(tests, test{"a peak's scale", p.Scale}, test{"a peak's EAR", p.EAR}, test{"a peak's " + height, p.Height()})
	}
	if o.choseLowerPeak() {
		global := o.Exact[slices.IndexFunc(o.Exact, func(e theory.Optimum) bool { return e.Global })]
		tests = append(tests, test{"the highest " + height + " found", against(o.Peaks[0].Height().Estimate, global.Value)})
	}
	return tests
}

func (o OptimumOutcome) choseLowerPeak() bool {
	return o.Finding == experiment.Located && len(o.Peaks) > 0 && !o.Peaks[0].Global
}

// untested gives the verdict on an optimum that failed no test.
func (o OptimumOutcome) untested() (Verdict, string) {
	name := measure.Name(o.maximised())
	switch {
	case o.Verdict == Inconclusive:
		return o.Verdict, o.Reason
	case o.Finding == experiment.OutOfReach:
		return Inconclusive, "the runs that this ESS needs are too long for the cap on effort; " + askForARun + ", with a smaller N if need be"
	case o.By != "" && o.lacksErrors() != "":
		return Inconclusive, o.lacksErrors()
	case o.Verdict == Estimated && o.Finding == experiment.Located:
		return Estimated, ""
	case o.Verdict == Estimated && o.Finding == experiment.NoMaximum:
		return Inconclusive, "the chains found no finite maximum, as " + name + " had not fallen by the largest scale that was tried"
	case o.Finding == experiment.NoMaximum && len(o.Exact) == 0:
		return Pass, ""
	case o.lacksErrors() != "":
		return Inconclusive, o.lacksErrors()
	case o.Finding == experiment.NoMaximum:
		return Inconclusive, "the chains found no finite maximum, as " + name + " falls too slowly beyond it"
	case len(o.Peaks) == 0:
		return Inconclusive, "the top of " + name + " is too flat to locate with this effort; use more chains"
	case len(o.Exact) == 0 && o.Verdict != Estimated:
		return Inconclusive, "the chains found a maximum where " + name + " has none, which noise on a flat curve can do"
	case o.Finding == experiment.Tied || o.choseLowerPeak():
		return Inconclusive, "the two highest peaks are too close in height to tell apart; a finer precision may part them"
	}
	for _, t := range o.tests() {
		if t.tooVague() || math.IsNaN(t.P) {
			return Inconclusive, fmt.Sprintf("the standard error of %s is %.2g%% of its exact value, over 5%%; use more chains", t.name, 100*t.SE/t.Exact)
		}
	}
	return Pass, ""
}
