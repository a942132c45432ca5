package sampler

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/targets"
)

// A batchRunner runs chains in batches, one chain in each vector lane. It takes a group of blocks
// that differ only in their scales and strata, and steps them together on the same random draws.
// Making the draws is most of the work, so each further scale costs little.
type batchRunner struct {
	kernel  *kernel.Kernel
	streams streams
	members []*member

	walk      *targets.Walk
	method    method     // for that walk
	functions *functions // of that walk, once a block has needed them
}

// A method is the Metropolis algorithm for one kind of walk. The draws that it takes must not depend
// on the members, so that a block gives the same chains in any group.
type method interface {
	// width is how many chains make a full batch. It is part of the stream's definition.
	width() int
	// start puts each member's batch at exact draws.
	start(members []*member) error
	// run takes the batches through some steps. Each step proposes, finds the log densities, and ends in [member.decide].
	run(ctx context.Context, members []*member, steps int) error
}

// streams are a group's sources of randomness.
type streams struct {
	rng                           *rand.Rand
	normals, uniforms, thresholds kernel.Stream
	errors                        kernel.Stream // normals for a noisy density
	noisy                         bool
}

// A decision is the draws that settle one step of a batch.
type decision struct {
	step               int
	thresholds, errors []float32 // there are no errors without noise
}

func (s *streams) drawDecision(step, lanes int) decision {
	d := decision{step: step, thresholds: s.thresholds.Next(lanes)}
	if s.noisy {
		d.errors = s.errors.Next(lanes)
	}
	return d
}

// A member is one block of a group, with its current batch of chains.
type member struct {
	Block
	strata     []int // the index of each chain's stratum
	startRadii []float64
	chains     kernel.Chains
	noise      kernel.Noise
	tracking   tracking
	drift      [2][]float64 // for a target that is not elliptical

	stratum, taken int // the next chain is of this stratum, which has given so many
}

func (r *batchRunner) run(ctx context.Context, group []Block, record func(Totals)) error {
	r.prepare(group)
	members := r.members[:len(group)]
	for left := group[0].chains(); left > 0; {
		size := min(left, r.method.width())
		for _, m := range members {
			m.nextBatch(size)
		}
		if err := r.start(members); err != nil {
			return err
		}
		if err := r.method.run(ctx, members, group[0].Steps); err != nil {
			return err
		}
		for i, m := range members {
			if slices.ContainsFunc(m.chains.Accepted, math.IsNaN) {
				return fmt.Errorf("%v: %w", m.Cell, errNaN)
			}
			m.report(i, record)
		}
		left -= size
	}
	return nil
}

func (r *batchRunner) prepare(group []Block) {
	s := &r.streams
	s.rng = group[0].newRand()
	s.normals.Reset(r.kernel, kernel.Normal, s.rng)
	s.uniforms.Reset(r.kernel, kernel.Uniform, s.rng)
	s.thresholds.Reset(r.kernel, kernel.Threshold, s.rng)
	s.noisy = group[0].Cell.Walk.Noise() > 0
	if s.noisy {
		s.errors.Reset(r.kernel, kernel.Normal, s.rng)
	}
	for i, block := range group {
		if i == len(r.members) {
			r.members = append(r.members, &member{})
		}
		m := r.members[i]
		m.Block, m.stratum, m.taken = block, 0, 0
	}
	if walk := group[0].Cell.Walk; walk != r.walk {
		r.walk, r.method, r.functions = walk, newMethod(r.kernel, s, walk), nil
	}
	if group[0].Segments > 0 && r.functions == nil {
		r.functions = newFunctions(r.kernel, r.walk)
	}
}

func newMethod(k *kernel.Kernel, s *streams, walk *targets.Walk) method {
	switch {
	case !walk.Elliptical():
		return newPointMethod(k, s, walk)
	case walk.State() == targets.RadiusState:
		return newRadiusMethod(k, s, walk)
	}
	return newEllipseMethod(k, s, walk)
}

// start puts each member's batch at exact draws, of the state and of any error in its log density.
func (r *batchRunner) start(members []*member) error {
	if err := r.method.start(members); err != nil {
		return err
	}
	if r.streams.noisy {
		errors := r.streams.errors.Next(members[0].lanes())
		for _, m := range members {
			m.noise.Start(&m.chains, r.walk.Noise(), errors)
		}
	}
	for _, m := range members {
		if m.Segments > 0 {
			m.startTracking(r.kernel, r.functions)
		}
	}
	return nil
}

// decide ends a step whose proposals have their log densities.
func (m *member) decide(d decision) {
	if d.errors != nil {
		m.noise.Perturb(&m.chains, d.errors)
	}
	m.chains.Accept(d.thresholds)
	if m.Segments > 0 {
		m.track(d.step)
	}
}

// exactLogDensities returns the slice that holds the states' log densities, without noise.
func (m *member) exactLogDensities() []float64 {
	if m.Cell.Walk.Noise() > 0 {
		return m.noise.Current
	}
	return m.chains.LogCurrent
}

// maxWidth is the most chains in a batch.
const maxWidth = 256

// chainsThatFit returns how many chains have at most so many coordinates in all, as a power of two.
func chainsThatFit(coordinates, dim int) int { return coordinates >> bits.Len(uint(dim-1)) }

// nextBatch takes the block's next chains.
func (m *member) nextBatch(size int) {
	for m.strata = m.strata[:0]; len(m.strata) < size; m.taken++ {
		for m.taken == m.Strata[m.stratum].Chains {
			m.stratum, m.taken = m.stratum+1, 0
		}
		m.strata = append(m.strata, m.stratum)
	}
}

// lanes is the size of the batch in whole tiles. The spare lanes run, and are not reported.
func (m *member) lanes() int { return (len(m.strata) + kernel.Tile - 1) / kernel.Tile * kernel.Tile }

// findStartRadii turns one uniform draw for each lane into the radius at which each member's chain
// starts there. That is slow far in the tail, so members with the same stratum in a lane do it once.
func findStartRadii(members []*member, uniforms []float64) {
	for i, m := range members {
		m.startRadii = m.startRadii[:0]
		for lane := range m.lanes() {
			if stratum := m.stratumAt(lane); i > 0 && stratum == members[i-1].stratumAt(lane) {
				m.startRadii = append(m.startRadii, members[i-1].startRadii[lane])
			} else {
				m.startRadii = append(m.startRadii, stratum.radius(m.Cell.Walk.Target(), uniforms[lane]))
			}
		}
	}
}

func (m *member) stratumAt(lane int) Stratum { return m.Strata[m.strata[min(lane, len(m.strata)-1)]] }

// useScale makes each jump the scale times its draws.
func (m *member) useScale() {
	for i := range m.chains.Factors {
		m.chains.Factors[i] = m.Cell.Scale
	}
}

// report passes on each run of chains that share a stratum.
func (m *member) report(block int, record func(Totals)) {
	c := &m.chains
	for from, to := 0, 1; to <= len(m.strata); to++ {
		if to < len(m.strata) && m.strata[to] == m.strata[from] {
			continue
		}
		totals := Totals{Block: block, Stratum: m.strata[from], Accepted: c.Accepted[from:to], Jumped: c.Jumped[from:to]}
		if m.Cell.Walk.Elliptical() {
			totals.SquaredRadii = c.SquaredRadii[from:to]
		} else {
			totals.Drift = [2][]float64{m.drift[0][from:to], m.drift[1][from:to]}
		}
		if m.Segments > 0 {
			for _, all := range m.tracking.covariances {
				totals.Covariances = append(totals.Covariances, all.part(m.entries(from), m.entries(to)))
			}
		}
		record(totals)
		from = to
	}
}
