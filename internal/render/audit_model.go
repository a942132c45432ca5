package render

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// A modelAudit is the result of an audit on a model of the user's own. It has the fields of an [Audit] that need no target.
type modelAudit struct {
	Format  int             `json:"format"`
	Verdict compare.Verdict `json:"verdict"`
	Alpha   float64         `json:"alpha"`
	Before  string          `json:"before"`
	After   string          `json:"after"`
	Notes   []string        `json:"notes,omitzero"`
	Cells   [1]modelCell    `json:"cells"`

	AuditWords
}

type modelCell struct {
	Rows       int             `json:"rows"`
	Verdict    compare.Verdict `json:"verdict"`
	Reason     string          `json:"reason,omitzero"`
	Cause      steptest.Fault  `json:"cause,omitzero"`
	Detectable *detectable     `json:"detectable,omitzero"`
	MoreDraws  int             `json:"more_draws,omitzero"`
	Tests      []auditTest     `json:"tests"`
	Columns    []modelColumn   `json:"columns"`
}

type modelColumn struct {
	Name           string `json:"name"`
	Changes        int    `json:"changes"`
	MeanZ          Number `json:"mean_z"`
	VarianceZ      Number `json:"variance_z"`
	DetectableMean Number `json:"detectable_mean"`
	HardlyMoved    bool   `json:"hardly_moved"`
}

func newModelAudit(r *audit.Report) modelAudit {
	c := modelCell{
		Rows: r.Chains, Verdict: r.Verdict, Reason: auditReason(r), Cause: r.Cause.Fault, Detectable: newDetectable(r),
		MoreDraws: r.MoreDraws, Tests: auditTests(r), Columns: modelColumns(r),
	}
	s := r.Settings
	return modelAudit{Version, r.Verdict, s.Alpha, s.Before, s.After, r.Notes, [1]modelCell{c}, NewAuditWords(r)}
}

func modelColumns(r *audit.Report) (columns []modelColumn) {
	for i, m := range r.Columns {
		columns = append(columns, modelColumn{r.Names[i], m.Changes, Number(m.MeanZ), Number(m.VarianceZ), Number(m.Detectable), m.HardlyMoved()})
	}
	return columns
}

// Table implements [Printable].
func (a modelAudit) Table(w io.Writer) {
	fmt.Fprintf(w, "before: %s\nafter:  %s\n%s of %s\n\n", input.Clip(a.Before), input.Clip(a.After),
		show.Plural(a.report.Chains, "row"), show.Plural(len(a.report.Names), "column"))
	Columns(w, "lrrrr", a.ColumnRows())
	fmt.Fprintln(w)
	a.writeTests(w)
	a.writeVerdict(w)
}

// ColumnRows returns a table of a model's columns, the header first. Of many, it has those that changed most clearly.
func (a AuditWords) ColumnRows() [][]string {
	const mostRows, longestName = 20, 30
	columns := modelColumns(a.report)
	if columns == nil {
		return nil
	}
	if len(columns) > mostRows {
		largestZ := func(c modelColumn) float64 { return max(math.Abs(float64(c.MeanZ)), math.Abs(float64(c.VarianceZ))) }
		slices.SortStableFunc(columns, func(c, d modelColumn) int { return cmp.Compare(largestZ(d), largestZ(c)) })
	}
	rows := [][]string{{"column", "rows moved", "z of mean", "z of variance", "detectable in mean"}}
	for _, c := range columns[:min(len(columns), mostRows)] {
		caught := show.Digits(float64(c.DetectableMean), 2) + " sd"
		if c.HardlyMoved {
			caught = "hardly moved"
		}
		rows = append(rows, []string{
			fmt.Sprintf("%.*s", longestName, c.Name), show.Thousands(c.Changes), show.Z(float64(c.MeanZ)), show.Z(float64(c.VarianceZ)), caught,
		})
	}
	if len(columns) > mostRows {
		rows = append(rows, []string{fmt.Sprintf("and %s more", show.Thousands(len(columns)-mostRows)), "", "", "", ""})
	}
	return rows
}

// Records implements [Printable]. There is a row for each column.
func (a modelAudit) Records() [][]string {
	cell := a.Cells[0]
	records := [][]string{{"column", "rows", "changes", "mean_z", "variance_z", "detectable_mean", "verdict", "cause", "reason"}}
	for _, c := range cell.Columns {
		records = append(records, []string{
			TextField(c.Name), Count(cell.Rows), Count(c.Changes), c.MeanZ.Field(), c.VarianceZ.Field(), c.DetectableMean.Field(),
			string(cell.Verdict), string(cell.Cause), TextField(cell.Reason),
		})
	}
	return records
}
