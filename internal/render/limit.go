package render

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
)

// Limits is the result of the limit command.
type Limits struct {
	Format int         `json:"format"`
	Cells  []limitCell `json:"cells"`
}

// A limitCell is the optimum as d → ∞. With a dimension, its Scale is the asymptotically optimal one.
// Its Reason names the result that applies, or says why there is no optimum.
type limitCell struct {
	Cell
	Mu                Number        `json:"mu"`
	ScaledESJD        Number        `json:"scaled_esjd"`
	Eccentricity      *Number       `json:"eccentricity,omitzero"`
	Regime            theory.Regime `json:"regime,omitzero"`
	FisherInformation *Number       `json:"fisher_information,omitzero"` // of one coordinate of a product
	BestNoise         bool          `json:"best_noise,omitzero"`         // the noise was chosen too
}

// NewLimits gives a cell for each of a family's dimensions, or just one if it has none.
func NewLimits(limits []app.Limit) Limits {
	result := Limits{Format: Version}
	for _, l := range limits {
		if len(l.Walks) == 0 {
			result.Cells = append(result.Cells, newLimitCell(Cell{Target: l.Config.Target, Proposal: l.Config.Proposal, Axes: l.Config.AxesFormula}, l))
		}
		for i, walk := range l.Walks {
			named := WalkCell(walk)
			if l.Limit != nil {
				named.Scale = Ptr(l.Scales[i])
			}
			result.Cells = append(result.Cells, newLimitCell(named, l))
		}
	}
	return result
}

// newLimitCell adds a limit to a cell that names its laws and axes.
func newLimitCell(named Cell, l app.Limit) limitCell {
	named.Noise = l.Config.Noise
	if nan := math.NaN(); l.Limit == nil {
		named.EAR, named.Reason = exactly(nan), strings.ToUpper(l.Reason[:1])+l.Reason[1:]+"."
		return limitCell{Cell: named, Mu: Number(nan), ScaledESJD: Number(nan)}
	}
	c := limitCell{Cell: named, Mu: Number(l.Mu), ScaledESJD: Number(l.ScaledESJD), Regime: l.Regime, BestNoise: l.BestNoise}
	c.EAR = exactly(l.EAR)
	if l.Regime == theory.FiniteInformation {
		c.FisherInformation = Ptr(l.FisherInformation)
	}
	reasons := []string{explainRadii(l.Limit), explainRegime(l)}
	if named.Axes != "" {
		c.Eccentricity = Ptr(l.Eccentricity)
		reasons = append(reasons, explainEllipse(l.Eccentricity))
	}
	if c.Noise > 0 { // those results are for an exact density
		reasons = []string{explainNoisyLimit(l), outOfReach(c.Noise)}
	}
	c.Reason = strings.Join(strings.Fields(strings.Join(reasons, " ")), " ")
	return c
}

func isOfProduct(r theory.Regime) bool {
	return r == theory.FiniteInformation || r == theory.JumpsToZero
}

func explainRadii(l *theory.Limit) string {
	switch {
	case isOfProduct(l.Regime):
		return ""
	case !l.ProposalShell:
		return "The length of a jump stays random however high the dimension, so 0.234 does not apply (Theorem 3)."
	case l.Regime != theory.NoMixture || l.Eccentricity > 0:
		return ""
	case l.TargetShell:
		return "The target's mass concentrates on a thin shell, so the rule of 0.234 holds (Theorem 4)."
	}
	return "The target's radius does not concentrate, so the optimal EAR stays below 0.234 (Theorem 4)."
}

// creditProduct names the classical result only for a walk that meets its conditions.
func creditProduct(l app.Limit) string {
	if l.Smooth && l.Config.Proposal == "gaussian" {
		return "Roberts, Gelman and Gilks (1997) prove this for smooth, positive densities."
	}
	return "That is the limit of EAR and ESJD at stationarity, where the log density ratio tends to a normal law. " +
		"The classical proof does not cover this case: it needs Gaussian jumps, and a positive density whose log has a bounded curvature."
}

func explainNoisyLimit(l app.Limit) string {
	if l.Regime == theory.JumpsToZero {
		return "Each coordinate's density jumps to zero at an edge, so the best scale falls as 1/d. Noise leaves that scale alone, and only lowers EAR."
	}
	text := "Noise of standard deviation σ adds an independent N(−σ², 2σ²) to the log density ratio, so the rule of 0.234 does not apply."
	likeGaussian := l.Regime == theory.FiniteInformation || l.TargetShell && l.Regime == theory.NoMixture
	if likeGaussian && l.ProposalShell && !(l.Eccentricity > 0) {
		text += " The limit is that of Sherlock, Thiery, Roberts and Rosenthal (2015)."
	}
	return text
}

func explainRegime(l app.Limit) string {
	switch l.Regime {
	case theory.FiniteInformation:
		return fmt.Sprintf("Each coordinate's density has a finite Fisher information, of %s, so the best scale falls as 1/√d "+
			"and the rule of 0.234 holds. %s", show.Short(l.FisherInformation, 5), creditProduct(l))
	case theory.JumpsToZero:
		return "Each coordinate's density jumps to zero at an edge, so the best scale falls as 1/d and its EAR tends to " +
			"e⁻², not to 0.234 (Neal, Roberts and Yuen 2012). If the density is tiny at that edge, d must be huge before " +
			"the limit is a guide to the scale; simulate optimum is exact in any dimension."
	case theory.WideLasts:
		return fmt.Sprintf("The wide component keeps a weight of %s. The best scale suits that component, so R is its radius, "+
			"and EAR is 0.234 times that weight (section 3.2).", show.Short(l.WideWeight, 6))
	case theory.WideWins:
		return "The wide component's weight vanishes but stays above 1/d², so its peak of ESJD is the higher. The best scale " +
			"suits that component, so R is its radius. The chain then hardly moves elsewhere, and EAR tends to 0 (section 3.2)."
	case theory.NarrowWins:
		return "The wide component's weight falls to 1/d² or below, so its peak of ESJD is no higher than the narrow " +
			"component's. The best scale suits the narrow one (section 3.2)."
	}
	return ""
}

func explainEllipse(eccentricity float64) string {
	switch {
	case math.IsNaN(eccentricity):
		return "A list or a matrix fixes d, so this assumes that no one axis dominates a jump (Theorem 5); " +
			"simulate optimum needs no such assumption."
	case eccentricity == 0:
		return "No one axis dominates a jump, so the axes change only the scale (Theorem 5)."
	}
	return fmt.Sprintf("The narrowest axis takes %s of a jump's squared length however high the dimension. That keeps the "+
		"length random, so 0.234 does not apply (Theorems 3 and 5).", percent(eccentricity))
}

// Table gives each limit with its reason, then its scale in each dimension.
func (l Limits) Table(w io.Writer) {
	sections(w, l.Cells, func(cells []limitCell) {
		first := cells[0]
		if !math.IsNaN(float64(first.Mu)) {
			Wrap(w, "  ", fmt.Sprintf("As d → ∞, the optimal acceptance rate (EAR) tends to %s.", show.Digits(first.EAR.Exact.Float(), 5)))
		}
		if !math.IsNaN(float64(first.Mu)) && !isOfProduct(first.Regime) {
			Wrap(w, "  ", fmt.Sprintf("The best jump is then %s × R/√d long, where R is the target's typical radius, and ESJD is %s × R²/d.",
				show.Digits(2*float64(first.Mu), 5), show.Digits(4*float64(first.ScaledESJD), 5)))
		}
		Wrap(w, "  ", first.Reason)
		if first.BestNoise {
			Wrap(w, "  ", fmt.Sprintf("The best noise for its cost is σ = %s, or σ² = %s. %s In the dimensions that people use, less noise is "+
				"better: see simulate optimum --by ess --noise optimal.", show.Digits(first.Noise, 4), show.Digits(first.Noise*first.Noise, 4), particlesAdvice))
		}
		if first.Scale == nil {
			return
		}
		rows := [][]string{{"d", "the scale that this gives"}}
		for _, c := range cells {
			rows = append(rows, []string{Count(c.Dim), show.Digits(c.Scale.Float(), 5)})
		}
		Columns(w, "rl", rows)
	})
}

// Records implements [Printable].
func (l Limits) Records() [][]string {
	records := [][]string{append(cellHeader(), "mu", "ear_exact", "scaled_esjd", "eccentricity", "regime", "reason", "fisher_information")}
	for _, c := range l.Cells {
		records = append(records, append(c.cellFields(),
			c.Mu.Field(), c.EAR.Exact.Field(), c.ScaledESJD.Field(), c.Eccentricity.Field(), string(c.Regime), c.Reason, c.FisherInformation.Field()))
	}
	return appendNoises(records, l.Cells)
}
