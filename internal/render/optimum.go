package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/targets"
)

// Optima is the result of the optimum command.
type Optima struct {
	Format int           `json:"format"`
	Cells  []OptimumCell `json:"cells"`
}

// An OptimumCell is a local maximum of ESJD. For a walk with no finite maximum, its numbers are null
// and its Reason says why.
type OptimumCell struct {
	Cell
	Global       bool       `json:"global"`
	Kept         *Number    `json:"kept,omitzero"`
	NearBest     *nearBest  `json:"near_best,omitzero"`
	KeptAt234    *Number    `json:"kept_at_234,omitzero"`
	Eccentricity *Number    `json:"eccentricity,omitzero"`
	Simulated    *simulated `json:"simulated,omitzero"`
}

// nearBest is where ESJD keeps 95% of its highest value.
type nearBest struct {
	Scale interval `json:"scale"`
	EAR   interval `json:"ear"`
}

// An interval holds its ends.
type interval struct {
	Low  Number `json:"low"`
	High Number `json:"high"`
}

func newInterval(r theory.Range) interval { return interval{Number(r.Low), Number(r.High)} }

func (r interval) String() string {
	return show.Digits(float64(r.Low), 3) + " to " + show.Digits(float64(r.High), 3)
}

// NewOptima gives a cell for each exact maximum, and one for each walk that has none.
func NewOptima(optima []app.Optimum) Optima {
	result := Optima{Format: Version}
	for _, o := range optima {
		result.Cells = append(result.Cells, optimumCells(o)...)
	}
	return result
}

// optimumCells puts what chains found beside the highest maximum.
func optimumCells(o app.Optimum) (cells []OptimumCell) {
	for _, m := range o.Maxima {
		c := OptimumCell{Cell: exactCell(targets.Cell{Walk: o.Walk, Scale: m.Scale}, m.Values), Global: m.Global, Kept: Ptr(m.Kept), KeptAt234: Ptr(m.KeptAt234)}
		if m.ScaleRange != (theory.Range{}) {
			c.NearBest = &nearBest{Scale: newInterval(m.ScaleRange), EAR: newInterval(m.EARRange)}
		}
		cells = append(cells, c)
	}
	if nan := math.NaN(); cells == nil {
		cells = []OptimumCell{{Cell: exactCell(targets.Cell{Walk: o.Walk, Scale: nan}, theory.Values{EAR: nan, ESJD: nan})}}
		cells[0].Reason = o.Reason
	}
	for i := range cells {
		c := &cells[i]
		c.Eccentricity = eccentricity(o.Walk)
		if o.Simulated == nil {
			continue
		}
		c.State = o.Walk.State()
		if c.Global || o.Maxima == nil {
			c.Simulated, c.Verdict = newSimulated(o), o.Simulated.Verdict
		}
	}
	return cells
}

func eccentricity(walk *targets.Walk) *Number {
	if walk.Axes() == nil {
		return nil
	}
	return Ptr(theory.Eccentricity(walk))
}

// Table gives a row for each maximum, then what the columns mean.
func (o Optima) Table(w io.Writer) {
	sections(w, o.Cells, func(cells []OptimumCell) { optimaSection(w, cells) })
	if slices.ContainsFunc(o.Cells, func(c OptimumCell) bool { return c.Global }) {
		fmt.Fprintln(w)
		Wrap(w, "", "Any scale or acceptance rate (EAR) within its good range keeps 95% of the best ESJD. The last column is "+
			"how much of it is kept by tuning to a rate of 0.234. For gaussian jumps the scale is a standard deviation.")
	}
}

func optimaSection(w io.Writer, cells []OptimumCell) {
	rows := [][]string{{"d", "peak", "scale", "EAR", "ESJD", "good scales", "good EARs", "0.234 keeps"}}
	for _, c := range cells {
		if c.Reason == "" {
			rows = append(rows, c.row())
		}
	}
	if len(rows) > 1 {
		Columns(w, "rllllllr", rows)
	}
	for _, c := range cells {
		if c.Reason != "" {
			Wrap(w, "  ", fmt.Sprintf("d = %d: %s.", c.Dim, c.Reason))
		}
		if c.Global && c.Eccentricity != nil {
			Wrap(w, "  ", fmt.Sprintf("d = %d: %s", c.Dim, explainShape(c.Eccentricity.Float(), c.Dim)))
		}
	}
	noteUnits(w, cells[0].Cell)
}

// explainShape says how well the proposal fits an ellipse, given the ratio of condition (23).
func explainShape(eccentricity float64, dim int) string {
	if eccentricity*float64(dim) < 1.001 {
		return "the proposal has the target's shape, so the walk does as well as on a sphere."
	}
	return fmt.Sprintf("the target's narrowest direction takes %s of a jump's squared length. "+
		"It would take %s if --proposal-cov had the target's shape.", percent(eccentricity), percent(1/float64(dim)))
}

func (c OptimumCell) row() []string {
	peak, scales, rates := "local", "-", "-"
	if c.Global {
		peak = "global"
	}
	if c.NearBest != nil {
		scales, rates = c.NearBest.Scale.String(), c.NearBest.EAR.String()
	}
	return []string{
		Count(c.Dim), peak, show.Digits(c.Scale.Float(), 5), show.Digits(c.EAR.Exact.Float(), 5), show.Digits(c.ESJD.Exact.Float(), 5),
		scales, rates, fmt.Sprintf("%.1f%%", 100*c.KeptAt234.Float()),
	}
}

// Records implements [Printable].
func (o Optima) Records() [][]string {
	records := [][]string{append(cellHeader(), "ear_exact", "esjd_exact", "global", "kept",
		"scale_low", "scale_high", "ear_low", "ear_high", "kept_at_234", "eccentricity", "reason")}
	for _, c := range o.Cells {
		ranges := make([]string, 4)
		if n := c.NearBest; n != nil {
			ranges = []string{n.Scale.Low.Field(), n.Scale.High.Field(), n.EAR.Low.Field(), n.EAR.High.Field()}
		}
		records = append(records, slices.Concat(c.cellFields(),
			[]string{c.EAR.Exact.Field(), c.ESJD.Exact.Field(), strconv.FormatBool(c.Global), c.Kept.Field()},
			ranges, []string{c.KeptAt234.Field(), c.Eccentricity.Field(), c.Reason}))
	}
	return records
}
