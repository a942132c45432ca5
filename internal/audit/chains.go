package audit

import (
	"fmt"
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
		s.run = s.chain.RunAt(t)
	}
	for s.run+1 < len(starts) && int(starts[s.run+1]) <= t {
		s.run++
	}
	if s.run+1 < len(starts) && int(starts[s.run+1]) == t+1 {
		to = s.chain.State(s.run + 1)
	}
	return s.chain.State(s.run), to
}

// traces returns one coordinate of every chain.
func traces(chains []*datafile.Chain, coordinate int) []diagnose.Trace {
	all := make([]diagnose.Trace, len(chains))
	for i, c := range chains {
		all[i] = diagnose.Trace{Len: c.Len(), Starts: c.Starts(), Value: func(run int) float64 { return c.State(run)[coordinate] }}
	}
	return all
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
				isItsOwnEnd := i == j && run == c.Moves()
				if isItsOwnEnd || !isCopy(c, run, chains[j]) {
					continue
				}
				if i == j {
					return fmt.Sprintf("Chain %d repeats itself after %s draws: it is stacked on a copy, or its generator is reseeded.",
						i+1, show.Thousands(int(c.Starts()[c.Moves()]-c.Starts()[run])))
				}
				return fmt.Sprintf("Chains %d and %d pass through the same states. Give each a seed of its own.", min(i, j)+1, max(i, j)+1)
			}
		}
	}
	return ""
}
