package tune

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
)

// maxRHat is the R-hat beyond which chains disagree.
const maxRHat = 1.1

// neededESS is the effective sample size that a covariance needs. With n independent draws, the
// variance in the worst direction comes out as (1 − √(d/n))² of the truth, which is 0.3 at n = 5d.
func neededESS(dim int) float64 { return float64(max(100, 5*dim)) }

// mixing diagnoses a quantity that has a value for each row.
func (s sample) mixing(values []float64) diagnose.Mixing {
	chains := s.chains
	// Mix cuts every chain to the shortest. Where that would lose most draws, they go in as one chain.
	shortest := slices.MinFunc(chains, func(a, b rowRange) int { return a.len() - b.len() }).len()
	if shortest < diagnose.MinDraws || 2*shortest*len(chains) < s.len() {
		chains = []rowRange{{0, s.len()}}
	}
	traces := make([]diagnose.Trace, len(chains))
	for i, chain := range chains {
		var starts []int32
		own := values[chain.from:chain.to]
		for row, value := range own {
			if row == 0 || value != own[row-1] {
				starts = append(starts, int32(row))
			}
		}
		traces[i] = diagnose.Trace{Len: len(own), Starts: starts, Value: func(run int) float64 { return own[starts[run]] }}
	}
	return diagnose.Mix(traces)
}

func byESS(a, b Coordinate) int { return cmp.Compare(a.ESS, b.ESS) }

// slowest returns the coordinate with the lowest ESS, or one that has none.
func (p *pilot) slowest() Coordinate { return slices.MinFunc(p.coordinates, byESS) }

// shortcoming says why the draws give no covariance and what to do next. It is empty if they give one.
// moves is nil unless the chains are every step of a Metropolis sampler.
func (p *pilot) shortcoming(moves *moveRecord) string {
	hasRate := moves != nil
	slowest, fastest, needed := p.slowest(), slices.MaxFunc(p.coordinates, byESS), neededESS(p.dim())
	worst := slices.MaxFunc(p.coordinates, func(a, b Coordinate) int { return cmp.Compare(a.RHat, b.RHat) })

	var problem string
	next := "Run the sampler for longer."
	if hasRate {
		next = "Rescale the proposal, or run the sampler for longer, and tune again."
	}
	switch {
	case p.ellipse == nil || math.IsNaN(slowest.ESS):
		problem = fmt.Sprintf("The draws hold only %s, and a covariance at d = %d needs %.0f effective draws.",
			show.Plural(p.states(), "distinct state"), p.dim(), needed)
	case worst.RHat > maxRHat && len(p.chains) > 1:
		problem = fmt.Sprintf("The chains disagree: R-hat is %s for %s, and should be under %g.",
			show.Digits(worst.RHat, 3), input.Clip(worst.Name), maxRHat)
		next = "Run them for longer, and leave out their warm-up. If they stay apart, they may be in different modes: tune on each alone."
	case slowest.ESS < needed:
		problem = fmt.Sprintf("For %s the draws are worth only %s, and a covariance at d = %d needs %.0f.",
			input.Clip(slowest.Name), show.Plural(int(slowest.ESS), "independent one"), p.dim(), needed)
		longer := fmt.Sprintf("the sampler at least %.0f times as long", math.Ceil(needed/slowest.ESS))
		next = "Run " + longer + "."
		if hasRate {
			next = "Rescale the proposal, or run " + longer + ", and tune again."
		}
	case worst.RHat > maxRHat:
		problem = fmt.Sprintf("The two halves of the chain disagree: R-hat is %s for %s, and should be under %g.",
			show.Digits(worst.RHat, 3), input.Clip(worst.Name), maxRHat)
		next = "Run it for longer, and leave out its warm-up."
	default:
		return ""
	}
	if p.isDrifting {
		return "A chain is still on its way in from its start. Run it on from its last draw until it settles, " +
			"and tune on the steps after that. Longer jumps will get it there sooner."
	}
	if !hasRate && p.states() == p.len() && slowest.ESS < float64(p.len())/100 {
		next += " No draw repeats, so if this is every step of a Metropolis chain, its jumps are far too short: multiply them by 10 or more."
	}
	reshape := fmt.Sprintf("Give the next pilot's jumps %s times the covariance of these draws (cov in R or NumPy), rough as that is, "+
		"and tune again. It may take a few rounds.", show.Digits(usualScaleTimesRootDim*usualScaleTimesRootDim/float64(p.dim()), 2))
	if i, j, correlation, strong := p.strongCorrelation(); strong && hasRate {
		next = fmt.Sprintf("%s and %s are correlated at about %.2f, which rescaling cannot cure. %s", p.name(i), p.name(j), correlation, reshape)
	} else if hasRate && p.mixesTooSlowlyFor(moves) {
		next = "At this rate a proposal of the right shape would mix far faster, so the fault is one that rescaling cannot cure. " + reshape
	} else if fastest.ESS > max(10*slowest.ESS, needed) {
		next += fmt.Sprintf(" It will also help to make each coordinate's jumps proportional to its standard deviation, "+
			"since %s mixes far more slowly than %s.", input.Clip(slowest.Name), input.Clip(fastest.Name))
	}
	return problem + " " + next
}

// mixesTooSlowlyFor reports whether the chains have a fair acceptance rate, and yet a small part of the ESS that it gives
// with jumps shaped like the posterior. That is about one effective draw in 3d steps.
func (p *pilot) mixesTooSlowlyFor(moves *moveRecord) bool {
	due := float64(moves.steps) / float64(3*p.dim())
	isFair := 0.1 < moves.rate.Value && moves.rate.Value < 0.6
	return p.dim() > 1 && p.ellipse != nil && isFair && due > neededESS(p.dim()) && p.slowest().ESS < due/10
}

// strongCorrelation finds the most correlated pair of coordinates. A chain that has barely moved shows
// correlations by chance, so a strong one must also stand out on Fisher's scale, where its standard
// error is about 1/√ESS, in draws that are enough to span every direction.
func (p *pilot) strongCorrelation() (first, second int, correlation float64, strong bool) {
	ess := p.slowest().ESS
	if p.ellipse == nil || !(ess >= 2*float64(p.dim())) {
		return 0, 0, 0, false
	}
	cov := p.ellipse.cov
	for j := range p.dim() {
		for i := range j {
			if r := cov.At(i, j) / math.Sqrt(cov.At(i, i)*cov.At(j, j)); math.Abs(r) > math.Abs(correlation) {
				first, second, correlation = i, j, r
			}
		}
	}
	return first, second, correlation, math.Abs(correlation) > 0.8 && math.Atanh(math.Abs(correlation))*math.Sqrt(ess) > 4
}
