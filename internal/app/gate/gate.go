package gate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/targets"
)

// A Check asks for the suite to be run.
type Check struct {
	Names    []string // of the cells, or none for all
	Baseline []Saved  // or nil
	Options  experiment.Options
	Alpha    float64
	Command  string // repeats the check, once it is told which cell
}

// A Result holds the gate's verdicts. Its JSON is a baseline.
type Result struct {
	app.Judgement
	Tests    []Test
	Vanished []Saved // cells of the baseline that the suite no longer has, each of which fails it
	Command  string
}

// A Test is the verdict on one cell of the suite.
type Test struct {
	Name string
	compare.Outcome
	// Detectable holds the relative error in each measure that would have failed it 99 times in 100.
	Detectable map[targets.Measure]float64
	Repeat     string        // the command that runs it again, where it did not pass
	Elapsed    time.Duration // of its chains
}

// Do runs the cells and judges them.
func (c Check) Do(ctx context.Context, r app.Reporter) (Result, error) {
	if len(c.Names) == 0 {
		c.Names = Names()
	} else {
		c.Names = unique(c.Names)
		c.Baseline = slices.DeleteFunc(slices.Clone(c.Baseline), func(s Saved) bool { return !slices.Contains(c.Names, s.Name) })
	}
	cells, err := Cells(c.Names)
	if err != nil {
		return Result{}, err
	}
	if lacking := c.unguarded(); len(lacking) > 0 {
		r.Note(fmt.Sprintf("the baseline lacks %d of %s, such as %s, which only their exact values will test; --save-baseline adds them",
			len(lacking), show.Plural(len(c.Names), "cell"), lacking[0]))
	}
	if c.Options.Precision == 0 {
		c.Options.Chains = cmp.Or(c.Options.Chains, DefaultChains)
	}
	report, stop := r.Progress("checking")
	defer stop()
	exact, err := compare.Exact(ctx, cells)
	if err != nil {
		return Result{}, err
	}
	var (
		results []experiment.Result
		times   []time.Duration
	)
	for i := range cells { // one at a time, so that each has a time of its own
		start := time.Now()
		c.Options.Progress = func(fraction float64) { report((float64(i) + fraction) / float64(len(cells))) }
		result, err := experiment.Run(ctx, cells[i:i+1], c.optionsFor(c.Names[i]))
		if err != nil {
			return Result{}, err
		}
		results, times = append(results, result...), append(times, time.Since(start))
	}
	result, err := c.Judge(results, exact)
	for i := range result.Tests {
		result.Tests[i].Elapsed = times[i]
	}
	return result, err
}

func (c Check) optionsFor(name string) experiment.Options {
	options := c.Options
	if measuresESS(name) && options.Steps != 1 { // a run of one step has no ESS to test
		options.ESS, options.Steps = true, cmp.Or(options.Steps, experiment.DefaultSteps)
	}
	return options
}

func unique(names []string) (kept []string) {
	for _, name := range names {
		if !slices.Contains(kept, name) {
			kept = append(kept, name)
		}
	}
	return kept
}

// unguarded names the cells that a baseline lacks.
func (c Check) unguarded() []string {
	return slices.DeleteFunc(slices.Clone(c.Names), func(name string) bool {
		return c.Baseline == nil || slices.ContainsFunc(c.Baseline, func(s Saved) bool { return s.Name == name })
	})
}

// Judge gives the verdicts. With a baseline, half of alpha goes to the tests against it. A tenth of the
// rest goes to the tests of one kind of chain against the other.
func (c Check) Judge(results []experiment.Result, exact []theory.Values) (Result, error) {
	if err := input.CheckAlpha(c.Alpha); err != nil {
		return Result{}, err
	}
	alpha := c.Alpha
	if c.Baseline != nil {
		alpha /= 2
	}
	report, err := compare.Judge(results, exact, 0.9*alpha)
	if err != nil {
		return Result{}, err
	}
	r := Result{Judgement: app.NewJudgement(c.Alpha, c.Options.Seed), Command: c.Command}
	tests := 0
	for _, o := range report.Outcomes {
		tests += len(o.Measures()) + 1 // and the final states
	}
	level := report.Alpha / float64(tests) // the strictest of Holm's steps
	for i, o := range report.Outcomes {
		t := Test{Name: c.Names[i], Outcome: o, Detectable: map[targets.Measure]float64{}}
		for _, m := range o.Measures() {
			t.Detectable[m] = detectable(*o.Of(m), level)
		}
		r.Tests = append(r.Tests, t)
	}
	againstFullChains(r.Tests, 0.1*alpha)
	r.Vanished = againstBaseline(r.Tests, c.Baseline, alpha)
	if r.Vanished != nil {
		r.Add(compare.Fail)
	}
	for i := range r.Tests {
		t := &r.Tests[i]
		r.Add(t.Verdict)
		if t.Verdict != compare.Pass {
			t.Repeat = fmt.Sprintf("%s --cell %s", c.Command, strings.Join(withFullTwin(t.Name), ","))
		}
	}
	return r, nil
}

// againstFullChains fails each radius-only cell that differs from the same cell with full chains. This
// needs no theory, so it still holds if the exact values are at fault.
func againstFullChains(tests []Test, alpha float64) {
	for i := range tests {
		names := withFullTwin(tests[i].Name)
		k := slices.IndexFunc(tests, func(t Test) bool { return len(names) > 1 && t.Name == names[1] })
		if k < 0 {
			continue
		}
		level := alpha / float64(len(radiusTwins)*len(tests[i].Measures())) // Bonferroni
		for _, m := range tests[i].Measures() {
			name, radius, full := measure.Name(m), tests[i].Of(m), tests[k].Of(m)
			if z, differs := differ(radius.Estimate, full.Estimate, level); differs {
				app.AddFault(&tests[i].Outcome, fmt.Sprintf("%s is %s, and %s with full chains (z = %.1f)",
					name, show.PlusMinus(radius.Value, radius.SE), show.PlusMinus(full.Value, full.SE), z))
			}
		}
	}
}

// differ tests two independent estimates at a level.
func differ(a, b experiment.Estimate, level float64) (z float64, differs bool) {
	z = (a.Value - b.Value) / math.Hypot(a.SE, b.SE)
	return z, infer.PValue(z, min(a.DF, b.DF), 0) < level
}

func detectable(q compare.Quantity, level float64) float64 {
	const z99 = 2.3263 // the normal's 99% point
	if math.IsNaN(q.P) {
		return math.Inf(1)
	}
	return (infer.Critical(level, q.DF, q.Skewness) + z99) * q.SE / q.Exact
}
