package tune

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
)

// maxRHat is the R-hat beyond which chains disagree.
const maxRHat = 1.1

// neededESS is the effective sample size that a covariance needs. With n independent draws, the
// variance in the worst direction comes out as (1 − √(d/n))² of the truth, which is 0.3 at n = 5d.
func neededESS(dim int) float64 {
	const least, perDim = 100, 5
	return float64(max(least, perDim*dim))
}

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

// shortcoming says why the draws give no covariance, and what would mend that with the same proposal. Both are empty if they give one.
func (p *pilot) shortcoming() (problem, remedy string) {
	slowest, needed := p.slowest(), neededESS(p.dim())
	worst := slices.MaxFunc(p.coordinates, func(a, b Coordinate) int { return cmp.Compare(a.RHat, b.RHat) })
	rHat := fmt.Sprintf("R-hat is %s for %s, and should be under %g.", show.Digits(worst.RHat, 3), input.Clip(worst.Name), maxRHat)
	switch {
	case p.ellipse == nil || math.IsNaN(slowest.ESS):
		problem = fmt.Sprintf("The draws hold only %s, and a covariance at d = %d needs %.0f effective draws.",
			show.Plural(p.states(), "distinct state"), p.dim(), needed)
		return problem, "run the sampler for longer"
	case worst.RHat > maxRHat && len(p.chains) > 1:
		return "The chains disagree: " + rHat + " If they stay apart, they may be in different modes: tune on each alone.",
			"run them for longer and leave out their warm-up"
	case slowest.ESS < needed:
		problem = fmt.Sprintf("For %s the draws are worth only %s, and a covariance at d = %d needs %.0f.",
			input.Clip(slowest.Name), show.Plural(int(slowest.ESS), "independent one"), p.dim(), needed)
		return problem, fmt.Sprintf("run the sampler at least %.0f times as long", math.Ceil(needed/slowest.ESS))
	case worst.RHat > maxRHat:
		return "The two halves of the chain disagree: " + rHat, "run it for longer and leave out its warm-up"
	}
	return "", ""
}

// whatNext puts a shortcoming and the way on from it into words.
func (r *Report) whatNext(p *pilot, problem, remedy string) string {
	switch {
	case p.isDrifting:
		return "A chain is still on its way in from its start. Run it on from its last draw until it settles, " +
			"and tune on the steps after that. Longer jumps will get it there sooner."
	case r.NextPilot != nil && r.NextPilot.Cov != nil:
		return problem + " At this rate a proposal of the right shape would mix far faster, so the fault is one that rescaling cannot cure."
	case r.NextPilot != nil || r.HasFactorsByCoordinate():
		return problem + " Rescale the proposal, or " + remedy + ", and tune again."
	case p.creeps():
		return problem + " No draw repeats, so if this is every step of a Metropolis chain, its jumps are far too short: " +
			"multiply them by 10 or more. Otherwise " + remedy + "."
	}
	return problem + " " + strings.ToUpper(remedy[:1]) + remedy[1:] + "."
}

// creeps reports whether the draws could be a Metropolis chain that accepts everything and gets nowhere.
func (p *pilot) creeps() bool {
	const slow = 100 // steps for an effective draw
	return p.stride <= 1 && p.states() == p.len() && p.slowest().ESS < float64(p.len())/slow
}
