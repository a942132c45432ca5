package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// Table implements [Printable].
func (a Audit) Table(w io.Writer) {
	a.writeFiles(w)
	cell := a.Cells[0].Cell
	cell.Reason = "" // it goes under the verdict
	fmt.Fprintln(w)
	Wrap(w, "", cell.Heading())
	comparedRows(w, []Cell{cell})
	fmt.Fprintln(w)
	a.writeEvidence(w)
	fmt.Fprintln(w)
	a.writeVerdict(w)
}

func (a Audit) writeFiles(w io.Writer) {
	for i, f := range a.Files {
		line := fmt.Sprintf("%s: %s, %s", input.Clip(f.Name), show.Plural(f.Rows, "row"), show.Plural(f.Chains, "chain"))
		if f.ChainColumn != "" {
			line += " by " + f.ChainColumn
		}
		Wrap(w, "", line)
		if next := i + 1; next < len(a.Files) && slices.Equal(f.Columns, a.Files[next].Columns) &&
			slices.Equal(f.Ignored, a.Files[next].Ignored) {
			continue
		}
		Wrap(w, "  coordinates: ", listNames(f.Columns))
		if len(f.Ignored) > 0 {
			Wrap(w, "  left out:    ", listNames(f.Ignored))
		}
	}
}

// listNames shows the ends of a long list, since a stray column is most often there.
func listNames(names []string) string {
	const end = 6
	if len(names) > 2*end {
		names = slices.Concat(names[:end], []string{"…"}, names[len(names)-end:])
	}
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = input.Clip(name)
	}
	return strings.Join(shown, ", ")
}

var groupTitles = []struct {
	group audit.Group
	title string
}{
	{audit.Steps, "each step"}, {audit.Independence, "independence"}, {audit.RadialLaw, "radial law"},
}

func (a Audit) writeEvidence(w io.Writer) {
	c := a.Cells[0]
	line := func(title, text string) { Wrap(w, fmt.Sprintf("  %-14s", title), text) }
	fmt.Fprintln(w, "z-scores of the tests, with ! on those rejected")
	for _, g := range groupTitles {
		var scores []string
		for _, t := range c.Tests {
			if score := t.Name + " " + show.Z(float64(t.Z)); t.Group == g.group && t.Rejected {
				scores = append(scores, score+"!")
			} else if t.Group == g.group {
				scores = append(scores, score)
			}
		}
		if scores != nil {
			line(g.title, strings.Join(scores, ", "))
		}
	}
	fmt.Fprintln(w, "mixing")
	highest, lowest := a.report.Worst()
	line("R-hat", c.Coordinates[highest].describe(c.RHat, fmt.Sprintf("%.3f at most", c.RHat)))
	line("bulk ESS", c.Coordinates[lowest].describe(c.ESS, show.Thousands(int(c.ESS))+" at least"))
	if a.report.Uneven {
		line("", "The chains differ in length. R-hat and ESS use as much of each as the shortest has.")
	}
}

// describe shows the text of a figure for which this coordinate is the worst, or why there is none.
func (c coordinate) describe(figure Number, text string) string {
	switch {
	case c.Stuck:
		return "none: " + input.Clip(c.Name) + " is stuck"
	case math.IsNaN(float64(figure)) || math.IsInf(float64(figure), 0):
		return "none: too few distinct draws"
	}
	return text + ", for " + input.Clip(c.Name)
}

func (a Audit) writeVerdict(w io.Writer) {
	r := a.report
	WriteVerdict(w, a.Verdict, fmt.Sprintf("%s, %s (warm-up %d, alpha %g, seed %d)",
		show.Plural(r.Chains, "chain"), show.Plural(r.Steps, "step"), a.Warmup, a.Alpha, a.Seed))
	if r.Cause.Text != "" {
		Wrap(w, "  Likely cause: ", r.Cause.Text)
	}
	if !math.IsNaN(r.ImpliedScale) {
		Wrap(w, "  ", fmt.Sprintf("The acceptance rate implies a scale of %s.", show.Digits(r.ImpliedScale, 3)))
	}
	for _, doubt := range r.Doubts {
		Wrap(w, "  * ", doubt)
	}
}
