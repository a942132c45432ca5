package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rwmsim/rwmsim/compare/theory"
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
	Simulated    *Simulated `json:"simulated,omitzero"`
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

// OptimumCells gives a cell for each of a walk's maxima.
func OptimumCells(walk *targets.Walk, optima []theory.Optimum) []OptimumCell {
	cells := make([]OptimumCell, len(optima))
	for i, o := range optima {
		cells[i] = OptimumCell{
			Cell:   exactCell(targets.Cell{Walk: walk, Scale: o.Scale}, o.Values),
			Global: o.Global, Kept: Ptr(o.Kept), KeptAt234: Ptr(o.KeptAt234), Eccentricity: eccentricity(walk),
		}
		if o.ScaleRange != (theory.Range{}) {
			cells[i].NearBest = &nearBest{Scale: newInterval(o.ScaleRange), EAR: newInterval(o.EARRange)}
		}
	}
	return cells
}

// NoOptimumCell gives the cell of a walk that has no finite maximum.
func NoOptimumCell(walk *targets.Walk, reason string) OptimumCell {
	nan := math.NaN()
	c := OptimumCell{Cell: exactCell(targets.Cell{Walk: walk, Scale: nan}, theory.Values{EAR: nan, ESJD: nan})}
	c.Reason, c.Eccentricity = reason, eccentricity(walk)
	return c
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
		Wrap(w, "", "The ranges keep 95% of the best ESJD. The last column is the share of it that tuning to an EAR of "+
			"0.234 keeps. The jump is scale × a draw, so a gaussian proposal's scale is a standard deviation.")
	}
}

func optimaSection(w io.Writer, cells []OptimumCell) {
	rows := [][]string{{"d", "peak", "scale", "EAR", "ESJD", "95% scales", "95% EARs", "0.234"}}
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
			Wrap(w, "  ", fmt.Sprintf("d = %d: the eccentricity ratio (23) is %s, against %s for a sphere; 0.234 needs it near 0.",
				c.Dim, show.Short(c.Eccentricity.Float(), 4), show.Short(1/float64(c.Dim), 4)))
		}
	}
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
