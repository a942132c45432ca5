package paper

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/render"
)

// A Report is the paper reproduced. Its verdict is of simulation against exact values alone: a claim
// that differs from the print is a finding, not a failure.
type Report struct {
	app.Judgement
	Quick  bool
	Cells  []app.Outcome
	Optima []app.Optimum
	Claims []Claim

	charts []chart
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
		Judgement: app.NewJudgement(alpha, e.seed), Quick: isQuick,
		Optima: each(e.setups(), e.optimum), Claims: e.claims(), charts: e.charts(),
	}
	for _, s := range sweeps {
		for _, o := range e.cells[s] {
			r.Cells = append(r.Cells, app.Outcome{Outcome: o, Stream: r.Stream})
			r.Add(o.Verdict)
		}
	}
	for _, o := range r.Optima {
		r.Add(o.Simulated.Verdict)
	}
	return r
}

func (r *Report) renderedCells() render.Comparison {
	return render.NewComparison(app.Comparison{Judgement: r.Judgement, Outcomes: r.Cells})
}

func (r *Report) renderedOptima() render.Search {
	return render.NewSearch(app.Search{Judgement: r.Judgement, Optima: r.Optima})
}

// MarshalJSON gives the cells as run does, and the optima as optimum --simulate does.
func (r *Report) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(struct {
		render.Header
		Quick  bool                 `json:"quick"`
		Cells  []render.Cell        `json:"cells"`
		Optima []render.OptimumCell `json:"optima"`
		Claims []claimJSON          `json:"claims"`
	}{render.NewHeader(r.Judgement), r.Quick, r.renderedCells().Cells, r.renderedOptima().Cells, each(r.Claims, Claim.json)})
	return text.Bytes(), err
}

// Doubts describes each comparison that did not pass.
func (r *Report) Doubts() (doubts []string) {
	for _, o := range r.Cells {
		if o.Verdict != compare.Pass {
			doubts = append(doubts, fmt.Sprintf("%s: %v: %s", o.Verdict, o.Cell, o.Reason))
		}
	}
	for _, o := range r.Optima {
		if s := o.Simulated; s.Verdict != compare.Pass {
			doubts = append(doubts, fmt.Sprintf("%s: the optimum of %v: %s", s.Verdict, s.Walk, s.Reason))
		}
	}
	return doubts
}

// Agreement says how the simulation compares with the exact values.
func (r *Report) Agreement() string {
	var scale, ear float64
	for _, o := range r.Optima {
		if peaks := o.Simulated.Peaks; len(peaks) > 0 {
			scale, ear = max(scale, peaks[0].Scale.SE/peaks[0].Scale.Value), max(ear, peaks[0].EAR.SE/peaks[0].EAR.Value)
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
	render.Wrap(w, "", r.Tally())
	for _, f := range slices.Concat(r.Errors(), r.Slips()) {
		fmt.Fprintln(w)
		render.Wrap(w, fmt.Sprintf("  %-7s", f.Severity+":"), f.Title)
		for _, c := range f.Claims {
			render.Wrap(w, "         * ", f.Evidence(c))
		}
	}
	fmt.Fprintln(w)
	for _, doubt := range r.Doubts() {
		render.Wrap(w, "  * ", doubt)
	}
	render.WriteVerdict(w, r.Verdict, fmt.Sprintf("%s (%s)", strings.TrimSuffix(r.Agreement(), "."), render.NewHeader(r.Judgement).Settings()))
}

// Records gives the claims.
func (r *Report) Records() [][]string { return claimRecords(r.Claims) }
