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

// AuditWords has the sentences that an audit's table and its page share.
type AuditWords struct{ report *audit.Report }

// NewAuditWords returns the words for a report.
func NewAuditWords(r *audit.Report) AuditWords { return AuditWords{r} }

// Heading names the target and, unless any sampler will do, the proposal.
func (a AuditWords) Heading() string {
	switch r := a.report; {
	case r.Settings.IsOwnModel():
		return "any sampler on a model of your own"
	case r.Settings.AnySampler:
		return fmt.Sprintf("any sampler on %v", r.Cell.Walk)
	}
	return WalkCell(a.report.Cell.Walk).Heading()
}

// Summary says what was tested, and under what settings.
func (a AuditWords) Summary() string {
	r, s := a.report, a.report.Settings
	switch points := show.Plural(r.Chains, "point"); {
	case s.IsOwnModel():
		return fmt.Sprintf("%s, of which %s moved (alpha %g)", show.Plural(r.Chains, "row"), show.Thousands(r.Moves), s.Alpha)
	case r.PathLength > 1:
		return fmt.Sprintf("%d steps from each of %s, with %s (alpha %g, seed %d)", r.PathLength, points, show.Plural(r.Moves, "move"), s.Alpha, s.Seed)
	case r.PathLength == 1:
		return fmt.Sprintf("%s, of which %s moved (alpha %g, seed %d)", points, show.Thousands(r.Moves), s.Alpha, s.Seed)
	}
	return fmt.Sprintf("%s, %s (warm-up %d, alpha %g, seed %d)", show.Plural(r.Chains, "chain"), show.Plural(r.Steps, "step"), s.Warmup, s.Alpha, s.Seed)
}

// Findings explain the verdict, a paragraph each.
func (a AuditWords) Findings() (findings []string) {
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
		name string
		size float64
		text string
	}{
		{"scale", d.Scale, percent(d.Scale) + " in the"},
		{"mean", d.Mean, show.Digits(d.Mean, 2) + " standard deviations in any"},
		{"variance", d.Variance, percent(d.Variance) + " in any"},
		{"correlation", d.Correlation, show.Digits(d.Correlation, 2) + " in any"},
	} {
		if e.size <= 1 {
			caught = append(caught, e.text+" "+e.name)
		} else if e.size > 1 {
			missed = append(missed, e.name)
		}
	}
	var sentences []string
	if caught != nil {
		scope := ", even in the direction where that is hardest."
		if d.ByCoordinate {
			scope = ". That is for one coordinate or pair, and an error in some other direction may have to be larger."
		}
		sentences = append(sentences, "This would have caught an error of about "+inWords(caught)+scope)
	}
	if missed != nil {
		sentences = append(sentences, "In some direction a large error in a "+inWords(missed)+" could have passed.")
	}
	if d.Variance > 1 && d.OneVariance <= 1 {
		sentences = append(sentences, "In the variance of any one coordinate, "+percent(d.OneVariance)+" would have been caught.")
	}
	if r.Settings.IsOwnModel() && d.Mean > 1 {
		sentences = append(sentences, "The table gives what would have been caught in each column's mean alone.")
	}
	return strings.Join(sentences, " ")
}

func inWords(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " or " + items[last]
	}
	return items[0]
}

func auditReason(r *audit.Report) string {
	return strings.TrimSpace(r.Cause.Text + " " + strings.Join(auditDoubts(r), " "))
}

// auditDoubts ends the doubts with what should settle them.
func auditDoubts(r *audit.Report) []string {
	var advice string
	switch {
	case r.NeededWarmup > 0:
		advice = fmt.Sprintf("The chains start far from the bulk of the target. Give --warmup %d.", r.NeededWarmup)
	case r.MoreDraws == 0:
		return r.Doubts
	case r.Settings.IsOwnModel():
		advice = fmt.Sprintf("As it is, it needs about %s rows in all.", show.Thousands(r.Effort()+r.MoreDraws))
	case r.Settings.Sampler != "":
		advice = fmt.Sprintf("It needs about %s more points: give --points %d.", show.Thousands(r.MoreDraws), r.Effort()+r.MoreDraws)
	default:
		advice = fmt.Sprintf("It needs about %s more draws in all, with each chain %s times as long.",
			show.Thousands(r.MoreDraws), show.Digits(1+float64(r.MoreDraws)/float64(r.Steps), 2))
	}
	return append(slices.Clone(r.Doubts), advice)
}
