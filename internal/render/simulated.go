package render

import (
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/targets"
)

// simulated is what chains alone showed of an optimum: the highest peak, whose numbers are absent if
// they found none, and any others that come near its height.
type simulated struct {
	Finding experiment.Finding `json:"finding"`
	peakFields
	KeptAt234 Quantity        `json:"kept_at_234,omitzero"` // where there are no exact values
	Rivals    []peakFields    `json:"rivals,omitzero"`
	Verdict   compare.Verdict `json:"verdict"`
	Reason    string          `json:"reason,omitzero"`
}

// peakFields are those of a [compare.Peak].
type peakFields struct {
	Scale  Quantity `json:"scale,omitzero"`
	EAR    Quantity `json:"ear,omitzero"`
	ESJD   Quantity `json:"esjd,omitzero"`
	Chains int      `json:"chains,omitzero"`
	Steps  int      `json:"steps,omitzero"`
}

func newSimulated(o app.Optimum) *simulated {
	s := &simulated{Finding: o.Simulated.Finding, Verdict: o.Simulated.Verdict, Reason: o.Simulated.Reason}
	for i, p := range o.Simulated.Peaks {
		if peak := (peakFields{compared(p.Scale), compared(p.EAR), compared(p.ESJD), p.Chains, p.Steps}); i == 0 {
			s.peakFields = peak
		} else {
			s.Rivals = append(s.Rivals, peak)
		}
	}
	if kept := o.KeptAt234; kept != nil {
		s.KeptAt234 = Quantity{Estimate: Ptr(kept.Value), SE: Ptr(kept.SE)}
	}
	return s
}

// A Search is the result of optimum --simulate.
type Search struct {
	Header
	Cells []OptimumCell `json:"cells"`
}

// NewSearch gives the exact optima, with what the chains found.
func NewSearch(s app.Search) Search { return Search{NewHeader(s.Judgement), NewOptima(s.Optima).Cells} }

// Table gives the exact optima, and then the simulated ones.
func (s Search) Table(w io.Writer) {
	if exact := slices.DeleteFunc(slices.Clone(s.Cells), func(c OptimumCell) bool { return c.Verdict == compare.Estimated }); len(exact) > 0 {
		Optima{Cells: exact}.Table(w)
		fmt.Fprintln(w)
	}
	fmt.Fprint(w, "From chains alone:\n\n")
	searched := slices.DeleteFunc(slices.Clone(s.Cells), func(c OptimumCell) bool { return c.Simulated == nil })
	sections(w, searched, func(cells []OptimumCell) { simulatedSection(w, cells) })
	fmt.Fprintln(w)
	var states []targets.State
	for _, c := range searched {
		states = append(states, c.State)
	}
	WriteVerdict(w, s.Verdict, fmt.Sprintf("%s searched (%s, %s)", show.Plural(len(searched), "walk"), chainKinds(states), s.Settings()))
}

func simulatedSection(w io.Writer, cells []OptimumCell) {
	rows := [][]string{{"d", "scale", "± se", "exact", "z", "EAR", "± se", "exact", "z", "verdict"}}
	row := func(c OptimumCell, p peakFields, last string) {
		rows = append(rows, slices.Concat([]string{Count(c.Dim)}, p.Scale.columns(), p.EAR.columns(), []string{last}))
	}
	for _, c := range cells {
		if c.Simulated.Chains > 0 {
			row(c, c.Simulated.peakFields, string(c.Verdict))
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
		case s.KeptAt234.Estimate != nil:
			Wrap(w, "  * ", fmt.Sprintf("d = %d: the best ESJD is %s, and tuning to 0.234 keeps (%s)%% of it", c.Dim,
				show.PlusMinus(s.ESJD.Estimate.Float(), s.ESJD.SE.Float()), show.PlusMinus(100*s.KeptAt234.Estimate.Float(), 100*s.KeptAt234.SE.Float())))
		case s.Finding == experiment.NoMaximum:
			Wrap(w, "  * ", fmt.Sprintf("d = %d: pass: the chains too found no finite maximum", c.Dim))
		}
	}
}

// Records adds the highest simulated peak to the exact optima.
func (s Search) Records() [][]string {
	records := Optima{Cells: s.Cells}.Records()
	records[0] = slices.Concat(records[0], quantityHeader("simulated_scale"), quantityHeader("simulated_ear"), quantityHeader("simulated_esjd"),
		[]string{"chains", "steps", "finding", "verdict", "verdict_reason", "seed", "stream", "simulated_kept_at_234", "simulated_kept_at_234_se"})
	for i, c := range s.Cells {
		var found simulated
		if c.Simulated != nil {
			found = *c.Simulated
		}
		records[i+1] = slices.Concat(records[i+1], found.Scale.fields(), found.EAR.fields(), found.ESJD.fields(), []string{
			Count(found.Chains), Count(found.Steps), string(found.Finding), string(found.Verdict), found.Reason, fmt.Sprint(s.Seed), Count(s.Stream),
			found.KeptAt234.Estimate.Field(), found.KeptAt234.SE.Field(),
		})
	}
	return appendStates(records, s.Cells)
}
