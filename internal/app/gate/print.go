package gate

import (
	"fmt"
	"io"
	"math"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
)

func (r Result) comparison() render.Comparison {
	c := render.Comparison{Header: r.Header}
	for _, cell := range r.Cells {
		c.Cells = append(c.Cells, cell.Cell)
	}
	return c
}

// Table implements [render.Printable].
func (r Result) Table(w io.Writer) {
	rows := [][]string{{"cell", "d", "exact EAR", "z", "catches", "exact ESJD", "z", "catches", "verdict"}}
	sharpest, bluntest := math.Inf(1), 0.0
	for _, c := range r.Cells {
		ear, esjd := math.NaN(), math.NaN()
		if c.Detectable != nil {
			ear, esjd = float64(c.Detectable.EAR), float64(c.Detectable.ESJD)
			sharpest, bluntest = min(sharpest, ear, esjd), max(bluntest, ear, esjd)
		}
		rows = append(rows, []string{
			c.Name, render.Count(c.Dim), show.Digits(c.EAR.Exact.Float(), 4), show.Z(c.EAR.Z.Float()), percent(ear),
			show.Digits(c.ESJD.Exact.Float(), 4), show.Z(c.ESJD.Z.Float()), percent(esjd), string(c.Verdict),
		})
	}
	render.Columns(w, "lrrrrrrrl", rows)
	for _, c := range r.Cells {
		if c.Verdict != compare.Pass {
			render.Wrap(w, "  * ", c.Name+": "+c.Reason+". To repeat:")
			fmt.Fprintln(w, "   ", c.Repeat)
		}
	}
	fmt.Fprintln(w)
	render.Wrap(w, "", fmt.Sprintf("The false-alarm rate is at most %g. The smallest error that would be caught 99 times in 100 "+
		"is %s in the sharpest test and %s in the bluntest.", r.Alpha, percent(sharpest), percent(bluntest)))
	render.WriteVerdict(w, r.Verdict, r.comparison().Counts())
}

func percent(x float64) string {
	if !(x < math.Inf(1)) {
		return "-"
	}
	return show.Digits(100*x, 2) + "%"
}

// Records implements [render.Printable].
func (r Result) Records() [][]string {
	records := r.comparison().Records()
	records[0] = append(records[0], "name", "ear_detectable", "esjd_detectable", "repeat")
	for i, c := range r.Cells {
		var ear, esjd *render.Number
		if c.Detectable != nil {
			ear, esjd = &c.Detectable.EAR, &c.Detectable.ESJD
		}
		records[i+1] = append(records[i+1], render.TextField(c.Name), ear.Field(), esjd.Field(), c.Repeat)
	}
	return records
}
