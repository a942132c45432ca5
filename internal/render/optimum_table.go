package render

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
)

// Table gives a row for each maximum, then what the columns mean.
func (o Optima) Table(w io.Writer) {
	sections(w, o.Cells, func(cells []OptimumCell) { optimaSection(w, cells) })
	i := slices.IndexFunc(o.Cells, func(c OptimumCell) bool { return c.Global })
	if i < 0 {
		return
	}
	for _, paragraph := range o.Cells[i].explanation() {
		fmt.Fprintln(w)
		Wrap(w, "", paragraph)
	}
}

// heading leaves out a noise that was chosen, since each dimension has its own.
func (c OptimumCell) heading() Cell {
	if c.BestNoise {
		c.Noise = 0
	}
	return c.Cell
}

// explanation is the same for every cell of a result.
func (c OptimumCell) explanation() (paragraphs []string) {
	const scaleUnit = " For gaussian jumps the scale is a standard deviation."
	if c.By == "" {
		paragraphs = append(paragraphs, "Any scale or acceptance rate (EAR) within its good range keeps 95% of the best ESJD. The last column is "+
			"how much of it is kept by tuning to a rate of 0.234."+scaleUnit)
	} else {
		paragraphs = append(paragraphs, fmt.Sprintf("ESS is the effective sample size a step of %s, %s. Any scale or acceptance rate (EAR) within its good range keeps 95%% of the best. "+
			"The last two columns are how much of it is kept by the scale with the highest ESJD, and by tuning to a rate of 0.234.%s",
			measure.Select(c.By, "", "", "a coordinate", "the log density"), measure.Run(c.ESS.Steps), scaleUnit))
	}
	if c.BestNoise {
		paragraphs = append(paragraphs, "The noise σ is the standard deviation of the error in the log density that does best for its cost. "+particlesAdvice)
	}
	switch {
	case c.By == "" && c.Noise > 0:
		paragraphs = append(paragraphs, "ESJD misses the waits after a lucky overestimate, so it favours too much noise: add --by ess.")
	case c.By == "":
		paragraphs = append(paragraphs, "The highest ESJD need not give the smallest Monte Carlo errors: for those, add --by ess.")
	}
	return paragraphs
}

// An optimumColumn is one column of the table of optima.
type optimumColumn struct {
	name, align string
	field       func(OptimumCell) string
}

// optimumColumns drops a digit or two where more columns must fit.
func optimumColumns(goal OptimumCell) []optimumColumn {
	digits := 5
	if goal.By != "" || goal.BestNoise {
		digits = 4
	}
	column := func(name, align string, field func(OptimumCell) string) []optimumColumn {
		return []optimumColumn{{name, align, field}}
	}
	number := func(name string, value func(OptimumCell) *Number) []optimumColumn {
		return column(name, "l", func(c OptimumCell) string { return show.Digits(value(c).Float(), digits) })
	}
	var noise, keptByESJD []optimumColumn
	peak, value := column("peak", "l", OptimumCell.peak), number("ESJD", func(c OptimumCell) *Number { return c.ESJD.Exact })
	if goal.By != "" {
		value = number("ESS", func(c OptimumCell) *Number { return c.Of(c.By).Exact })
		keptByESJD = column("ESJD keeps", "r", func(c OptimumCell) string { return keptField(c.KeptByESJD.Float()) })
		peak = nil // a lesser peak is the row with no good range
	}
	if goal.BestNoise {
		noise = number("noise σ", func(c OptimumCell) *Number { return Ptr(c.Noise) })
	}
	return slices.Concat(
		column("d", "r", func(c OptimumCell) string { return Count(c.Dim) }), peak, noise,
		number("scale", func(c OptimumCell) *Number { return c.Scale }),
		number("EAR", func(c OptimumCell) *Number { return c.EAR.Exact }), value,
		column("good scales", "l", func(c OptimumCell) string { return c.goodRange(func(n nearBest) interval { return n.Scale }) }),
		column("good EARs", "l", func(c OptimumCell) string { return c.goodRange(func(n nearBest) interval { return n.EAR }) }),
		keptByESJD, column("0.234 keeps", "r", OptimumCell.keptAt234))
}

func (c OptimumCell) peak() string {
	if c.Global {
		return "global"
	}
	return "local"
}

func (c OptimumCell) goodRange(of func(nearBest) interval) string {
	if c.NearBest == nil {
		return "-"
	}
	return of(*c.NearBest).String()
}

func (c OptimumCell) keptAt234() string {
	if !reaches234(c.Noise) {
		return "-"
	}
	return keptField(c.KeptAt234.Float())
}

// keptField shows a tiny share by its leading digits, since how tiny is then the news.
func keptField(share float64) string {
	const tiny = 0.001
	switch {
	case math.IsNaN(share):
		return "-"
	case 0 < share && share < tiny:
		return show.Digits(100*share, 2) + "%"
	}
	return fmt.Sprintf("%.1f%%", 100*share)
}

func optimaSection(w io.Writer, cells []OptimumCell) {
	columns, align, rows := optimumColumns(cells[0]), "", [][]string{nil}
	for _, column := range columns {
		align, rows[0] = align+column.align, append(rows[0], column.name)
	}
	for _, c := range cells {
		if c.Reason == "" {
			row := make([]string, len(columns))
			for i, column := range columns {
				row[i] = column.field(c)
			}
			rows = append(rows, row)
		}
	}
	if len(rows) > 1 {
		Columns(w, align, rows)
	}
	for _, c := range cells {
		if c.Reason != "" {
			Wrap(w, "  ", fmt.Sprintf("d = %d: %s.", c.Dim, c.Reason))
		}
		if c.Global && c.Eccentricity != nil {
			Wrap(w, "  ", fmt.Sprintf("d = %d: %s", c.Dim, explainShape(c.Eccentricity.Float(), c.Dim)))
		}
	}
	if i := slices.IndexFunc(cells, func(c OptimumCell) bool { return !reaches234(c.Noise) }); i >= 0 {
		Wrap(w, "  ", outOfReach(cells[i].Noise))
	}
	if cells[0].By == "" {
		noteUnits(w, cells[0].Cell)
	}
}

// explainShape says how well the proposal fits an ellipse, given the ratio of condition (23).
func explainShape(eccentricity float64, dim int) string {
	if eccentricity*float64(dim) < 1.001 {
		return "the proposal has the target's shape, so the walk does as well as on a sphere."
	}
	return fmt.Sprintf("the target's narrowest direction takes %s of a jump's squared length. "+
		"It would take %s if --proposal-cov had the target's shape.", percent(eccentricity), percent(1/float64(dim)))
}
