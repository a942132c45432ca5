package steptest

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// A model is the sampler that makes the twins. With only its first two fields it is a correct one.
// The others give it faults, so that a cause can be tried against the steps.
type model struct {
	proposal *targets.Walk
	scales   []float64 // one for all the sequences, or one for each

	logAcceptance func(logRatio float64) float64 // replaces the Metropolis rule
	redraws       bool                           // a proposal outside the support is drawn again
	retries       bool                           // so is any rejected proposal
	extraSteps    int                            // as if thinned
}

func (in inquiry) correct(scale float64) model {
	return model{proposal: in.Walk, scales: []float64{scale}}
}

func (m model) at(scale float64) model {
	m.scales = []float64{scale}
	return m
}

func (m model) withRule(logAcceptance func(logRatio float64) float64) model {
	m.logAcceptance = logAcceptance
	return m
}

func acceptAll(float64) float64 { return 0 }

// A twinMaker takes the steps of a model.
type twinMaker struct {
	model
	target       *target
	rng          *rand.Rand
	to, proposed *point
}

func (in inquiry) newTwinMaker(m model, purpose string, index int) *twinMaker {
	rng := random.New(in.Seed, "audit "+purpose+" "+in.Walk.ID(), index)
	return &twinMaker{m, in.target, rng, newPoint(in.target.dim), newPoint(in.target.dim)}
}

// step returns the state after a step from a state of some sequence, or nil for a rejection. It is
// valid until the next call.
func (m *twinMaker) step(sequence int, from *point) *point {
	at := from
	for range 1 + m.extraSteps {
		if m.try(at, m.scales[sequence%len(m.scales)]) {
			m.to, m.proposed = m.proposed, m.to
			at = m.to
		}
	}
	if at == from || slices.Equal(at.x, from.x) { // a jump can be lost in rounding, as it would be in a file
		return nil
	}
	return at
}

// try makes a proposal, and reports whether it is accepted.
func (m *twinMaker) try(from *point, scale float64) bool {
	const mostProposals = 200
	for range mostProposals {
		m.proposal.Jump(m.rng, m.proposed.x, scale)
		floats.Add(m.proposed.x, from.x)
		m.target.locate(m.proposed)
		logChance := m.proposed.logDensity - from.logDensity
		if m.logAcceptance != nil {
			logChance = m.logAcceptance(logChance)
		}
		if -logChance < m.rng.ExpFloat64() {
			return true
		}
		isRedrawn := m.redraws && m.proposed.isOutside()
		if !isRedrawn && !m.retries {
			break
		}
	}
	return false
}

// jumpScorer takes its units from the model's moves from exact draws, or from its proposals if hardly
// any is accepted.
func (in inquiry) jumpScorer(m model) *scorer {
	const enough = 32
	t, twins := in.target, in.newTwinMaker(m, "jump units", 0)
	var moves, proposals []vector
	jump := func(from, to *point) vector {
		v := newVector(t.dim)
		t.measureJump(&v, from.x, to.x)
		return v
	}
	for i, from := range t.draws {
		if to := twins.step(i, from); to != nil {
			moves = append(moves, jump(from, to))
		} else if len(proposals) < enough {
			proposals = append(proposals, jump(from, twins.proposed))
		}
	}
	if len(moves) < enough {
		moves = proposals
	}
	return newScorer(moves, hasCorrelations(in.Walk.Config().ProposalCov))
}
