package tune

import (
	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/datafile"
)

// A moveRecord describes draws that repeat, as those of a Metropolis chain do. It leaves out their warm-up.
type moveRecord struct {
	*pilot
	all          []*datafile.Chain
	steps, moves int
	rate         Estimate

	// These are nil unless the moves are enough to span every direction.
	jumps   *mat.Dense // evenly spaced ones among those that were accepted
	squares []float64  // their mean squares along their own axes, in units of the covariance
}

// readMoves returns nil unless the draws seem to be every step of a random walk Metropolis chain that moves all
// coordinates at once. It notes why not if they repeat, since a user may then expect a rate.
func (r *Report) readMoves(chains *datafile.Draws, p *pilot) *moveRecord {
	if chains.Importance || chains.Hamiltonian {
		return nil
	}
	m := &moveRecord{pilot: p, all: chains.Chains}
	for i, c := range m.all {
		m.steps, m.moves = m.steps+c.Len()-m.firstStep(i), m.moves+c.Moves()-m.firstRun[i]
	}
	blocks := m.blocks()
	takesTurns := m.takesTurns(blocks)
	if takesTurns || m.dim() == 1 && m.moves < m.steps {
		r.warnOfStuckColumns(chains.Degenerate())
	}
	const noRate = "No acceptance rate is given for the draws. "
	switch {
	case m.moves == m.steps && !takesTurns:
		return nil
	case p.stride > 1:
		r.note(noRate+"The step numbers show that they are thinned by %d, which hides rejections. Save them unthinned to get one.", p.stride)
		return nil
	case takesTurns:
		r.rescaleBlocks(m, blocks)
		return nil
	}
	m.measureRate()
	m.measureJumps()
	if m.hasTooFewRejections() || m.jumpsTooFar() {
		r.note(noRate+"They move at %s%% of their steps, but further than a random walk Metropolis chain would at that rate. "+
			"They seem to be thinned, or to come from another kind of sampler.", show.Short(100*m.rate.Value, 3))
		return nil
	}
	return m
}

func (m *moveRecord) firstStep(chain int) int {
	return int(m.all[chain].Starts()[m.firstRun[chain]]) + 1
}

// each calls visit for every move, with its chain and the run that it began.
func (m *moveRecord) each(visit func(chain, run int)) {
	for i, c := range m.all {
		for run := m.firstRun[i] + 1; run <= c.Moves(); run++ {
			visit(i, run)
		}
	}
}

// change returns how far a move took the j-th coordinate.
func (m *moveRecord) change(chain, run, j int) float64 {
	return m.all[chain].State(run)[j] - m.all[chain].State(run - 1)[j]
}

// measureRate counts the moves in equal stretches of the chains, placed end to end.
func (m *moveRecord) measureRate() {
	stepsBefore := make([]int, len(m.all)+1)
	for i, c := range m.all {
		stepsBefore[i+1] = stepsBefore[i] + c.Len() - m.firstStep(i)
	}
	moved := make([]float64, min(m.steps, maxDraws))
	m.each(func(chain, run int) {
		step := stepsBefore[chain] + int(m.all[chain].Starts()[run]) - m.firstStep(chain)
		moved[spread(step, m.steps, len(moved))]++
	})
	m.rate = Estimate{float64(m.moves) / float64(m.steps), m.batches.mean(moved).SE * float64(len(moved)) / float64(m.steps)}
}

func (m *moveRecord) measureJumps() {
	const spare = 10 // so that few coordinates still need a fair number of moves
	if m.ellipse == nil || m.moves < 2*m.dim()+spare {
		return
	}
	stride, seen := (m.moves+maxDraws-1)/maxDraws, 0
	var values []float64
	m.each(func(chain, run int) {
		seen++
		if seen%stride == 0 {
			for j := range m.dim() {
				values = append(values, m.change(chain, run, j))
			}
		}
	})
	jumps := mat.NewDense(len(values)/m.dim(), m.dim(), values)
	squares, _ := eigen(mat.DenseCopyOf(meanSquare(m.ellipse.whitenJumps(jumps))))
	if squares[0] > 0 {
		m.jumps, m.squares = jumps, squares
	}
}
