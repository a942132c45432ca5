package tune

import (
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
)

// A moveRecord describes draws that repeat, as those of a Metropolis chain do.
type moveRecord struct {
	chains       []*datafile.Chain
	firstRun     []int
	steps, moves int
	rate         Estimate
}

// each calls visit for every move after the warm-up, with the chain and the run that the move began.
func (m *moveRecord) each(visit func(chain, run int)) {
	for i, c := range m.chains {
		for run := m.firstRun[i] + 1; run <= c.Moves(); run++ {
			visit(i, run)
		}
	}
}

// countMoves returns nil if the file shows that the draws are not every step of a random walk
// Metropolis chain. It says why if they repeat, since a user may then expect a rate.
func countMoves(chains *datafile.Draws, p *pilot) (m *moveRecord, whyNot string) {
	m = &moveRecord{chains: chains.Chains, firstRun: p.firstRun}
	firstStep := func(chain int) int { return int(m.chains[chain].Starts()[m.firstRun[chain]]) + 1 }
	stepsBefore := make([]int, len(m.chains))
	for i, c := range m.chains {
		stepsBefore[i] = m.steps
		m.steps, m.moves = m.steps+c.Len()-firstStep(i), m.moves+c.Moves()-m.firstRun[i]
	}
	if chains.Importance || m.moves == m.steps || chains.Hamiltonian {
		return nil, ""
	}
	if chains.Stride > 1 {
		return nil, fmt.Sprintf("The step numbers show that they are thinned by %d, which hides rejections. Save every step to get one.",
			chains.Stride)
	}

	// The moves in equal stretches of the chains, placed end to end.
	moved, unchanged := make([]float64, min(m.steps, maxDraws)), make([]int, p.dim())
	m.each(func(chain, run int) {
		c := m.chains[chain]
		moved[spread(stepsBefore[chain]+int(c.Starts()[run])-firstStep(chain), m.steps, len(moved))]++
		from, to := c.State(run-1), c.State(run)
		for j := range from {
			if from[j] == to[j] {
				unchanged[j]++
			}
		}
	})
	if most := slices.Max(unchanged); most > max(m.moves/3, 10) {
		return nil, fmt.Sprintf("In %.0f%% of their moves %s stays where it is, so the sampler does not move all coordinates at once.",
			100*float64(most)/float64(m.moves), input.Clip(p.coordinates[slices.Index(unchanged, most)].Name))
	}
	m.rate = Estimate{float64(m.moves) / float64(m.steps), p.batches.mean(moved).SE * float64(len(moved)) / float64(m.steps)}
	if m.hasTooFewRejections() || m.jumpsTooFar(p) {
		return nil, fmt.Sprintf("They move at %s%% of their steps, but further than a random walk Metropolis chain would at that rate. "+
			"They seem to be thinned, or to come from another kind of sampler.", show.Short(100*m.rate.Value, 3))
	}
	return m, ""
}
