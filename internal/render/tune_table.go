package render

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/tune"
)

// Table implements [Printable]. For a sampler it writes a script: the setting, with all else as comments.
func (t Tuning) Table(w io.Writer) {
	page := tunePage{w, t.sampler.comment()}
	t.writeAdvice(page)
	if t.Setting != "" {
		fmt.Fprint(w, "\n", t.Setting)
	}
	if t.report.Advice != nil {
		fmt.Fprintln(w)
		t.writeScales(page)
	}
	fmt.Fprintln(w)
	t.writeDraws(page)
}

// A tunePage starts every line with a margin.
type tunePage struct {
	w      io.Writer
	margin string
}

func (p tunePage) lines(text string) {
	for line := range strings.Lines(text) {
		fmt.Fprint(p.w, p.margin, line)
	}
}

func (p tunePage) paragraph(prefix, format string, args ...any) {
	var text strings.Builder
	Wrap(&text, p.margin+prefix, fmt.Sprintf(format, args...))
	for line := range strings.Lines(text.String()) {
		fmt.Fprint(p.w, p.margin, line[len(p.margin):])
	}
}

func (p tunePage) table(align string, rows [][]string) {
	var text strings.Builder
	Columns(&text, align, rows)
	p.lines(text.String())
}

func (t Tuning) writeAdvice(p tunePage) {
	a := t.report.Advice
	switch t.Outcome {
	case tune.WrongDensity:
		p.paragraph("", "No advice: the density does not belong to these draws.")
		p.paragraph("", "%s", t.Reason)
		return
	case tune.PoorDraws:
		t.writeRescaling(p, "Multiply your random walk's")
		p.paragraph("No covariance yet: ", "%s", t.Reason)
		return
	}
	p.paragraph("", "Use Gaussian jumps with %s times the covariance of the draws. %s", show.Digits(a.Scale*a.Scale, 3), t.whereToFindIt())
	p.paragraph("", "Expect an acceptance rate of %s. Any from %s to %s keeps 95%% of the best efficiency.",
		show.Digits(a.EAR.Value, 2), show.Digits(a.EARRange[0], 2), show.Digits(a.EARRange[1], 2))
	t.writeRescaling(p, "Or, if a random walk made the draws, multiply its")
	switch {
	case t.Basis == tune.Measured:
		p.paragraph("", "This was measured on your density, at %s.", show.Plural(t.Evaluations, "point"))
	case len(t.report.Signs) > 0:
		p.paragraph("", "This assumes that the posterior is an ellipse, and it seems not to be. Measure with --logpdf.")
	default:
		p.paragraph("", "This assumes that the posterior is an ellipse. To measure on the real one, give --logpdf.")
	}
	for _, warning := range t.Warnings {
		p.paragraph("Warning: ", "%s", warning)
	}
}

func (t Tuning) whereToFindIt() string {
	if t.sampler != "" {
		return "The setting is below."
	}
	return "--for or --save-cov writes it."
}

func (t Tuning) writeRescaling(p tunePage, opening string) {
	s := t.report.Rescaling
	if s == nil {
		return
	}
	factor := show.Digits(s.Factor, 2)
	switch s.Bound {
	case tune.Upper:
		factor += " or less"
	case tune.Lower:
		factor += " or more"
	}
	p.paragraph("", "%s standard deviations (not variances) by %s.", opening, factor)
	if t.Outcome != tune.Advised {
		p.paragraph("", "That takes the acceptance rate from %s towards %s.",
			show.Digits(s.ObservedEAR.Value, 2), show.Digits(s.TargetEAR, 2))
	}
	switch {
	case s.Bound != "":
		p.paragraph("", "The factor is only a bound, since the chain made %s and an estimate needs %d.", show.Plural(s.Moves, "move"), tune.FewMoves)
	case s.Caveat != "":
		p.paragraph("", "%s", s.Caveat)
	case s.IsRough():
		p.paragraph("", "The chain is short, so the right factor may be anywhere from %s to %s.",
			show.Digits(s.Interval[0], 2), show.Digits(s.Interval[1], 2))
	}
}

func (t Tuning) writeScales(p tunePage) {
	a := t.report.Advice
	rows := [][]string{{"", "scale", "acceptance rate", "ESJD", "of the best"}}
	add := func(name string, point tune.Point, kept string) {
		if math.IsNaN(point.Scale) {
			rows = append(rows, []string{name, "-", "-", "-", "not reached"})
			return
		}
		rows = append(rows, []string{
			name, show.Digits(point.Scale, 3),
			show.PlusMinus(point.EAR.Value, point.EAR.SE), show.PlusMinus(point.ESJD.Value, point.ESJD.SE), kept,
		})
	}
	percent := func(e tune.Estimate) string { return fmt.Sprintf("%.1f%% ± %.1f", 100*e.Value, 100*e.SE) }
	add("best", a.Point, "100%")
	add("scale 2.38/√d", a.UsualScale.Point, percent(a.UsualScale.Kept))
	add("rate 0.234", a.UsualRate.Point, percent(a.UsualRate.Kept))
	p.table("lrlll", rows)
	errors := "± is one standard error."
	if t.Basis == tune.Ellipse {
		errors = "± is one standard error, if the ellipse holds."
	}
	p.paragraph("  ", "The scale is the jump's standard deviation, in units of the posterior's. Efficiency is ESJD, "+
		"the mean squared move per step in those units. Scales from %s to %s keep 95%% of the best. %s", show.Digits(a.ScaleRange[0], 3), show.Digits(a.ScaleRange[1], 3), errors)
}

func (t Tuning) writeDraws(p tunePage) {
	const mostRows = 12
	coordinates := slices.Clone(t.report.Coordinates)
	if len(coordinates) > mostRows {
		slices.SortStableFunc(coordinates, func(a, b tune.Coordinate) int { return cmp.Compare(a.ESS, b.ESS) })
		coordinates = coordinates[:mostRows]
	}
	rows, chains := 0, 0
	for _, file := range t.files {
		rows, chains = rows+file.Rows, chains+file.Chains
	}
	p.paragraph("", "The draws: %s, %s, d = %d.", show.Plural(rows, "row"), show.Plural(chains, "chain"), len(t.Names))
	table := [][]string{{"", "mean", "sd", "R-hat", "bulk ESS"}}
	for _, c := range coordinates {
		ess := "-"
		if !math.IsNaN(c.ESS) {
			ess = show.Thousands(int(c.ESS))
		}
		table = append(table, []string{strings.Join(words(input.Clip(c.Name)), " "), show.Within(c.Mean, c.SD), show.Digits(c.SD, 2), show.Digits(c.RHat, 3), ess})
	}
	p.table("lrrrr", table)
	if hidden := len(t.Names) - len(coordinates); hidden > 0 {
		p.paragraph("  ", "and %d more, with higher ESS", hidden)
	}
	p.paragraph("  ", "Each is taken to be a parameter. Leave out derived quantities by listing the rest in --columns.")
	if ignored := t.files[0].Ignored; len(ignored) > 0 {
		p.paragraph("  Not used: ", "%s", listNames(ignored))
	}
	if s := t.report.Rescaling; s != nil {
		p.paragraph("  ", "They move at %s of %s, a rate of %s. The factor assumes that they are every step of a random walk "+
			"Metropolis chain, with no thinning.", show.Thousands(s.Moves), show.Plural(s.Steps, "step"), show.Digits(s.ObservedEAR.Value, 3))
	}
	for _, note := range t.Notes {
		p.paragraph("  ", "%s", note)
	}
}
