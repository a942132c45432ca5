package gate

import (
	"fmt"
	"io"
	"math"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/output"
)

func (r Result) comparison() output.Comparison {
	c := output.Comparison{Header: r.Header}
	for _, cell := range r.Cells {
		c.Cells = append(c.Cells, cell.Cell)
	}
	return c
}

// Table implements [output.Printable].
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
			c.Name, output.Count(c.Dim), output.Digits(c.EAR.Exact.Float(), 4), output.Z(c.EAR.Z.Float()), percent(ear),
			output.Digits(c.ESJD.Exact.Float(), 4), output.Z(c.ESJD.Z.Float()), percent(esjd), string(c.Verdict),
		})
	}
	output.Columns(w, "lrrrrrrrl", rows)
	for _, c := range r.Cells {
		if c.Verdict != compare.Pass {
			output.Wrap(w, "  * ", c.Name+": "+c.Reason+". To repeat:")
			fmt.Fprintln(w, "   ", c.Repeat)
		}
	}
	fmt.Fprintln(w)
	output.Wrap(w, "", fmt.Sprintf("The false-alarm rate is at most %g. The smallest error that would be caught 99 times in 100 "+
		"is %s in the sharpest test and %s in the bluntest.", r.Alpha, percent(sharpest), percent(bluntest)))
	output.WriteVerdict(w, r.Verdict, r.comparison().Counts())
}

func percent(x float64) string {
	if !(x < math.Inf(1)) {
		return "-"
	}
	return output.Digits(100*x, 2) + "%"
}

// Records implements [output.Printable].
func (r Result) Records() [][]string {
	records := r.comparison().Records()
	records[0] = append(records[0], "name", "ear_detectable", "esjd_detectable", "repeat")
	for i, c := range r.Cells {
		var ear, esjd *output.Number
		if c.Detectable != nil {
			ear, esjd = &c.Detectable.EAR, &c.Detectable.ESJD
		}
		records[i+1] = append(records[i+1], output.TextField(c.Name), ear.Field(), esjd.Field(), c.Repeat)
	}
	return records
}
