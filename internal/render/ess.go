package render

import (
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// EffectiveSizes holds a cell's effective sample sizes a step.
type EffectiveSizes struct {
	Coordinate Quantity `json:"coordinate"`
	Density    Quantity `json:"density"`
	Steps      int      `json:"steps"` // of the runs that they are for, or zero for the long run
}

// Caption says which run the sizes are for, as they may depend on it greatly.
func (e EffectiveSizes) Caption() string {
	return "Effective sample size (ESS) a step, " + measure.Run(e.Steps)
}

// Measures lists what the cell has.
func (c Cell) Measures() []targets.Measure { return measure.Of(c.ESS != nil) }

// Of returns a measure's quantity, which is empty if the cell has none.
func (c Cell) Of(m targets.Measure) Quantity {
	var sizes EffectiveSizes
	if c.ESS != nil {
		sizes = *c.ESS
	}
	return measure.Select(m, c.EAR, c.ESJD, sizes.Coordinate, sizes.Density)
}

// Label heads a measure's column in a table.
func Label(m targets.Measure) string {
	return measure.Select(m, "EAR", "ESJD", "coordinate", "log density")
}

// key starts the names of a measure's columns in CSV.
func key(m targets.Measure) string {
	return measure.Select(m, "ear", "esjd", "ess_coordinate", "ess_density")
}

// essRows writes the table of sizes that follows a section's main one, if its cells have them.
func essRows(w io.Writer, cells []Cell) {
	if cells[0].ESS == nil {
		return
	}
	fmt.Fprintln(w)
	Wrap(w, "  ", cells[0].ESS.Caption())
	Columns(w, "rlrlrrrlrr", measureRows(cells, measure.OfRuns()))
}

// essReasons says why exact sizes are zero or missing. A reason that many cells share is given once.
func essReasons(w io.Writer, cells []Cell) {
	for _, m := range measure.OfRuns() {
		var given []string
		for _, c := range cells {
			if reason := c.Of(m).Reason; reason != "" && !slices.Contains(given, reason) {
				given = append(given, reason)
				Wrap(w, "  * ", Label(m)+": "+reason)
			}
		}
	}
}

// appendESS adds columns only if some cell has an ESS. With chains each size has all of a quantity's.
func appendESS[C interface{ common() Cell }](records [][]string, cells []C, withChains bool) [][]string {
	if !slices.ContainsFunc(cells, func(c C) bool { return c.common().ESS != nil }) {
		return records
	}
	for _, m := range measure.OfRuns() {
		for i, name := range quantityHeader(key(m)) {
			if withChains || name == key(m)+"_exact" {
				records = appendColumn(records, cells, name, func(c Cell) string { return c.Of(m).fields()[i] })
			}
		}
	}
	return appendColumn(records, cells, "ess_steps", func(c Cell) string {
		if c.ESS == nil {
			return ""
		}
		return fmt.Sprint(c.ESS.Steps)
	})
}
