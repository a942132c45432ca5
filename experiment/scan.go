package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/parallel"
)

const (
	scanStep   = math.Ln2 / 2 // in log scale; a peak between two scales is missed by 5% of its height at most
	scanSteps  = 16           // short chains serve, since every step from an exact start is stationary
	scanRounds = 5            // each with four times the chains of the last
	scanChains = 512
	// A scale is dropped once it is surely below this share of the best.
	nearBest = 0.85
	// The scan ends once it knows every other scale this well.
	scanPrecision = 0.015
)

// A probe is a scale of the scan, with the last chains that ran there.
type probe struct {
	index    int
	logScale float64
	round
}

// scan returns the local maxima, on a grid, that could be the highest. It reports whether ESJD falls
// beyond them.
func (s search) scan(ctx context.Context) (contenders []probe, falls bool, err error) {
	low, high, depth := s.span()
	probes := make([]probe, int((high-low)/scanStep)+2)
	for i := range probes {
		probes[i] = probe{index: i, logScale: low + float64(i)*scanStep}
		probes[i].plan.strata = newStrata(depth, math.MaxInt)
	}
	last := len(probes) - 1
	for number := range scanRounds {
		err := parallel.For(ctx, s.lab.engine.Workers(), len(probes), func(ctx context.Context, i int) error {
			return s.measure(ctx, &probes[i], number)
		})
		if err != nil {
			return nil, false, err
		}
		s.progress.advance(0.05)
		if probes = nearlyBest(probes, number > 0); !slices.ContainsFunc(probes, probe.vague) {
			break
		}
	}
	contenders = localMaxima(probes)
	// A probe that is still here only because its error is large is no evidence of a peak.
	half := contenders[0].result.ESJD.Value / 2
	isLow := func(p probe) bool { return p.result.ESJD.Value <= half }
	end := probes[len(probes)-1]
	return slices.DeleteFunc(contenders, isLow), end.index != last || isLow(end), nil
}

func (s search) measure(ctx context.Context, at *probe, number int) error {
	shares := blindShares(at.plan.strata)
	if number > 0 {
		shares = at.shares()
	}
	p := s.plan(at.logScale, fmt.Sprint("scan ", number, " ", at.index))
	p.steps, p.strata = min(p.steps, scanSteps), allocate(at.plan.strata, scanChains<<(2*number), shares)
	tallies, err := s.lab.run(ctx, p)
	if err == nil {
		at.round = round{plan: p, result: p.result(tallies), samples: p.samples(tallies)}
	}
	return err
}

func (p probe) vague() bool {
	return p.result.Moved > 0 && !(p.result.ESJD.SE <= scanPrecision*p.result.ESJD.Value)
}

// nearlyBest drops the probes that cannot be the highest. Where almost nothing moves, a standard error
// is only a loose bound, so once the chains are many a tiny estimate is taken at its word.
func nearlyBest(probes []probe, many bool) []probe {
	const margin, tiny = 5, 0.05 // standard errors, and a share of the best
	best := 0.0
	for _, p := range probes {
		best = max(best, p.result.ESJD.Value-margin*p.result.ESJD.SE)
	}
	return slices.DeleteFunc(probes, func(p probe) bool {
		esjd := p.result.ESJD
		return esjd.Value+margin*esjd.SE < nearBest*best || many && esjd.Value < tiny*best
	})
}

// localMaxima returns the probes that no neighbour exceeds, highest first.
func localMaxima(probes []probe) (maxima []probe) {
	byHeight := func(a, b probe) int { return cmp.Compare(a.result.ESJD.Value, b.result.ESJD.Value) }
	for i, p := range probes {
		exceeds := func(j int) bool {
			return 0 <= j && j < len(probes) && probes[j].index-p.index == j-i && byHeight(probes[j], p) > 0
		}
		if !exceeds(i-1) && !exceeds(i+1) {
			maxima = append(maxima, p)
		}
	}
	slices.SortStableFunc(maxima, func(a, b probe) int { return byHeight(b, a) })
	return maxima
}

// span returns the range of log scales to scan, and the depth of strata that serves it. It uses only
// the laws of the target's radius and the proposal's.
//
// A move between points within a radius r is at most 2r long. So a shell at that radius, of mass q,
// can add no more than about q r² to ESJD, and shells where that is negligible can hold no peak.
func (s search) span() (low, high float64, depth int) {
	target, d := s.walk.Target(), float64(s.walk.Dim())
	// Starts must reach well beyond the last shell, since the longest moves come from further out.
	beyond := 16 + int(math.Log2(d))
	var radii, worths []float64 // of the shells with masses 1/2, 1/4, …
	for k := 1; k <= deepest-beyond; k++ {
		mass := math.Ldexp(1, -k)
		r := target.InverseSurvival(mass)
		if k > 2 && r > 1e20*radii[1] { // or the tallies would overflow
			break
		}
		radii, worths = append(radii, r), append(worths, mass*r*r)
	}
	// A walk in d dimensions realises only about 1/d of a shell's worth.
	negligible := slices.Max(worths) / (100 * d)
	first, last := 0, len(worths)-1
	for worths[first] < negligible {
		first++
	}
	for worths[last] < negligible {
		last--
	}

	unitJump := math.Sqrt(s.plan(0, "").typicalJump())
	shortJump := unitJump
	if proposal := s.walk.Proposal(); !proposal.IsCube() {
		shortJump *= proposal.Quantile(0.1) / proposal.Quantile(0.5)
	}
	low, high = math.Log(radii[first]/(8*math.Sqrt(d)*unitJump)), math.Log(4*radii[last]/shortJump)
	return low, high, (last + beyond + 2) / 2 * 2
}
