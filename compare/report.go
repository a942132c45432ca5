package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// A Verdict is the answer for a cell, or for many.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Inconclusive Verdict = "inconclusive"
	Fail         Verdict = "fail"
	// Estimated is for a cell in which nothing failed, and something has no exact value. It is not a pass, since
	// that estimate was compared with nothing.
	Estimated Verdict = "estimated"
)

// Worse returns the worse of two verdicts, in the order pass, estimated, inconclusive, fail.
func (v Verdict) Worse(other Verdict) Verdict {
	order := []Verdict{Pass, Estimated, Inconclusive, Fail}
	if other == Pass || slices.Index(order, v) > slices.Index(order, other) {
		return v
	}
	return other
}

// A Report holds the verdicts on some cells.
type Report struct {
	Verdict  Verdict // the worst of the cells'
	Alpha    float64
	Outcomes []Outcome // one for each cell, in order
}

// An Outcome is the verdict on one cell, with its evidence.
type Outcome struct {
	targets.Cell
	Chains, Steps int
	EAR, ESJD     Quantity
	// ESS and DensityESS are set if HasESS is. They are for runs of ESSSteps, or for the long run if that is zero.
	ESS, DensityESS Quantity
	HasESS          bool
	ESSSteps        int
	FinalStatesP    float64 // the p-value for the final states' following the target
	Verdict         Verdict
	Reason          string // why it failed or is inconclusive, or why an estimate is doubtful
}

// Measures lists what was measured.
func (o Outcome) Measures() []targets.Measure { return measure.Of(o.HasESS) }

// Of returns the field that holds a measure's quantity, or nil if there is no such measure.
func (o *Outcome) Of(m targets.Measure) *Quantity {
	return measure.Select(m, &o.EAR, &o.ESJD, &o.ESS, &o.DensityESS)
}

// String shows the cell, its estimates beside their exact values, and the verdict.
func (o Outcome) String() string {
	var quantities []string
	for _, m := range o.Measures() {
		quantities = append(quantities, measure.Name(m)+" "+o.Of(m).describe())
	}
	text := fmt.Sprintf("%v: %s: %s", o.Cell, strings.Join(quantities, ", "), o.Verdict)
	if o.Reason != "" {
		text += ": " + o.Reason
	}
	return text
}

// A Quantity is an estimate beside its exact value.
type Quantity struct {
	experiment.Estimate
	Exact float64 // +Inf for an infinite ESJD, and NaN for a target with no exact values
	// Z is (Value − Exact)/SE, and P its p-value before Holm's adjustment. Both are NaN where there
	// can be no test.
	Z, P float64
	// Reason says why an ESS has no estimate, or without chains why it has no positive exact value.
	Reason string
}

func (q Quantity) describe() string {
	if math.IsNaN(q.Exact) {
		return show.PlusMinus(q.Value, q.SE)
	}
	return fmt.Sprintf("%s (exact %s)", show.PlusMinus(q.Value, q.SE), show.Within(q.Exact, q.SE))
}

// Err returns an error with a line for each cell that failed or was inconclusive, or nil if there is none.
func (r Report) Err() error {
	if len(r.Outcomes) == 0 {
		return errors.New("no cell was tested")
	}
	var errs []error
	for _, o := range r.Outcomes {
		if o.Verdict != Pass && o.Verdict != Estimated {
			errs = append(errs, fmt.Errorf("%s: %v: %s", o.Verdict, o.Cell, o.Reason))
		}
	}
	return errors.Join(errs...)
}
