package paper

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/render"
)

// A Report is the paper reproduced. Its verdict is of simulation against exact values alone: a claim
// that differs from the print is a finding, not a failure.
type Report struct {
	render.Header
	Quick  bool                 `json:"quick"`
	Cells  []render.Cell        `json:"cells"`
	Optima []render.OptimumCell `json:"optima"`
	Claims []Claim              `json:"claims"`

	plates []plate
}

// Reproduce runs every chain with the given options, except that it sets their effort.
func Reproduce(ctx context.Context, options experiment.Options, alpha float64, isQuick bool) (*Report, error) {
	d := full
	if isQuick {
		d = quick
	}
	e, err := gather(ctx, d, options, alpha)
	if err != nil {
		return nil, err
	}
	return e.report(alpha, isQuick), nil
}

func (e *evidence) report(alpha float64, isQuick bool) *Report {
	r := &Report{
		Header: render.NewHeader(compare.Pass, alpha, e.seed), Quick: isQuick,
		Optima: each(e.members(), e.optimumCell), Claims: e.claims(), plates: e.plates(),
	}
	for _, s := range sweeps {
		r.Cells = append(r.Cells, e.cells[s]...)
	}
	for _, c := range r.judged() {
		r.Verdict = r.Verdict.Worse(c.Verdict)
	}
	return r
}

// judged returns all that has a verdict.
func (r *Report) judged() []render.Cell {
	return slices.Concat(r.Cells, each(r.Optima, func(c render.OptimumCell) render.Cell {
		c.Reason = c.Simulated.Reason
		return c.Cell
	}))
}

// Doubts describes each comparison that did not pass.
func (r *Report) Doubts() (doubts []string) {
	for _, c := range r.judged() {
		if c.Verdict != compare.Pass {
			doubts = append(doubts, fmt.Sprintf("%s: %s, %s: %s", c.Verdict, c.Heading(), c.Place(), c.Reason))
		}
	}
	return doubts
}

// Findings returns the claims that differ from the print.
func (r *Report) Findings() []Claim {
	return slices.DeleteFunc(slices.Clone(r.Claims), func(c Claim) bool { return c.Status == Agrees })
}

// Agreement says how the simulation compares with the exact values.
func (r *Report) Agreement() string {
	var scale, ear float64
	for _, c := range r.Optima {
		if s := c.Simulated; s.Chains > 0 {
			scale, ear = max(scale, s.Scale.SE.Float()/s.Scale.Estimate.Float()), max(ear, s.EAR.SE.Float()/s.EAR.Estimate.Float())
		}
	}
	total := len(r.Cells) + len(r.Optima)
	return fmt.Sprintf("%d of %d comparisons with exact values pass: there are %d cells, and %d optima found from chains alone. "+
		"The largest relative standard error of an optimum is %.1f%% in scale and %.1f%% in EAR.",
		total-len(r.Doubts()), total, len(r.Cells), len(r.Optima), 100*scale, 100*ear)
}

// Command repeats the report.
func (r *Report) Command() string {
	command := fmt.Sprint("simulate paper --out results --seed ", r.Seed)
	if r.Alpha != compare.DefaultAlpha {
		command += fmt.Sprint(" --alpha ", r.Alpha)
	}
	if r.Quick {
		command += " --quick"
	}
	return command
}

// Table gives the findings and the verdict.
func (r *Report) Table(w io.Writer) {
	findings := r.Findings()
	fmt.Fprintf(w, "Of %d claims, %d differ from the print:\n\n", len(r.Claims), len(findings))
	for _, c := range findings {
		render.Wrap(w, "  ", c.Section+". "+c.Text)
		render.Wrap(w, "      ", c.Evidence())
	}
	fmt.Fprintln(w)
	for _, doubt := range r.Doubts() {
		render.Wrap(w, "  * ", doubt)
	}
	render.WriteVerdict(w, r.Verdict, fmt.Sprintf("%s (%s)", strings.TrimSuffix(r.Agreement(), "."), r.Settings()))
}

// Records gives the claims.
func (r *Report) Records() [][]string { return claimRecords(r.Claims) }
