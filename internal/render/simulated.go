package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

// simulated is what chains alone showed of an optimum: the highest peak, whose numbers are absent if
// they found none, and any others that come near its height.
type simulated struct {
	Finding experiment.Finding `json:"finding"`
	peakFields
	KeptAt234  Quantity        `json:"kept_at_234,omitzero"` // where there are no exact values
	KeptByESJD Quantity        `json:"kept_by_esjd,omitzero"`
	Rivals     []peakFields    `json:"rivals,omitzero"`
	Verdict    compare.Verdict `json:"verdict"`
	Reason     string          `json:"reason,omitzero"`
}

// peakFields are those of a [compare.Peak].
type peakFields struct {
	Scale  Quantity `json:"scale,omitzero"`
	EAR    Quantity `json:"ear,omitzero"`
	ESJD   Quantity `json:"esjd,omitzero"`
	ESS    Quantity `json:"ess,omitzero"` // the one that was maximised
	Chains int      `json:"chains,omitzero"`
	Steps  int      `json:"steps,omitzero"`
}

func newSimulated(o app.Optimum) *simulated {
	s := &simulated{Finding: o.Simulated.Finding, Verdict: o.Simulated.Verdict, Reason: o.Simulated.Reason}
	for i, p := range o.Simulated.Peaks {
		peak := peakFields{Scale: compared(p.Scale), EAR: compared(p.EAR), ESJD: compared(p.ESJD), Chains: p.Chains, Steps: p.Steps}
		if o.IsESS() {
			peak.ESS = compared(p.ESS)
		}
		if i == 0 {
			s.peakFields = peak
		} else {
			s.Rivals = append(s.Rivals, peak)
		}
	}
	s.KeptAt234, s.KeptByESJD = estimated(o.KeptAt234), estimated(o.KeptByESJD)
	return s
}

// estimated is empty for no estimate.
func estimated(e *experiment.Estimate) Quantity {
	if e == nil {
		return Quantity{}
	}
	return Quantity{Estimate: Ptr(e.Value), SE: Ptr(e.SE)}
}

func (q Quantity) plusMinus(factor float64) string {
	return show.PlusMinus(factor*q.Estimate.Float(), factor*q.SE.Float())
}

// describeHeight gives the highest value that chains found, and what the usual rules keep of it.
func describeHeight(c OptimumCell) string {
	s := c.Simulated
	text := "the best ESJD is " + s.ESJD.plusMinus(1)
	if c.By != "" {
		text = fmt.Sprintf("%s is at best %s a step, %s", measure.Name(c.By), s.ESS.plusMinus(1), measure.Run(c.ESS.Steps))
	}
	if s.KeptByESJD.Estimate != nil {
		text += fmt.Sprintf("; the scale with the highest ESJD keeps (%s)%% of it", s.KeptByESJD.plusMinus(100))
	}
	if s.KeptAt234.Estimate != nil {
		text += fmt.Sprintf(", and tuning to 0.234 keeps (%s)%% of it", s.KeptAt234.plusMinus(100))
	}
	return text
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
		case s.Verdict == compare.Estimated || s.ESS.Estimate != nil:
			Wrap(w, "  * ", fmt.Sprintf("d = %d: %s", c.Dim, describeHeight(c)))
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
	records = appendStates(records, s.Cells)
	if len(s.Cells) == 0 || s.Cells[0].By == "" {
		return records
	}
	records[0] = slices.Concat(records[0], quantityHeader("simulated_ess"), []string{"simulated_kept_by_esjd", "simulated_kept_by_esjd_se"})
	for i, c := range s.Cells {
		found := cmp.Or(c.Simulated, &simulated{})
		records[i+1] = slices.Concat(records[i+1], found.ESS.fields(), []string{found.KeptByESJD.Estimate.Field(), found.KeptByESJD.SE.Field()})
	}
	return records
}
