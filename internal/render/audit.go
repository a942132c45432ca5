package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/audit"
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
	q := exactly(a.Exact)
	q.Estimate, q.SE, q.Z, q.P = Ptr(a.Estimate), Ptr(a.SE), Ptr(a.Z()), Ptr(a.P())
	return q
}

// Records implements [Printable].
func (a Audit) Records() [][]string {
	c := a.Cells[0]
	header := slices.Concat(cellHeader(), []string{"chains", "steps"}, quantityHeader("ear"), quantityHeader("esjd"),
		[]string{"rhat", "ess_bulk", "ess_radius", "radial_law_p", "verdict", "implied_scale", "cause", "reason", "columns", "seed"})
	return [][]string{header, slices.Concat(c.cellFields(), []string{Count(c.Chains), Count(c.Steps)}, c.EAR.fields(), c.ESJD.fields(),
		[]string{
			c.RHat.Field(), c.ESS.Field(), c.RadiusESS.Field(), c.RadialLaw.P.Field(), string(c.Verdict), c.ImpliedScale.Field(),
			string(c.Cause), TextField(c.Reason), TextField(strings.Join(a.Files[0].Columns, ",")), fmt.Sprint(a.Seed),
		})}
}
