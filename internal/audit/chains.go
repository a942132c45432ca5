package audit

import (
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
)

// chainSteps is a chain as a steptest.Sequence.
type chainSteps struct {
	chain *datafile.Chain
	run   int // of the last step asked for
}

func (s *chainSteps) Len() int { return s.chain.Len() - 1 }

func (s *chainSteps) Step(t int) (from, to []float64) {
	starts := s.chain.Starts()
	if t < int(starts[s.run]) {
		s.run = runAt(s.chain, t)
	}
	for s.run+1 < len(starts) && int(starts[s.run+1]) <= t {
		s.run++
	}
	if s.run+1 < len(starts) && int(starts[s.run+1]) == t+1 {
		to = s.chain.State(s.run + 1)
	}
	return s.chain.State(s.run), to
}

// runAt returns the stay that a draw is part of.
func runAt(c *datafile.Chain, draw int) int {
	next, _ := slices.BinarySearch(c.Starts(), int32(draw+1))
	return next - 1
}

// traces returns one coordinate of every chain.
func traces(chains []*datafile.Chain, coordinate int) []diagnose.Trace {
	all := make([]diagnose.Trace, len(chains))
	for i, c := range chains {
		all[i] = diagnose.Trace{Len: c.Len(), Starts: c.Starts(), Value: func(run int) float64 { return c.State(run)[coordinate] }}
	}
	return all
}

// unstack parts chains of equal length that were saved one after another with no label, as by NumPy's
// reshape or R's rbind. They show as moves at every multiple of that length. A wrong guess would only
// leave a few steps untested. The first has already lost its warm-up, and the others lose theirs here.
func unstack(c *datafile.Chain, warmup int) []*datafile.Chain {
	const shortest, chance = 8, 1e-6
	draws, rate := c.Len()+warmup, float64(c.Moves())/float64(c.Len())
	for length := max(shortest, warmup+2); length <= draws/2 && rate < 0.9; length++ {
		if draws%length != 0 || math.Pow(rate, float64(draws/length-1)) > chance || !movesEvery(c, length-warmup, length) {
			continue
		}
		parts := make([]*datafile.Chain, draws/length)
		for i := range parts {
			parts[i] = datafile.NewChain(len(c.State(0)))
			for draw := i * length; draw < (i+1)*length-warmup; draw++ {
				parts[i].Add(c.State(runAt(c, draw)), 1)
			}
		}
		return parts
	}
	return []*datafile.Chain{c}
}

func movesEvery(c *datafile.Chain, first, interval int) bool {
	for draw := first; draw < c.Len(); draw += interval {
		if int(c.Starts()[runAt(c, draw)]) != draw {
			return false
		}
	}
	return true
}

// findCopy describes a chain whose last states also occur elsewhere, or returns "". Among many chains,
// one short copy is too little for a test to see.
func findCopy(chains []*datafile.Chain) string {
	const states = 16
	endings := map[float64][]int{} // the chains by the first coordinate of their last state
	for i, c := range chains {
		if c.Moves() >= states {
			endings[c.State(c.Moves())[0]] = append(endings[c.State(c.Moves())[0]], i)
		}
	}
	isCopy := func(c *datafile.Chain, run int, other *datafile.Chain) bool {
		for back := range states {
			if !slices.Equal(c.State(run-back), other.State(other.Moves()-back)) {
				return false
			}
		}
		return true
	}
	for i, c := range chains {
		for run := c.Moves(); run >= states; run-- {
			for _, j := range endings[c.State(run)[0]] {
				switch {
				case i == j && run == c.Moves() || !isCopy(c, run, chains[j]):
				case i == j:
					return fmt.Sprintf("Chain %d repeats itself after %s draws: it is stacked on a copy, or its generator is reseeded.",
						i+1, show.Thousands(int(c.Starts()[c.Moves()]-c.Starts()[run])))
				default:
					return fmt.Sprintf("Chains %d and %d pass through the same states. Give each a seed of its own.", min(i, j)+1, max(i, j)+1)
				}
			}
		}
	}
	return ""
}
