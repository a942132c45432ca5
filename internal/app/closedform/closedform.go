// Package closedform tests a user's formulas for EAR and ESJD against Theorem 1 and the chains.
package closedform

import (
	"fmt"
	"math"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/render"
)

// DefaultTolerance is the relative error that a formula may have.
const DefaultTolerance = 1e-6

// leastTolerance keeps the theory's own error from failing a true formula.
const leastTolerance = 1e-8

// Formulas holds a formula for EAR, for ESJD, for both or for neither.
type Formulas struct {
	formulas  [2]*formula.Formula
	texts     [2]string
	tolerance float64
}

var names = [2]string{"EAR", "ESJD"}

// Compile parses formulas in scale and d. An empty text is no formula.
func Compile(ear, esjd string, tolerance float64) (Formulas, error) {
	f := Formulas{texts: [2]string{ear, esjd}, tolerance: tolerance}
	if !(tolerance >= leastTolerance) {
		return f, input.Errorf("tolerance", "%g is finer than the exact values; give %g or more", tolerance, leastTolerance)
	}
	for k, text := range f.texts {
		if text == "" {
			continue
		}
		var err error
		if f.formulas[k], err = formula.Compile(text, "scale", "d"); err != nil {
			return f, &input.Error{Setting: strings.ToLower(names[k]), Err: err}
		}
	}
	return f, nil
}

// Judge adds the formulas' results to a report's comparison, and fails the cells where one departs
// from the exact value by more than the tolerance.
//
// The chains are a second witness that owes nothing to the theory. They need no verdict of their own:
// if they reject a formula that the theory accepts, they reject the theory, and the cell has failed.
func (f Formulas) Judge(report compare.Report, c *render.Comparison) {
	level := report.Alpha / float64(2*len(report.Outcomes))
	for i, o := range report.Outcomes {
		cell := &c.Cells[i]
		for k, q := range []compare.Quantity{o.EAR, o.ESJD} {
			if f.formulas[k] == nil {
				continue
			}
			result := f.test(f.formulas[k].Eval(o.Scale, float64(o.Walk.Dim())), q, level)
			result.Text = f.texts[k]
			[]*render.Quantity{&cell.EAR, &cell.ESJD}[k].Formula = result
			if result.Agrees {
				continue
			}
			reason := fmt.Sprintf("the %s formula gives %.9g, not %.9g", names[k], result.Value, q.Exact)
			if cell.Verdict == compare.Fail {
				reason = cell.Reason + "; " + reason
			}
			c.Verdict, cell.Verdict, cell.Reason = compare.Fail, compare.Fail, reason
		}
	}
}

func (f Formulas) test(value float64, q compare.Quantity, level float64) *render.Formula {
	relative := value/q.Exact - 1
	if value == q.Exact { // both may be zero, or infinite
		relative = 0
	}
	gap := q.Value - value
	beyond := math.Copysign(max(math.Abs(gap)-f.tolerance*math.Abs(value), 0), gap)
	return &render.Formula{
		Value: render.Number(value), Error: render.Number(relative), Tolerance: f.tolerance, Agrees: math.Abs(relative) <= f.tolerance,
		Z: render.Number(gap / q.SE), ChainsReject: infer.PValue(beyond/q.SE, q.DF, q.Skewness) < level,
	}
}
