package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// Table implements [Printable].
func (a Audit) Table(w io.Writer) {
	a.writeSources(w)
	fmt.Fprintln(w)
	Wrap(w, "", a.Heading())
	if !a.AnySampler {
		cell := a.Cells[0].Cell
		cell.Reason = "" // it goes under the verdict
		comparedRows(w, []Cell{cell})
	}
	fmt.Fprintln(w)
	a.writeTests(w)
	a.writeMixing(w)
	a.writeVerdict(w)
}

func (a AuditWords) writeVerdict(w io.Writer) {
	fmt.Fprintln(w)
	WriteVerdict(w, a.report.Verdict, a.Summary())
	for _, finding := range a.Findings() {
		Wrap(w, "  * ", finding)
	}
}

func (a Audit) writeSources(w io.Writer) {
	if a.Sampler != "" {
		Wrap(w, "", fmt.Sprintf("%s: given %s from the target", input.Clip(a.Sampler), show.Plural(a.report.Chains, "exact draw")))
	}
	for files := a.Files; len(files) > 0; {
		f, alike := files[0], 1
		for alike < len(files) && f.isReadLike(files[alike]) {
			alike++
		}
		writeFileSizes(w, files[:alike])
		files = files[alike:]
		Wrap(w, "  coordinates: ", listNames(f.Columns))
		if f.WeightsColumn != "" {
			Wrap(w, "  weights:     ", input.Clip(f.WeightsColumn))
		}
		if len(f.Ignored) > 0 {
			Wrap(w, "  left out:    ", listNames(f.Ignored))
		}
		for _, note := range f.Notes {
			Wrap(w, "  note:        ", note)
		}
	}
}

func (f auditFile) isReadLike(other auditFile) bool {
	return slices.Equal(f.Columns, other.Columns) && slices.Equal(f.Ignored, other.Ignored) && slices.Equal(f.Notes, other.Notes)
}

// writeFileSizes gives each file a line, or sums up many in one.
func writeFileSizes(w io.Writer, files []auditFile) {
	const mostLines = 8
	if len(files) > mostLines {
		sum := auditFile{Name: show.Plural(len(files), "file"), ChainColumn: files[0].ChainColumn}
		for _, f := range files {
			sum.Rows, sum.Chains = sum.Rows+f.Rows, sum.Chains+f.Chains
		}
		files = []auditFile{sum}
	}
	for _, f := range files {
		line := fmt.Sprintf("%s: %s, %s", input.Clip(f.Name), show.Plural(f.Rows, "row"), show.Plural(f.Chains, "chain"))
		if f.ChainColumn != "" {
			line += " by " + f.ChainColumn
		}
		Wrap(w, "", line)
	}
}

// listNames shows the ends of a long list, since a stray column is most often there.
func listNames(names []string) string {
	const end = 6
	if len(names) > 2*end {
		names = slices.Concat(names[:end], []string{"…"}, names[len(names)-end:])
	}
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = input.Clip(name)
	}
	return strings.Join(shown, ", ")
}

func writeTopic(w io.Writer, topic string, items ...string) {
	const joiner = "\x00" // keeps an item on one line
	for i, item := range items {
		items[i] = strings.ReplaceAll(item, " ", joiner)
	}
	var text strings.Builder
	Wrap(&text, fmt.Sprintf("  %-16s", topic), strings.Join(items, ", "))
	fmt.Fprint(w, strings.ReplaceAll(text.String(), joiner, " "))
}

func (a AuditWords) writeTests(w io.Writer) {
	tests := a.report.Tests
	if len(tests) > 0 {
		fmt.Fprintln(w, "z-scores against a correct sampler, the largest of each kind, with ! on those rejected")
	}
	var scores []string
	for i, t := range tests {
		scores = append(scores, t.Title+" "+show.Z(t.Z))
		if t.Rejected {
			scores[len(scores)-1] += "!"
		}
		if i+1 == len(tests) || tests[i+1].Topic != t.Topic {
			writeTopic(w, string(t.Topic), scores...)
			scores = nil
		}
	}
}

func (a Audit) writeMixing(w io.Writer) {
	c := a.Cells[0]
	if len(c.Coordinates) == 0 {
		return
	}
	fmt.Fprintln(w, "mixing")
	highest, lowest := a.report.Worst()
	writeTopic(w, "R-hat", c.Coordinates[highest].describe(c.RHat, fmt.Sprintf("%.3f at most", c.RHat)))
	writeTopic(w, "bulk ESS", c.Coordinates[lowest].describe(c.ESS, show.Thousands(int(c.ESS))+" at least"))
	if a.report.Uneven {
		Wrap(w, "  ", "The chains differ in length. R-hat and ESS use as much of each as the shortest has.")
	}
}

// describe shows the text of a figure for which this coordinate is the worst, or why there is none.
func (c coordinate) describe(figure Number, text string) string {
	switch {
	case c.Stuck:
		return "none: " + input.Clip(c.Name) + " is stuck"
	case math.IsNaN(float64(figure)) || math.IsInf(float64(figure), 0):
		return "none: too few distinct draws"
	}
	return text + ", for " + input.Clip(c.Name)
}
