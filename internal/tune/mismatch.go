package tune

import (
	"fmt"
	"math"
	"slices"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// mismatchAlpha is the chance, at most, that a density which belongs to its draws is refused.
const mismatchAlpha = 0.001

// A balance is one test that a density belongs to the draws.
//
// If it does, a Metropolis step from a draw is reversible, so every move is as likely as its reverse.
// Any quantity that changes sign when a move is reversed then has a mean of zero. Lemma 3 is the case
// of the direction of the density: EAR is twice the chance of an uphill proposal, plus that of a tie.
// That finds a density that is too wide or too narrow, or has the wrong shape. It is weak against a
// shift, which is what a missing Jacobian makes. So each coordinate's drift and spread are tested too.
type balance struct {
	positive, negative string // what accepted moves do if the mean has that sign
	terms              []float64
}

// mismatch says how the density fails to belong to the draws, or is empty if it seems to belong.
func (t *trial) mismatch(alpha float64) string {
	for _, logRatios := range t.logRatios {
		if slices.Contains(logRatios, math.Inf(1)) {
			return "The log density is +inf near the draws. Check its sign: it must not be minus the log density."
		}
	}
	p, symptom := t.worstBalance(1)
	if p >= alpha {
		return ""
	}
	return "Metropolis steps with this density would lead away from the draws: they " + symptom + ". " + t.wrongMultiple() + t.likelyCauses()
}

// wrongMultiple names the common mistake that best explains a mismatch, if one explains it well.
func (t *trial) wrongMultiple() (text string) {
	best := 0.01
	for _, mistake := range []struct {
		multiple float64
		text     string
	}{
		{-1, "It fits with its sign changed, so it seems to be minus the log density. "},
		{-0.5, "It fits when multiplied by -1/2, so it seems to be a deviance or a chi-square. "},
		{0.5, "It fits when halved, so a factor of 1/2 seems to be missing. "},
		{2, "It fits when doubled, so a factor of 2 seems to be missing. "},
	} {
		if p, _ := t.worstBalance(mistake.multiple); p > best {
			best, text = p, mistake.text
		}
	}
	return text
}

func (p *pilot) likelyCauses() string {
	return fmt.Sprintf("Check that it takes the columns in this order: %s. Check that it uses the same data, prior and "+
		"transformations as the sampler, with their Jacobians, and keeps all its digits. Draws that have not converged fail too.",
		p.listNames(allColumns(p.dim())))
}

// worstBalance tests a multiple of the log density. It returns the lowest p-value times the number of
// tests (Bonferroni), and what that test saw.
func (t *trial) worstBalance(multiple float64) (p float64, symptom string) {
	balances := t.balances(multiple)
	p = math.Inf(1)
	for _, b := range balances {
		if z, own := t.batches.pValue(b.terms); own < p {
			p, symptom = own, b.positive
			if z < 0 {
				symptom = b.negative
			}
			symptom += " (z = " + show.Z(math.Abs(z)) + ")"
		}
	}
	return p * float64(len(balances)), symptom
}

// balances returns Lemma 3's test, then each coordinate's drift and spread. A jump's term is summed over
// the scales. To bound the memory, consecutive jumps share a term.
func (t *trial) balances(multiple float64) []balance {
	terms := min(t.jumps, 2000)
	all := []balance{{"go downhill more often than uphill", "go uphill more often than downhill", make([]float64, terms)}}
	for j := range t.dim() {
		all = append(all,
			balance{"raise " + t.name(j), "lower " + t.name(j), make([]float64, terms)},
			balance{"widen the spread of " + t.name(j), "narrow the spread of " + t.name(j), make([]float64, terms)})
	}
	logRatio := func(k, jump int) float64 {
		if math.IsInf(t.logRatios[k][jump], -1) { // outside the support, whatever the multiple
			return math.Inf(-1)
		}
		return multiple * t.logRatios[k][jump]
	}
	rates, scales := make([]float64, len(t.positions)), make([]float64, len(t.positions))
	accepted := make([]float64, t.jumps)
	for k, position := range t.positions {
		for jump := range accepted {
			accepted[jump] = acceptance(logRatio(k, jump))
		}
		rates[k], _ = stats.Mean(accepted) // it fails only on no jumps
		scales[k] = scaleGrid{t.dim()}.scale(float64(position))
	}

	stream := t.stream()
	for jump := range t.jumps {
		from, term := stream.next(), spread(jump, t.jumps, terms)
		for k, scale := range scales {
			probability := acceptance(logRatio(k, jump))
			// Jumps that are nearly always accepted say little, and would add as much noise as the rest.
			weight := max(1-rates[k], 0.05)
			all[0].terms[term] -= weight * probability * sign(logRatio(k, jump))
			for j, x := range from {
				step, offset := scale*stream.jump[j], x-t.ellipse.mean[j]
				// Proposed steps have a mean of zero, so subtracting the rate removes only noise.
				all[1+2*j].terms[term] += (probability - rates[k]) * step
				all[2+2*j].terms[term] += weight * probability * sign(math.Abs(offset+step)-math.Abs(offset))
			}
		}
	}
	return all
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
