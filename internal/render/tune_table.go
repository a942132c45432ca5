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
	if t.report.HasFactorsByCoordinate() {
		fmt.Fprintln(w)
		t.writeUpdates(page)
	}
	// Cautious advice distrusts the curve on which these figures would rest.
	if a := t.report.Advice; a != nil && !a.IsCautious {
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

func (t Tuning) writeScales(p tunePage) {
	a := t.report.Advice
	steps := tune.RunLength(len(t.Names))
	heading, unit, meaning := "ESJD", 1.0, "ESJD, the mean squared move per step in those units"
	if a.By == tune.ByESS {
		heading, unit = "ESS", float64(steps)
		meaning = fmt.Sprintf("the slowest coordinate's effective sample size (ESS) in %s, which errs high", show.Plural(steps, "step"))
	}
	rows := [][]string{{"", "scale", "acceptance rate", heading, "of the best"}}
	add := func(name string, point tune.Point, kept string) {
		if math.IsNaN(point.Scale) {
			rows = append(rows, []string{name, "-", "-", "-", "not reached"})
			return
		}
		efficiency := a.By.Of(point)
		rows = append(rows, []string{
			name, show.Digits(point.Scale, 3),
			show.PlusMinus(point.EAR.Value, point.EAR.SE), show.PlusMinus(unit*efficiency.Value, unit*efficiency.SE), kept,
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
	p.paragraph("  ", "The scale is the jump's standard deviation, in units of the posterior's. Efficiency is %s. "+
		"Scales from %s to %s keep 95%% of the best. %s", meaning, show.Digits(a.ScaleRange[0], 3), show.Digits(a.ScaleRange[1], 3), errors)
	const visibly = 1.01
	beatsTheBest := func(rule tune.Rule) bool { return a.By.Of(rule.Point).Value > visibly*a.By.Of(a.Point).Value }
	if beatsTheBest(a.UsualScale) || beatsTheBest(a.UsualRate) {
		p.paragraph("  ", "A rule can come out a little higher, since the best allows for the estimate's noise and for its bias towards short jumps.")
	}
}

// writeUpdates lists every coordinate of a sampler that moves them in turn.
func (t Tuning) writeUpdates(p tunePage) {
	rows := [][]string{{"", "acceptance rate", "aim", "factor"}}
	for _, c := range t.report.Coordinates {
		aim, factor := "-", "-"
		if !math.IsNaN(c.Update.Factor) {
			aim, factor = show.Digits(c.Update.TargetEAR, 2), show.Digits(c.Update.Factor, 2)
		}
		rows = append(rows, []string{shownName(c.Name), show.Digits(c.Update.ObservedEAR, 3), aim, factor})
	}
	p.table("lrrr", rows)
}

func shownName(name string) string { return strings.Join(words(input.Clip(name)), " ") }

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
		table = append(table, []string{shownName(c.Name), show.Within(c.Mean, c.SD), show.Digits(c.SD, 2), show.Digits(c.RHat, 3), ess})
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
		p.paragraph("  ", "They move at %s of %s, a rate of %s. The advice assumes that they are every step of a random walk "+
			"Metropolis chain, with no thinning.", show.Thousands(s.Moves), show.Plural(s.Steps, "step"), show.Digits(s.ObservedEAR.Value, 3))
	}
	for _, note := range t.Notes {
		p.paragraph("  ", "%s", note)
	}
}
