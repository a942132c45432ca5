package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/audit"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// This file has the sentences that an audit's table and its page share.

// Heading names the target and, unless any sampler will do, the proposal.
func (a Audit) Heading() string {
	if a.AnySampler {
		return fmt.Sprintf("any sampler on %v", a.report.Cell.Walk)
	}
	return a.Cells[0].Heading()
}

// Summary says what was tested, and under what settings.
func (a Audit) Summary() string {
	r := a.report
	if a.Sampler != "" {
		return fmt.Sprintf("%s, of which %s moved (alpha %g, seed %d)", show.Plural(r.Steps, "point"), show.Thousands(r.Moves), a.Alpha, a.Seed)
	}
	return fmt.Sprintf("%s, %s (warm-up %d, alpha %g, seed %d)", show.Plural(r.Chains, "chain"), show.Plural(r.Steps, "step"), a.Warmup, a.Alpha, a.Seed)
}

// Findings explain the verdict, a paragraph each.
func (a Audit) Findings() (findings []string) {
	r := a.report
	if r.Cause.Text != "" {
		findings = append(findings, "Likely cause: "+r.Cause.Text)
	}
	switch scales := r.ChainScales; {
	case scales != nil:
		findings = append(findings, fmt.Sprintf("Each chain has a scale of its own, estimated as %s to %s.",
			show.Digits(slices.Min(scales), 3), show.Digits(slices.Max(scales), 3)))
	case r.ScaleSE < r.Cell.Scale && r.Verdict != compare.Fail:
		findings = append(findings, fmt.Sprintf("The scale was not given, and is estimated as %s.", show.PlusMinus(r.Cell.Scale, r.ScaleSE)))
	case !math.IsNaN(r.ImpliedScale) && r.Cause.Fault.IsOfScale():
		findings = append(findings, fmt.Sprintf("The acceptance rate implies a scale of %s.", show.Digits(r.ImpliedScale, 3)))
	}
	if r.Verdict == compare.Pass {
		findings = append(findings, whatWasDetectable(r))
	}
	return slices.Concat(findings, auditDoubts(r), r.Notes)
}

func whatWasDetectable(r *audit.Report) string {
	var caught, missed []string
	percent := func(x float64) string { return show.Digits(100*x, 2) + "%" }
	d := r.Detectable
	for _, e := range []struct {
		name        string
		size, limit float64 // past the limit, the approximation fails and the test is too weak to count
		text        string
	}{
		{"scale", d.Scale, 1, percent(d.Scale) + " in the"},
		{"mean", d.Mean, 2, show.Digits(d.Mean, 2) + " standard deviations in any"},
		{"variance", d.Variance, 3, percent(d.Variance) + " in any"},
		{"correlation", d.Correlation, 0.9, show.Digits(d.Correlation, 2) + " in any"},
	} {
		if e.size <= e.limit {
			caught = append(caught, e.text+" "+e.name)
		} else if e.size > e.limit {
			missed = append(missed, e.name)
		}
	}
	text := ""
	if caught != nil {
		text = "This would have caught an error of about " + inWords(caught) + ". "
	}
	if missed != nil {
		text += "Some coordinate moves so little in all these steps that a large error in its " + inWords(missed) + " could have passed."
	}
	return strings.TrimSpace(text)
}

func inWords(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " or " + items[last]
	}
	return items[0]
}

// auditDoubts ends the doubts with what should settle them.
func auditDoubts(r *audit.Report) []string {
	var advice string
	switch {
	case r.NeededWarmup > 0:
		advice = fmt.Sprintf("The chains start far from the bulk of the target. Give --warmup %d.", r.NeededWarmup)
	case r.MoreDraws == 0:
		return r.Doubts
	case r.Settings.Sampler != "":
		advice = fmt.Sprintf("It needs about %s more points: give --points %d.", show.Thousands(r.MoreDraws), r.Steps+r.MoreDraws)
	default:
		advice = fmt.Sprintf("It needs about %s more draws in all, with each chain %s times as long.",
			show.Thousands(r.MoreDraws), show.Digits(1+float64(r.MoreDraws)/float64(r.Steps), 2))
	}
	return append(slices.Clone(r.Doubts), advice)
}
