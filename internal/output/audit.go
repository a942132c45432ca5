package output

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/input"
)

// An Audit is the result of the audit command. It has one cell.
type Audit struct {
	Format  int             `json:"format"`
	Verdict compare.Verdict `json:"verdict"`
	Alpha   float64         `json:"alpha"`
	Seed    uint64          `json:"seed"`
	Warmup  int             `json:"warmup"`
	Files   []auditFile     `json:"files"`
	Cells   [1]auditCell    `json:"cells"`

	report *audit.Report
}

type auditFile struct {
	Name        string   `json:"name"`
	Rows        int      `json:"rows"`
	Chains      int      `json:"chains"`
	Columns     []string `json:"columns"`
	ChainColumn string   `json:"chain_column,omitzero"`
	Ignored     []string `json:"ignored_columns,omitzero"`
}

type auditCell struct {
	Cell
	RHat         Number       `json:"rhat"`     // the highest
	ESS          Number       `json:"ess_bulk"` // the lowest
	RadiusESS    Number       `json:"ess_radius"`
	RadialLaw    Test         `json:"radial_law"`
	ImpliedScale *Number      `json:"implied_scale,omitzero"`
	Cause        audit.Fault  `json:"cause,omitzero"`
	Tests        []auditTest  `json:"tests"`
	Coordinates  []coordinate `json:"coordinates"`
}

type auditTest struct {
	Group    audit.Group `json:"group"`
	Name     string      `json:"name"`
	Z        Number      `json:"z"`
	P        Number      `json:"p"`
	Rejected bool        `json:"rejected"`
}

type coordinate struct {
	Name  string `json:"name"`
	RHat  Number `json:"rhat"`
	ESS   Number `json:"ess_bulk"`
	Stuck bool   `json:"stuck"`
}

// NewAudit gives an audit's verdict and evidence.
func NewAudit(r *audit.Report, o audit.Options, warmup int) Audit {
	a := Audit{Format: Version, Verdict: r.Verdict, Alpha: o.Alpha, Seed: o.Seed, Warmup: warmup, report: r}
	for _, s := range r.Sources {
		a.Files = append(a.Files, auditFile{s.Name, s.Rows, s.Chains, s.Coordinates, s.Chain, s.Ignored})
	}
	c := &a.Cells[0]
	c.Cell = WalkCell(r.Cell.Walk)
	c.Scale, c.Chains, c.Steps, c.EAR, c.ESJD = Ptr(r.Cell.Scale), r.Chains, r.Steps/r.Chains, averaged(r.EAR), averaged(r.ESJD)
	c.Verdict, c.Cause = r.Verdict, r.Cause.Fault
	c.Reason = strings.TrimSpace(r.Cause.Text + " " + strings.Join(r.Doubts, " "))
	if r.Verdict == compare.Fail {
		c.ImpliedScale = Ptr(r.ImpliedScale)
	}
	highest, lowest := r.Worst()
	c.RHat, c.ESS, c.RadiusESS = Number(r.Mixing[highest].RHat), Number(r.Mixing[lowest].ESS), Number(r.RadiusESS)
	c.RadialLaw.P = Number(r.RadialLawP)
	for _, t := range r.Tests {
		c.Tests = append(c.Tests, auditTest{t.Group, t.Name, Number(t.Z), Number(t.P), t.Rejected})
	}
	for i, m := range r.Mixing {
		c.Coordinates = append(c.Coordinates, coordinate{r.Sources[0].Coordinates[i], Number(m.RHat), Number(m.ESS), m.Stuck})
	}
	return a
}

func averaged(a audit.Average) Quantity {
	q := Exact(a.Exact)
	q.Estimate, q.SE, q.Z, q.P = Ptr(a.Estimate), Ptr(a.SE), Ptr(a.Z()), Ptr(a.P())
	return q
}

// Table implements [Printable].
func (a Audit) Table(w io.Writer) {
	a.writeFiles(w)
	cell := a.Cells[0].Cell
	cell.Reason = "" // it goes under the verdict
	fmt.Fprintln(w)
	Wrap(w, "", cell.Heading())
	ComparedRows(w, []Cell{cell})
	fmt.Fprintln(w)
	a.writeEvidence(w)
	fmt.Fprintln(w)
	a.writeVerdict(w)
}

func (a Audit) writeFiles(w io.Writer) {
	for i, f := range a.Files {
		line := fmt.Sprintf("%s: %s, %s", input.Clip(f.Name), Plural(f.Rows, "row"), Plural(f.Chains, "chain"))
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
			if score := t.Name + " " + Z(float64(t.Z)); t.Group == g.group && t.Rejected {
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
	line("bulk ESS", c.Coordinates[lowest].describe(c.ESS, Thousands(int(c.ESS))+" at least"))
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
	Wrap(w, "", fmt.Sprintf("%s: %s, %s (warm-up %d, alpha %g, seed %d)", strings.ToUpper(string(a.Verdict)),
		Plural(r.Chains, "chain"), Plural(r.Steps, "step"), a.Warmup, a.Alpha, a.Seed))
	if r.Cause.Text != "" {
		Wrap(w, "  Likely cause: ", r.Cause.Text)
	}
	if !math.IsNaN(r.ImpliedScale) {
		Wrap(w, "  ", fmt.Sprintf("The acceptance rate implies a scale of %s.", Digits(r.ImpliedScale, 3)))
	}
	for _, doubt := range r.Doubts {
		Wrap(w, "  * ", doubt)
	}
}

// Records implements [Printable].
func (a Audit) Records() [][]string {
	c := a.Cells[0]
	header := slices.Concat(CellHeader(), []string{"chains", "steps"}, QuantityHeader("ear"), QuantityHeader("esjd"),
		[]string{"rhat", "ess_bulk", "ess_radius", "radial_law_p", "verdict", "implied_scale", "cause", "reason", "columns", "seed"})
	return [][]string{header, slices.Concat(c.CellFields(), []string{Count(c.Chains), Count(c.Steps)}, c.EAR.Fields(), c.ESJD.Fields(),
		[]string{
			c.RHat.Field(), c.ESS.Field(), c.RadiusESS.Field(), c.RadialLaw.P.Field(), string(c.Verdict), c.ImpliedScale.Field(),
			string(c.Cause), TextField(c.Reason), TextField(strings.Join(a.Files[0].Columns, ",")), fmt.Sprint(a.Seed),
		})}
}
