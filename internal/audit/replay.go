package audit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
	"github.com/rwmsim/rwmsim/targets"
)

// A replay goes through the chains step by step. Beside each recorded step it takes a twin: one
// correct step from the same state. If the sampler is correct, the two are exchangeable wherever
// the chain is, so their differences test it without any assumption that it has mixed.
type replay struct {
	cell targets.Cell
	rng  *rand.Rand

	// Averages along the chains, which only a chain that has mixed gets right. A level is a
	// radius's place in the target's radial law, and should be uniform.
	ear, esjd, level, levelSpread *diagnose.Mean
	lowestLevel, highestLevel     float64
	changes                       int // of one coordinate in one move

	// Recorded steps less their twins.
	acceptance, length, outward, alignment contrast
	drift                                  []contrast // by coordinate
	shape                                  shape
	coupling                               coupling

	recorded, twin step
	proposal       []float64
}

// A contrast sums differences, each as likely to be positive as negative whatever came before.
// Scaled by their own sizes they are close to normal, and their tails are no heavier.
type contrast struct{ sum, squares float64 }

func (c *contrast) add(difference float64) {
	c.sum += difference
	c.squares += difference * difference
}

func (c contrast) z() float64 {
	if c.squares == 0 {
		return 0
	}
	return c.sum / math.Sqrt(c.squares)
}

// A point is a state, seen where the target is spherical.
type point struct {
	white              []float64
	radius, logDensity float64
}

// A step describes a transition. All but to is zero for a rejection.
type step struct {
	to        point
	moved     float64
	length    float64
	outward   float64   // the relative change of radius, in [−1, 1]
	alignment float64   // the largest share of the squared jump in one coordinate
	direction []float64 // of unit length
}

// A walker is the replay's place in one chain.
type walker struct {
	*chain
	index, run int
	x          []float64 // the state as it was written
	at         point
	level      float64
	surprise   []float64 // for [coupling]
}

func newReplay(cs *Chains, cell targets.Cell, rng *rand.Rand) *replay {
	steps := make([]int, len(cs.all))
	for i, c := range cs.all {
		steps[i] = c.len - 1
	}
	vector := func() []float64 { return make([]float64, cs.dim) }
	return &replay{
		cell: cell, rng: rng, lowestLevel: 1,
		ear: diagnose.NewMean(steps), esjd: diagnose.NewMean(steps),
		level: diagnose.NewMean(steps), levelSpread: diagnose.NewMean(steps),
		drift: make([]contrast, cs.dim), coupling: coupling{others: make([]float64, cs.dim+1)},
		shape:    shape{lastRecorded: vector(), lastTwin: vector()},
		recorded: step{to: point{white: vector()}, direction: vector()},
		twin:     step{to: point{white: vector()}, direction: vector()},
		proposal: vector(),
	}
}

// run replays all the chains abreast, so that steps taken at the same time can be compared.
func (r *replay) run(ctx context.Context, cs *Chains) error {
	walkers := make([]*walker, len(cs.all))
	for i, c := range cs.all {
		w := &walker{chain: c, index: i, at: point{white: make([]float64, c.dim)}, surprise: make([]float64, c.dim+1)}
		w.x = c.state(0)
		r.locate(&w.at, w.x)
		w.level = r.cell.Walk.Target().CDF(w.at.radius)
		walkers[i] = w
	}
	slices.SortStableFunc(walkers, func(a, b *walker) int { return b.len - a.len })
	for t := 0; t+1 < walkers[0].len; t++ {
		if t%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for walkers[len(walkers)-1].len <= t+1 {
			walkers = walkers[:len(walkers)-1]
		}
		for _, w := range walkers {
			r.takeTwin(w)
			r.takeRecorded(w, t)
			r.compare()
			if len(walkers) > 1 {
				r.coupling.add(w.surprise, &r.recorded, &r.twin)
			}
		}
		if len(walkers) > 1 {
			r.coupling.endStep()
		}
	}
	return nil
}

func (r *replay) locate(p *point, x []float64) {
	r.cell.Walk.Whiten(p.white, x)
	squares := 0.0
	for _, coordinate := range p.white {
		squares += coordinate * coordinate
	}
	p.radius = math.Sqrt(squares)
	p.logDensity = r.cell.Walk.Target().LogDensity(p.radius)
}

// takeTwin takes a Metropolis step from the walker's state, and leaves the walker where it is.
func (r *replay) takeTwin(w *walker) {
	r.cell.Walk.Jump(r.rng, r.proposal, r.cell.Scale)
	for i, x := range w.x {
		r.proposal[i] += x
	}
	r.locate(&r.twin.to, r.proposal)
	r.twin.describe(&w.at, w.at.logDensity-r.twin.to.logDensity < r.rng.ExpFloat64())
}

// takeRecorded moves the walker through step t of its chain.
func (r *replay) takeRecorded(w *walker, t int) {
	moves := w.run < w.moves() && int(w.starts[w.run+1]) == t+1
	if moves {
		w.run++
		next := w.state(w.run)
		r.changes += countChanges(w.x, next)
		w.x = next
		r.locate(&r.recorded.to, next)
	}
	r.recorded.describe(&w.at, moves)
	if moves {
		w.at, r.recorded.to = r.recorded.to, w.at
		w.level = r.cell.Walk.Target().CDF(w.at.radius)
		r.ear.Set(w.index, t, 1)
		r.esjd.Set(w.index, t, r.recorded.length*r.recorded.length)
	}
	r.level.Set(w.index, t, w.level)
	r.levelSpread.Set(w.index, t, (w.level-0.5)*(w.level-0.5))
	if w.level < r.lowestLevel || w.level > r.highestLevel {
		r.lowestLevel, r.highestLevel = min(r.lowestLevel, w.level), max(r.highestLevel, w.level)
	}
}

func countChanges(a, b []float64) (changes int) {
	for i := range a {
		if a[i] != b[i] {
			changes++
		}
	}
	return changes
}

// describe fills in the step from a point to s.to, or a rejection.
func (s *step) describe(from *point, accepted bool) {
	squares, largest := 0.0, uint64(0) // the bits of squares are in their order, and quicker to compare
	if accepted {
		for i, x := range s.to.white {
			jump := x - from.white[i]
			s.direction[i] = jump
			squares, largest = squares+jump*jump, max(largest, math.Float64bits(jump*jump))
		}
	}
	if squares == 0 { // also a jump that is lost in rounding, as it would be in the file
		if s.moved != 0 || accepted {
			clear(s.direction)
		}
		s.moved, s.length, s.outward, s.alignment = 0, 0, 0, 0
		return
	}
	s.moved, s.length, s.alignment = 1, math.Sqrt(squares), math.Float64frombits(largest)/squares
	s.outward = (s.to.radius - from.radius) / (s.to.radius + from.radius)
	inverse := 1 / s.length
	for i := range s.direction {
		s.direction[i] *= inverse
	}
}

func (r *replay) compare() {
	a, b := &r.recorded, &r.twin
	if a.moved+b.moved == 0 {
		return
	}
	r.acceptance.add(a.moved - b.moved)
	r.length.add(a.length - b.length)
	r.outward.add(a.outward - b.outward)
	r.alignment.add(a.alignment - b.alignment)
	if len(r.drift) > 1 {
		r.shape.compare(a, b)
	}
	for i := range r.drift {
		r.drift[i].add(a.direction[i] - b.direction[i])
	}
}
