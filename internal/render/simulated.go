package render

import (
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// Simulated is what chains alone showed of an optimum: the highest peak, whose numbers are absent if
// they found none, and any others that come near its height.
type Simulated struct {
	Finding experiment.Finding `json:"finding"`
	Peak
	Rivals  []Peak          `json:"rivals,omitzero"`
	Verdict compare.Verdict `json:"verdict"`
	Reason  string          `json:"reason,omitzero"`
}

// A Peak is a simulated maximum beside the nearest exact one.
type Peak struct {
	Scale  Quantity `json:"scale,omitzero"`
	EAR    Quantity `json:"ear,omitzero"`
	ESJD   Quantity `json:"esjd,omitzero"`
	Chains int      `json:"chains,omitzero"`
	Steps  int      `json:"steps,omitzero"`
}

// NewSimulated gives an optimum's verdict and evidence.
func NewSimulated(o compare.OptimumOutcome) *Simulated {
	s := &Simulated{Finding: o.Finding, Verdict: o.Verdict, Reason: o.Reason}
	for i, p := range o.Peaks {
		if peak := (Peak{compared(p.Scale), compared(p.EAR), compared(p.ESJD), p.Chains, p.Steps}); i == 0 {
			s.Peak = peak
		} else {
			s.Rivals = append(s.Rivals, peak)
		}
	}
	return s
}

// SimulatedOptima is the result of optimum --simulate.
type SimulatedOptima struct {
	Header
	Cells []OptimumCell `json:"cells"`
}

// NewSimulatedOptima gives each walk's outcome to its global maximum, or to the cell that says it has none.
func NewSimulatedOptima(cells []OptimumCell, outcomes []compare.OptimumOutcome, alpha float64, seed uint64) SimulatedOptima {
	s := SimulatedOptima{NewHeader(compare.Pass, alpha, seed), slices.Clone(cells)}
	for i := range s.Cells {
		if c := &s.Cells[i]; c.Global || c.Reason != "" {
			c.Simulated, c.Verdict, outcomes = NewSimulated(outcomes[0]), outcomes[0].Verdict, outcomes[1:]
			s.Verdict = s.Verdict.Worse(c.Verdict)
		}
	}
	return s
}

// Table gives the exact optima, and then the simulated ones.
func (s SimulatedOptima) Table(w io.Writer) {
	Optima{Cells: s.Cells}.Table(w)
	fmt.Fprint(w, "\nFrom chains alone:\n\n")
	searched := slices.DeleteFunc(slices.Clone(s.Cells), func(c OptimumCell) bool { return c.Simulated == nil })
	sections(w, searched, func(cells []OptimumCell) { simulatedSection(w, cells) })
	fmt.Fprintln(w)
	WriteVerdict(w, s.Verdict, fmt.Sprintf("%s searched (%s)", show.Plural(len(searched), "walk"), s.Settings()))
}

func simulatedSection(w io.Writer, cells []OptimumCell) {
	rows := [][]string{{"d", "scale", "± se", "exact", "z", "EAR", "± se", "exact", "z", "verdict"}}
	row := func(c OptimumCell, p Peak, last string) {
		rows = append(rows, slices.Concat([]string{Count(c.Dim)}, p.Scale.columns(), p.EAR.columns(), []string{last}))
	}
	for _, c := range cells {
		if c.Simulated.Chains > 0 {
			row(c, c.Simulated.Peak, string(c.Verdict))
		}
		for _, rival := range c.Simulated.Rivals {
			row(c, rival, "(a rival peak)")
		}
	}
	if len(rows) > 1 {
		Columns(w, "rrlrrrlrrl", rows)
	}
	for _, c := range cells {
		switch s := c.Simulated; {
		case s.Reason != "":
			Wrap(w, "  * ", fmt.Sprintf("d = %d: %s: %s", c.Dim, s.Verdict, s.Reason))
		case s.Finding == experiment.NoMaximum:
			Wrap(w, "  * ", fmt.Sprintf("d = %d: pass: the chains too found no finite maximum", c.Dim))
		}
	}
}

// Records adds the highest simulated peak to the exact optima.
func (s SimulatedOptima) Records() [][]string {
	records := Optima{Cells: s.Cells}.Records()
	records[0] = slices.Concat(records[0], quantityHeader("simulated_scale"), quantityHeader("simulated_ear"), quantityHeader("simulated_esjd"),
		[]string{"chains", "steps", "finding", "verdict", "verdict_reason", "seed", "stream"})
	for i, c := range s.Cells {
		var found Simulated
		if c.Simulated != nil {
			found = *c.Simulated
		}
		records[i+1] = slices.Concat(records[i+1], found.Scale.fields(), found.EAR.fields(), found.ESJD.fields(), []string{
			Count(found.Chains), Count(found.Steps), string(found.Finding), string(found.Verdict), found.Reason, fmt.Sprint(s.Seed), Count(s.Stream),
		})
	}
	return records
}
