package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// An Audit is the result of the audit command. It has one cell.
type Audit struct {
	Format     int             `json:"format"`
	Verdict    compare.Verdict `json:"verdict"`
	Alpha      float64         `json:"alpha"`
	Seed       uint64          `json:"seed"`
	Warmup     int             `json:"warmup"`
	Sampler    string          `json:"sampler,omitzero"`
	AnySampler bool            `json:"any_sampler,omitzero"`
	Files      []auditFile     `json:"files"`
	Unused     []unusedColumn  `json:"unused_columns,omitempty"`
	Notes      []string        `json:"notes,omitzero"`
	Cells      [1]auditCell    `json:"cells"`

	AuditWords
}

type auditFile struct {
	Name          string   `json:"name"`
	Rows          int      `json:"rows"`
	Chains        int      `json:"chains"`
	Columns       []string `json:"columns"`
	ChainColumn   string   `json:"chain_column,omitzero"`
	WeightsColumn string   `json:"weights_column,omitzero"`
	Ignored       []string `json:"ignored_columns,omitzero"`
	Notes         []string `json:"notes,omitzero"`
}

type auditCell struct {
	Cell
	Mean         []float64      `json:"mean,omitzero"`
	ScaleSE      *Number        `json:"scale_se,omitzero"` // if the scale was estimated
	ChainScales  []float64      `json:"chain_scales,omitzero"`
	RHat         Number         `json:"rhat"`     // the highest
	ESS          Number         `json:"ess_bulk"` // the lowest
	RadiusESS    Number         `json:"ess_radius"`
	RadialLaw    Test           `json:"radial_law"`
	ImpliedScale *Number        `json:"implied_scale,omitzero"`
	Cause        steptest.Fault `json:"cause,omitzero"`
	Detectable   *detectable    `json:"detectable,omitzero"`
	MoreDraws    int            `json:"more_draws,omitzero"`
	NeededWarmup int            `json:"needed_warmup,omitzero"`
	Tests        []auditTest    `json:"tests"`
	Coordinates  []coordinate   `json:"coordinates"`
}

type detectable struct {
	Scale        Number `json:"scale"`
	Mean         Number `json:"mean"`
	Variance     Number `json:"variance"`
	Correlation  Number `json:"correlation"`
	OneVariance  Number `json:"one_variance"`
	ByCoordinate bool   `json:"by_coordinate,omitzero"`
}

// newDetectable returns nil unless the audit is a pass.
func newDetectable(r *audit.Report) *detectable {
	if r.Verdict != compare.Pass {
		return nil
	}
	d := r.Detectable
	return &detectable{Number(d.Scale), Number(d.Mean), Number(d.Variance), Number(d.Correlation), Number(d.OneVariance), d.ByCoordinate}
}

func auditTests(r *audit.Report) []auditTest {
	tests := []auditTest{}
	for _, t := range r.Tests {
		tests = append(tests, auditTest{t.Group, t.Name, Number(t.Z), Number(t.P), t.Rejected, t.Where})
	}
	return tests
}

type auditTest struct {
	Group    audit.Group `json:"group"`
	Name     string      `json:"name"`
	Z        Number      `json:"z"`
	P        Number      `json:"p"`
	Rejected bool        `json:"rejected"`
	Where    string      `json:"where,omitzero"`
}

type coordinate struct {
	Name  string `json:"name"`
	RHat  Number `json:"rhat"`
	ESS   Number `json:"ess_bulk"`
	Stuck bool   `json:"stuck"`
}

// AuditResult gives an audit's verdict and evidence.
func AuditResult(r *audit.Report) Printable {
	if r.Settings.IsOwnModel() {
		return newModelAudit(r)
	}
	return newAudit(r)
}

func newAudit(r *audit.Report) Audit {
	s := r.Settings
	a := Audit{
		Format: Version, Verdict: r.Verdict, Alpha: s.Alpha, Seed: s.Seed, Warmup: s.Warmup, Sampler: s.Sampler,
		AnySampler: s.AnySampler, Files: []auditFile{}, Notes: r.Notes, Cells: [1]auditCell{newAuditCell(r)}, AuditWords: NewAuditWords(r),
		Unused: unusedColumns(r.Unused),
	}
	for _, f := range r.Files {
		a.Files = append(a.Files, auditFile{f.Name, f.Rows, f.Chains, f.Coordinates, f.Chain, f.Weights, f.Ignored, f.Notes})
	}
	return a
}

func newAuditCell(r *audit.Report) auditCell {
	c := auditCell{
		Cell: WalkCell(r.Cell.Walk), Mean: r.Mean, ChainScales: r.ChainScales, RHat: Number(math.NaN()), ESS: Number(math.NaN()),
		RadiusESS: Number(r.RadiusESS), RadialLaw: Test{Number(r.RadialLawP)}, Cause: r.Cause.Fault,
		MoreDraws: r.MoreDraws, NeededWarmup: r.NeededWarmup, Detectable: newDetectable(r), Tests: auditTests(r), Coordinates: []coordinate{},
	}
	c.Scale, c.Chains, c.Steps, c.EAR, c.ESJD = Ptr(r.Cell.Scale), r.Chains, r.Steps/r.Chains, compared(r.EAR), compared(r.ESJD)
	c.Verdict, c.Reason = r.Verdict, auditReason(r)
	if !math.IsNaN(r.ScaleSE) {
		c.ScaleSE = Ptr(r.ScaleSE)
	}
	if r.Verdict == compare.Fail {
		c.ImpliedScale = Ptr(r.ImpliedScale)
	}
	for i, m := range r.Mixing {
		c.Coordinates = append(c.Coordinates, coordinate{r.Files[0].Coordinates[i], Number(m.RHat), Number(m.ESS), m.Stuck})
	}
	if highest, lowest := r.Worst(); r.Mixing != nil {
		c.RHat, c.ESS = c.Coordinates[highest].RHat, c.Coordinates[lowest].ESS
	}
	return c
}

// Records implements [Printable].
func (a Audit) Records() [][]string {
	c, columns, caught := a.Cells[0], a.report.Names, make([]string, 4)
	if len(a.Files) > 0 {
		columns = a.Files[0].Columns
	}
	if d := c.Detectable; d != nil {
		caught = []string{d.Scale.Field(), d.Mean.Field(), d.Variance.Field(), d.Correlation.Field()}
	}
	header := slices.Concat(cellHeader(), []string{"chains", "steps"}, quantityHeader("ear"), quantityHeader("esjd"), []string{
		"rhat", "ess_bulk", "ess_radius", "radial_law_p", "verdict", "implied_scale", "cause", "reason", "columns", "seed",
		"detectable_scale", "detectable_mean", "detectable_variance", "detectable_correlation",
	})
	return [][]string{header, slices.Concat(c.cellFields(), []string{Count(c.Chains), Count(c.Steps)}, c.EAR.fields(), c.ESJD.fields(),
		[]string{
			c.RHat.Field(), c.ESS.Field(), c.RadiusESS.Field(), c.RadialLaw.P.Field(), string(c.Verdict), c.ImpliedScale.Field(),
			string(c.Cause), TextField(c.Reason), TextField(strings.Join(columns, ",")), fmt.Sprint(a.Seed),
		}, caught)}
}
