// Package studypage writes a study's curves and verdicts as one HTML page.
package studypage

import (
	"context"
	_ "embed"
	"io"
	"regexp"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/render/figure"
	"github.com/rwmsim/rwmsim/internal/render/page"
	"github.com/rwmsim/rwmsim/targets"
)

//go:embed body.html
var body string

var layout = page.Must(body)

// A page shows no more than this, so that it opens whatever the size of the study.
const (
	mostSections = 40
	mostRows     = 500 // in a table, and markers in a figure
	mostCurves   = 8   // in a figure
)

type view struct {
	Verdict            compare.Verdict
	Summary, Shortfall string
	EAR, ESJD          *render.Formula // the study's, if it has them
	ESS                *render.EffectiveSizes
	Faults             table
	Sections           []section
	Omitted            int // cells in no section
}

type section struct {
	Heading string
	SVG     []byte
	Table   table
	Sizes   *table // of ESS, or nil; one table would be too wide to show its verdicts
}

type table struct {
	Labels  []string // of the measures
	Rows    []row
	Omitted int
}

type row struct {
	render.Cell
	ScaleText string
	Numbers   []string
}

// Write writes the page. The shortfall says what an incomplete study lacks.
func Write(ctx context.Context, w io.Writer, comparison app.Comparison, shortfall string) error {
	c, outcomes := render.NewComparison(comparison), app.Compared(comparison.Outcomes)
	faults := slices.Concat(withVerdict(c.Cells, compare.Fail), withVerdict(c.Cells, compare.Inconclusive), withVerdict(c.Cells, compare.Estimated))
	v := view{Verdict: c.Verdict, Summary: c.Counts(), Shortfall: shortfall, Faults: newTable(faults, nil)}
	if len(c.Cells) > 0 {
		v.EAR, v.ESJD = c.Cells[0].EAR.Formula, c.Cells[0].ESJD.Formula
		v.ESS = c.Cells[0].ESS
	}
	from := 0
	for from < len(c.Cells) && len(v.Sections) < mostSections {
		to := from + sectionLength(c.Cells[from:])
		v.Sections, from = append(v.Sections, newSection(ctx, outcomes[from:to], c.Cells[from:to])), to
	}
	v.Omitted = len(c.Cells) - from
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return layout.Write(w, "Random walk Metropolis: simulated and exact values", v)
}

// withVerdict returns the cells that give a reason for a verdict. A sound estimate gives none.
func withVerdict(cells []render.Cell, verdict compare.Verdict) []render.Cell {
	return slices.DeleteFunc(slices.Clone(cells), func(c render.Cell) bool { return c.Verdict != verdict || c.Reason == "" })
}

// sectionLength counts the first cells that share a heading and fit one figure. Dimensions with one
// scale each lie on a single curve.
func sectionLength(cells []render.Cell) int {
	first, dims := cells[0], map[int]bool{}
	for i, c := range cells {
		if !first.SharesHeading(c) || !dims[c.Dim] && len(dims) >= mostCurves && len(dims) < i {
			return i
		}
		dims[c.Dim] = true
	}
	return len(cells)
}

var sharedDim = regexp.MustCompile(`d = \d+`)

func newSection(ctx context.Context, outcomes []compare.Outcome, cells []render.Cell) section {
	s := section{Heading: cells[0].Heading(), Table: newTable(cells, measure.OfSteps())}
	if cells[0].ESS != nil {
		s.Sizes = new(newTable(cells, measure.OfRuns()))
	}
	if len(cells) == 1 {
		return s
	}
	var markers []compare.Outcome
	for i, o := range outcomes {
		if stride := (len(cells) + mostRows - 1) / mostRows; i%stride == 0 || i == len(cells)-1 || o.Verdict == compare.Fail {
			markers = append(markers, o)
		}
	}
	sweep := figure.Sweep(app.WithCurves(ctx, markers))
	sweep.Title = sharedDim.FindString(sweep.Title) // the heading says the rest
	s.SVG = sweep.SVG()
	return s
}

func newTable(cells []render.Cell, measures []targets.Measure) table {
	t := table{Omitted: max(len(cells)-mostRows, 0)}
	for _, m := range measures {
		t.Labels = append(t.Labels, measure.Select(m, "EAR", "ESJD", "coordinate’s ESS", "log density’s ESS"))
	}
	for _, c := range cells[:len(cells)-t.Omitted] {
		var numbers []string
		for _, m := range measures {
			q := c.Of(m)
			se := q.SE.Float()
			if q.Reason != "" {
				numbers = append(numbers, "-", show.Short(q.Exact.Float(), 4), "-")
				continue
			}
			numbers = append(numbers, show.PlusMinus(q.Estimate.Float(), se), show.Within(q.Exact.Float(), se), show.Z(q.Z.Float()))
		}
		t.Rows = append(t.Rows, row{c, show.Short(c.Scale.Float(), 4), numbers})
	}
	return t
}
