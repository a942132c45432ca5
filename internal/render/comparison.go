package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// A Comparison is the result of the run command.
type Comparison struct {
	Header
	// Unfinished counts the cells of an incomplete study that are not among Cells.
	Unfinished int    `json:"unfinished,omitzero"`
	Cells      []Cell `json:"cells"`
}

// NewComparison gives a study's verdicts.
func NewComparison(c app.Comparison) Comparison {
	return Comparison{NewHeader(c.Judgement), c.Unfinished, outcomeCells(c.Outcomes, c.Stream)}
}

// Table implements [Printable].
func (c Comparison) Table(w io.Writer) {
	sections(w, c.Cells, func(cells []Cell) {
		comparedRows(w, cells)
		noteUnits(w, cells[0])
		formulaRows(w, cells)
	})
	if len(c.Cells) > 0 {
		fmt.Fprintln(w)
	}
	WriteVerdict(w, c.Verdict, c.Counts())
}

// comparedRows writes a row for each cell, and then the reasons for those that did not pass.
func comparedRows(w io.Writer, cells []Cell) {
	rows := measureRows(cells, measure.OfSteps())
	rows[0] = append(rows[0], "verdict")
	for i, c := range cells {
		rows[i+1] = append(rows[i+1], string(c.Verdict))
	}
	Columns(w, "rlrlrrrlrrl", rows)
	essRows(w, cells)
	for _, c := range cells {
		if c.Reason != "" {
			Wrap(w, "  * ", c.Place()+": "+c.Reason)
		}
	}
	essReasons(w, slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool { return c.Reason != "" }))
}

// measureRows returns a heading, and a row for each cell, with the estimates of some measures beside their exact values.
func measureRows(cells []Cell, measures []targets.Measure) [][]string {
	rows := [][]string{{"d", "scale"}}
	for _, c := range cells {
		rows = append(rows, []string{Count(c.Dim), show.Short(c.Scale.Float(), 4)})
	}
	for _, m := range measures {
		rows[0] = append(rows[0], Label(m), "± se", "exact", "z")
		for i, c := range cells {
			rows[i+1] = append(rows[i+1], c.Of(m).columns()...)
		}
	}
	return rows
}

// noteUnits explains an ESJD that a user's own mean squared jump would not match.
func noteUnits(w io.Writer, c Cell) {
	if c.Axes != "" {
		Wrap(w, "  ", "ESJD is in the target's own units, in which each axis has length 1 (Mahalanobis distance).")
	}
}

func (q Quantity) columns() []string {
	se := q.SE.Float()
	if q.Reason != "" {
		return []string{"-", "", show.Short(q.Exact.Float(), 4), "-"}
	}
	return []string{show.Within(q.Estimate.Float(), se), "± " + show.Digits(se, 2), show.Within(q.Exact.Float(), se), show.Z(q.Z.Float())}
}

// Counts says how many cells have each verdict, and under what settings.
func (c Comparison) Counts() string {
	counts, steps := map[compare.Verdict]int{}, 0.0
	var (
		states  []targets.State
		earlier int
	)
	for _, cell := range c.Cells {
		states = append(states, cell.State)
		if cell.Stream != 0 {
			earlier++
		}
		counts[cell.Verdict]++
		steps += float64(cell.Chains) * float64(cell.Steps)
	}
	var parts []string
	for _, verdict := range []compare.Verdict{compare.Fail, compare.Inconclusive, compare.Estimated, compare.Pass} {
		if counts[verdict] > 0 {
			parts = append(parts, show.Thousands(counts[verdict])+" "+string(verdict))
		}
	}
	if c.Unfinished > 0 {
		parts = append(parts, show.Thousands(c.Unfinished)+" unfinished")
	}
	settings := c.Settings()
	if earlier > 0 {
		settings += fmt.Sprintf(", with %s from an earlier stream", show.Plural(earlier, "cell"))
	}
	return fmt.Sprintf("%s, %s (%s steps of %s, %s)",
		show.Plural(len(c.Cells)+c.Unfinished, "cell"), strings.Join(parts, ", "), show.Short(steps, 2), chainKinds(states), settings)
}

// chainKinds names the kinds of chain that ran.
func chainKinds(states []targets.State) string {
	switch {
	case !slices.Contains(states, targets.RadiusState):
		return "full chains"
	case slices.Contains(states, targets.FullState):
		return "full and radius-only chains"
	}
	return "radius-only chains"
}

// Records implements [Printable].
func (c Comparison) Records() [][]string {
	records := appendNoises(appendStates(c.records(), c.Cells), c.Cells)
	return appendESS(records, c.Cells, true)
}

func (c Comparison) records() [][]string {
	records := [][]string{slices.Concat(cellHeader(), []string{"chains", "steps"}, quantityHeader("ear"), quantityHeader("esjd"),
		[]string{"final_states_p", "verdict", "reason", "seed", "stream"})}
	for _, cell := range c.Cells {
		finalStates := ""
		if cell.FinalStates != nil {
			finalStates = cell.FinalStates.P.Field()
		}
		records = append(records, slices.Concat(cell.cellFields(), []string{Count(cell.Chains), Count(cell.Steps)}, cell.EAR.fields(),
			cell.ESJD.fields(), []string{finalStates, string(cell.Verdict), TextField(cell.Reason), fmt.Sprint(c.Seed), Count(cmp.Or(cell.Stream, c.Stream))}))
	}
	return appendFormulaFields(records, c.Cells)
}
