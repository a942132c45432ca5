package tune

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	size               float64 // the sum that the terms would have if every move went the same way
}

func (b *balance) add(term int, x float64) {
	b.terms[term] += x
	b.size += math.Abs(x)
}

// checkDensity returns a wrongDensity, unless the density seems to belong to the draws.
func (t *trial) checkDensity(alpha float64) error {
	for _, logRatios := range t.logRatios {
		if slices.Contains(logRatios, math.Inf(1)) {
			return wrongDensity("The log density is +inf near the draws. Check its sign: it must not be minus the log density.")
		}
	}
	balances := t.balances(1)
	p, symptom := t.worst(balances, 0)
	if p >= alpha {
		return nil
	}
	text := "Metropolis steps with this density would lead away from the draws: they " + symptom + ". "
	if beyondNoise, _ := t.worst(balances, t.allowance()); beyondNoise >= alpha {
		t.doubt = text + "The noise may not be normal, or may vary from place to place, and then the figures are rough. " +
			"Or the density may be a little wrong."
		return nil
	}
	return wrongDensity(text + t.wrongMultiple() + t.likelyCauses())
}

// allowance is the share of the moves by which a balance may be off because the noise is not as it is taken to be.
func (t *trial) allowance() float64 {
	const perVariance, most = 0.2, 0.3
	return min(perVariance*t.noise.Value*t.noise.Value, most)
}

// wrongMultiple names the common mistake that best explains a mismatch, if one explains it well.
func (t *trial) wrongMultiple() (text string) {
	const leastP = 0.01
	best := leastP
	for _, mistake := range []struct {
		multiple float64
		text     string
	}{
		{-1, "It fits with its sign changed, so it seems to be minus the log density. "},
		{-0.5, "It fits when multiplied by -1/2, so it seems to be a deviance or a chi-square. "},
		{0.5, "It fits when halved, so a factor of 1/2 seems to be missing. "},
		{2, "It fits when doubled, so a factor of 2 seems to be missing. "},
	} {
		if p, _ := t.worst(t.balances(mistake.multiple), 0); p > best {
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

// worst tests that each balance is off by no more than a share of its size. It returns the lowest p-value times
// the number of tests (Bonferroni), and what that test saw.
func (t *trial) worst(balances []balance, allowance float64) (p float64, symptom string) {
	p = math.Inf(1)
	for _, b := range balances {
		allowed, excess := allowance*b.size/float64(len(b.terms)), slices.Clone(b.terms)
		floats.AddConst(-min(max(mean(b.terms), -allowed), allowed), excess)
		z, own := t.batches.pValue(excess)
		if own >= p {
			continue
		}
		p, symptom = own, b.positive
		if z < 0 {
			symptom = b.negative
		}
		symptom += " (z = " + show.Z(math.Abs(z)) + ")"
	}
	return p * float64(len(balances)), symptom
}

// balances tests a multiple of the log density. It returns Lemma 3's test, then each coordinate's drift and spread.
// A jump's term is summed over the scales. To bound the memory, consecutive jumps share a term.
func (t *trial) balances(multiple float64) []balance {
	const mostTerms, leastWeight = 2000, 0.05
	terms := min(t.jumps, mostTerms)
	newBalance := func(positive, negative string) balance { return balance{positive, negative, make([]float64, terms), 0} }
	all := []balance{newBalance("go downhill more often than uphill", "go uphill more often than downhill")}
	for _, name := range t.names() {
		all = append(all, newBalance("raise "+name, "lower "+name), newBalance("widen the spread of "+name, "narrow the spread of "+name))
	}
	logRatios, accepted := make([]float64, t.jumps), make([]float64, t.jumps)
	for k := range t.positions {
		for jump, logRatio := range t.logRatios[k] {
			logRatios[jump] = t.multiplied(logRatio, multiple)
			accepted[jump] = acceptance(logRatios[jump])
		}
		rate, scale := mean(accepted), t.scale(k)
		// Jumps that are nearly always accepted say little, and would add as much noise as the rest.
		weight := max(1-rate, leastWeight)
		for jump, probability := range accepted {
			term, steps := spread(jump, t.jumps, terms), t.jump(jump)
			all[0].add(term, -weight*probability*sign(logRatios[jump]))
			for j, x := range t.from(jump) {
				step, offset := scale*steps[j], x-t.ellipse.mean[j]
				all[1+2*j].add(term, probability*step)
				all[1+2*j].terms[term] -= rate * step // proposed steps have a mean of zero, so this removes only noise
				all[2+2*j].add(term, weight*probability*sign(math.Abs(offset+step)-math.Abs(offset)))
			}
		}
	}
	return all
}

// multiplied returns the log ratio that a multiple of the log density would have given. Its noise is multiplied too.
func (t *trial) multiplied(logRatio, multiple float64) float64 {
	if math.IsInf(logRatio, -1) { // outside the support, whatever the multiple
		return logRatio
	}
	return multiple * (logRatio + (1-multiple)*t.luckOfAState())
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
