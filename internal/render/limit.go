package render

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// Limits is the result of the limit command.
type Limits struct {
	Format int         `json:"format"`
	Cells  []LimitCell `json:"cells"`
}

// A LimitCell is the optimum as d → ∞. With a dimension, its Scale is the asymptotically optimal one.
// Its Reason names the result that applies, or says why there is no optimum.
type LimitCell struct {
	Cell
	Mu           Number        `json:"mu"`
	ScaledESJD   Number        `json:"scaled_esjd"`
	Eccentricity *Number       `json:"eccentricity,omitzero"`
	Regime       theory.Regime `json:"regime,omitzero"`
}

// NewLimitCell adds a limit to a cell that names its laws and axes.
func NewLimitCell(named Cell, l *theory.Limit) LimitCell {
	c := LimitCell{Cell: named, Mu: Number(l.Mu), ScaledESJD: Number(l.ScaledESJD), Regime: l.Regime}
	c.EAR = exactly(l.EAR)
	reasons := []string{explainRadii(l), explainRegime(l)}
	if named.Axes != "" {
		c.Eccentricity = Ptr(l.Eccentricity)
		reasons = append(reasons, explainEllipse(l.Eccentricity))
	}
	c.Reason = strings.Join(strings.Fields(strings.Join(reasons, " ")), " ")
	return c
}

// NoLimitCell gives the cell of a limit that has no finite maximum.
func NoLimitCell(named Cell, reason string) LimitCell {
	nan := math.NaN()
	named.EAR, named.Reason = exactly(nan), reason+"."
	return LimitCell{Cell: named, Mu: Number(nan), ScaledESJD: Number(nan)}
}

func explainRadii(l *theory.Limit) string {
	switch {
	case !l.ProposalShell:
		return "The proposal's radius does not concentrate, so Theorem 3 applies and 0.234 is no bound."
	case l.Regime != theory.NoMixture || l.Eccentricity > 0:
		return ""
	case l.TargetShell:
		return "The target's mass concentrates on a thin shell, so the optimal EAR tends to 0.234 (Theorem 4)."
	}
	return "The target's radius does not concentrate, so the optimal EAR stays below 0.234 (Theorem 4)."
}

func explainRegime(l *theory.Limit) string {
	switch l.Regime {
	case theory.WideLasts:
		return fmt.Sprintf("The wide component keeps a weight of %s. On the narrow component's scale the limit of ESJD "+
			"rises for ever and has no optimum. The optima follow the wide component, so mu is on its scale and "+
			"EAR is its own times that weight (section 3.2).", show.Short(l.WideWeight, 6))
	case theory.WideWins:
		return "The wide component's weight vanishes but stays above 1/d², so its peak is the higher. That peak drifts out " +
			"of the limit of ESJD, whose optimum is the narrow component's (EAR 0.234) and is not the limit of the optima. The optima " +
			"follow the wide component, so mu is on its scale and EAR tends to 0 (section 3.2)."
	case theory.NarrowWins:
		return "The wide component's weight falls to 1/d² or below, so its peak is no higher than the narrow " +
			"component's. The optimum of the limit is the limit of the optima (section 3.2)."
	}
	return ""
}

func explainEllipse(eccentricity float64) string {
	switch {
	case math.IsNaN(eccentricity):
		return "A list or a matrix fixes d, so condition (23) of Theorem 5 is assumed; simulate optimum gives its " +
			"ratio and the exact optimum."
	case eccentricity == 0:
		return "The axes meet condition (23), so they change only the scale (Theorem 5)."
	}
	return fmt.Sprintf("The axes break condition (23): its ratio tends to %s, not 0. The shortest axes keep a jump's "+
		"length random, so Theorem 3 applies in place of Theorem 5.", show.Short(eccentricity, 4))
}

// Table gives each limit with its reason, then its scale in each dimension.
func (l Limits) Table(w io.Writer) {
	sections(w, l.Cells, func(cells []LimitCell) {
		first := cells[0]
		if !math.IsNaN(float64(first.Mu)) {
			fmt.Fprintf(w, "  as d → ∞: EAR %s at mu %s, with scaled ESJD %s\n",
				show.Digits(first.EAR.Exact.Float(), 5), show.Digits(float64(first.Mu), 5), show.Digits(float64(first.ScaledESJD), 5))
		}
		Wrap(w, "  ", first.Reason)
		if first.Scale == nil {
			return
		}
		rows := [][]string{{"d", "asymptotically optimal scale"}}
		for _, c := range cells {
			rows = append(rows, []string{Count(c.Dim), show.Digits(c.Scale.Float(), 5)})
		}
		Columns(w, "rl", rows)
	})
}

// Records implements [Printable].
func (l Limits) Records() [][]string {
	records := [][]string{append(cellHeader(), "mu", "ear_exact", "scaled_esjd", "eccentricity", "regime", "reason")}
	for _, c := range l.Cells {
		records = append(records, append(c.cellFields(),
			c.Mu.Field(), c.EAR.Exact.Field(), c.ScaledESJD.Field(), c.Eccentricity.Field(), string(c.Regime), c.Reason))
	}
	return records
}
