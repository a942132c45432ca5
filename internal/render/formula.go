package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// A Formula is a user's closed form at one cell.
type Formula struct {
	Text         string  `json:"text"`
	Value        Number  `json:"value"`
	Error        Number  `json:"error"` // relative to the exact value
	Tolerance    float64 `json:"tolerance"`
	Agrees       bool    `json:"agrees"` // with the exact value
	Z            Number  `json:"z"`      // of the chains' estimate against Value
	ChainsReject bool    `json:"chains_reject"`
}

func newFormula(t *app.FormulaTest) *Formula {
	if t == nil {
		return nil
	}
	return &Formula{t.Text, Number(t.Value), Number(t.Error), t.Tolerance, t.Agrees, Number(t.Z), t.ChainsReject}
}

// withFormulas lists the measures that have a formula, which is then in every cell.
func withFormulas(cells []Cell) []targets.Measure {
	return slices.DeleteFunc(measure.OfSteps(), func(m targets.Measure) bool { return len(cells) == 0 || cells[0].Of(m).Formula == nil })
}

// formulaRows shows where each formula departs.
func formulaRows(w io.Writer, cells []Cell) {
	for _, m := range withFormulas(cells) {
		rows := [][]string{{"d", "scale", Label(m) + " formula", "exact", "rel. error", "theory", "z", "chains"}}
		worst, departures := cells[0], 0
		size := func(c Cell) float64 { return math.Abs(float64(c.Of(m).Formula.Error)) }
		for _, c := range cells {
			q, theory, chains := c.Of(m), "agrees", "allow it"
			if math.IsNaN(q.Exact.Float()) {
				theory = "-"
			} else if !q.Formula.Agrees {
				theory, departures = "departs", departures+1
			}
			if q.Formula.ChainsReject {
				chains = "reject it"
			}
			if size(c) > size(worst) || math.IsNaN(size(c)) {
				worst = c
			}
			rows = append(rows, []string{
				Count(c.Dim), show.Short(c.Scale.Float(), 4), show.Digits(float64(q.Formula.Value), 8), show.Digits(q.Exact.Float(), 8),
				show.Digits(float64(q.Formula.Error), 2), theory, show.Z(float64(q.Formula.Z)), chains,
			})
		}
		fmt.Fprintln(w)
		Wrap(w, "  ", Label(m)+" = "+worst.Of(m).Formula.Text)
		if cells[0].Chains == 0 {
			for i := range rows {
				rows[i] = rows[i][:6]
			}
		}
		Columns(w, "rlllrlrl"[:len(rows[0])], rows)
		if math.IsNaN(worst.Of(m).Exact.Float()) {
			Wrap(w, "  ", "There is no exact value, so only the chains can test the formula.")
			continue
		}
		tolerance := show.Short(worst.Of(m).Formula.Tolerance, 6)
		if departures == 0 {
			Wrap(w, "  ", fmt.Sprintf("The %s formula is within %s in every cell.", Label(m), tolerance))
			continue
		}
		Wrap(w, "  ", fmt.Sprintf("The %s formula is off by over %s in %d of %s, and furthest at %s.",
			Label(m), tolerance, departures, show.Plural(len(cells), "cell"), worst.Place()))
	}
}

// appendFormulaFields adds CSV columns for each formula.
func appendFormulaFields(records [][]string, cells []Cell) [][]string {
	for _, m := range withFormulas(cells) {
		for _, suffix := range []string{"value", "error", "agrees", "z", "chains_reject", "text"} {
			records[0] = append(records[0], key(m)+"_formula_"+suffix)
		}
		for i, c := range cells {
			f := c.Of(m).Formula
			records[i+1] = append(records[i+1],
				f.Value.Field(), f.Error.Field(), strconv.FormatBool(f.Agrees), f.Z.Field(), strconv.FormatBool(f.ChainsReject), TextField(f.Text))
		}
	}
	return records
}
