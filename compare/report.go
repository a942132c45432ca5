package compare

import (
	"errors"
	"fmt"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/targets"
)

// A Verdict is the answer for a cell, or for many.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Inconclusive Verdict = "inconclusive"
	Fail         Verdict = "fail"
)

// Worse returns the worse of two verdicts.
func (v Verdict) Worse(other Verdict) Verdict {
	if v == Fail || other == Pass {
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
	FinalStatesP  float64 // the p-value for the final states' following the target's radial law
	Verdict       Verdict
	Reason        string // why the verdict is not a pass
}

// A Quantity is an estimate beside its exact value.
type Quantity struct {
	experiment.Estimate
	Exact float64 // +Inf for an infinite ESJD
	// Z is (Value − Exact)/SE, and P its p-value before Holm's adjustment. Both are NaN where there
	// can be no test.
	Z, P float64
}

// Err returns nil if every cell passed, and otherwise an error with a line for each that did not.
func (r Report) Err() error {
	if len(r.Outcomes) == 0 {
		return errors.New("no cell was tested")
	}
	var errs []error
	for _, o := range r.Outcomes {
		if o.Verdict != Pass {
			errs = append(errs, fmt.Errorf("%s: %v: %s", o.Verdict, o.Cell, o.Reason))
		}
	}
	return errors.Join(errs...)
}
