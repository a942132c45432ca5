package app

import (
	"cmp"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/numeric/formula"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/study"
)

const (
	defaultTolerance = 1e-6 // the relative error that a formula may have
	minTolerance     = 1e-8 // so that the theory's own error cannot fail a true formula
)

// A FormulaTest sets a user's closed form beside one cell's EAR or ESJD.
type FormulaTest struct {
	Text      string
	Value     float64
	Error     float64 // relative to the exact value
	Tolerance float64
	Agrees    bool // with the exact value
	// Z is that of the chains' estimate against Value, or NaN where no chains ran.
	Z            float64
	ChainsReject bool
}

// formulas holds a user's formula in scale and d for EAR, for ESJD, for both or for neither.
type formulas struct {
	study.Criteria
	ear, esjd *formula.Formula
}

func compileFormulas(c study.Criteria) (f formulas, err error) {
	if c.Tolerance != 0 && c.EAR == "" && c.ESJD == "" { // the run would seem to confirm a formula
		return f, input.Errorf("tolerance", "it applies to a formula; give --ear or --esjd, or use --alpha for the chains")
	}
	c.Tolerance = cmp.Or(c.Tolerance, defaultTolerance)
	if !(c.Tolerance >= minTolerance) {
		return f, input.Errorf("tolerance", "%g is finer than the exact values; give %g or more", c.Tolerance, minTolerance)
	}
	compile := func(setting, text string) (compiled *formula.Formula) {
		if text != "" && err == nil {
			compiled, err = formula.Compile(text, "scale", "d")
			if err != nil {
				err = &input.Error{Setting: setting, Err: err}
			}
		}
		return compiled
	}
	f = formulas{c, compile("ear", c.EAR), compile("esjd", c.ESJD)}
	return f, err
}

// judge tests the formulas on an outcome, and fails it where one departs from the exact value by more
// than the tolerance.
//
// The chains test it too, at the given level. Where there is an exact value they need no verdict of
// their own: if they reject a formula that the theory accepts, they reject the theory, and the cell
// has failed. Where there is none, they alone can fail the formula.
func (f formulas) judge(o *Outcome, level float64) {
	test := func(name, text string, compiled *formula.Formula, q compare.Quantity) *FormulaTest {
		if compiled == nil {
			return nil
		}
		t := &FormulaTest{Text: text, Value: compiled.Eval(o.Scale, float64(o.Walk.Dim())), Tolerance: f.Tolerance}
		if t.Value != q.Exact { // both may be zero, or infinite
			t.Error = t.Value/q.Exact - 1
		}
		gap := q.Value - t.Value
		beyond := math.Copysign(max(math.Abs(gap)-f.Tolerance*math.Abs(t.Value), 0), gap)
		t.Agrees, t.Z, t.ChainsReject = math.Abs(t.Error) <= f.Tolerance, gap/q.SE, infer.PValue(beyond/q.SE, q.DF, q.Skewness) < level
		switch {
		case !t.Agrees && !math.IsNaN(q.Exact):
			AddFault(&o.Outcome, fmt.Sprintf("the %s formula gives %.9g, not %.9g", name, t.Value, q.Exact))
		case !t.Agrees && (t.ChainsReject || math.IsNaN(t.Value)):
			AddFault(&o.Outcome, fmt.Sprintf("the %s formula gives %.6g, and the chains %s", name, t.Value, show.PlusMinus(q.Value, q.SE)))
		}
		return t
	}
	o.EARFormula, o.ESJDFormula = test("EAR", f.EAR, f.ear, o.EAR), test("ESJD", f.ESJD, f.esjd, o.ESJD)
}
