package steptest

import (
	"context"
	"math"
	"slices"
)

// A replay goes through the recorded steps, and contrasts each with a twin.
type replay struct {
	inquiry
	model  model
	twins  *twinMaker
	scorer *scorer // of jumps

	states, jumps *moments
	acceptance    contrast
	alignment     alignment
	byLogRatio    [len(logRatioEdges) + 1]contrast // moves, from uphill to steeply downhill
	history       history
	coupling      coupling
	repeats       repeats

	moves, twinMoves int
	changes          int // of one coordinate in one recorded move
	tests            Tests

	recorded, twin step
	rejection      step
}

// logRatioEdges sort moves by the change of log density, on which alone acceptance should depend.
var logRatioEdges = [...]float64{0, -0.5, -1.5, -3, -6}

// A step describes a transition. For a rejection all but state is zero.
type step struct {
	state, jump *scores
	vector      vector    // the jump
	direction   []float64 // of unit length
	alignment   float64   // the largest share of the squared jump in one coordinate
	logRatio    float64
}

func (s *step) moved() float64  { return s.jump.present }
func (s *step) length() float64 { return s.jump.values[len(s.direction)] }

// A walker is the replay's place in one sequence.
type walker struct {
	Sequence
	index    int
	x        []float64 // the state as the sequence gave it
	at, next *point
	scores   *scores // of at, if scored
	scored   bool
	past     past
	surprise []float64 // for [coupling]
}

// replay tests the steps against a model. Each index gives other twins.
func (in inquiry) replay(m model, index int) *replay {
	t := in.target
	r := &replay{inquiry: in, model: m, twins: in.newTwinMaker(m, "twins", index), scorer: in.jumpScorer(m)}
	r.states, r.jumps = newMoments(t.states.layout), newMoments(r.scorer.layout)
	r.history.bySequence = make([]rateAndLength, len(in.Sequences))
	r.history.shapeBySequence = make([]jumpLearners, len(in.Sequences))
	r.coupling.others = make([]float64, t.dim+1)
	r.repeats = in.newRepeats(r.scorer)
	for _, s := range []*step{&r.recorded, &r.twin, &r.rejection} {
		*s = step{state: t.states.newScores(), jump: r.scorer.newScores(), vector: newVector(t.dim), direction: make([]float64, t.dim)}
	}
	r.run()
	r.tests = adjust(r.listTests(), in.Alpha)
	return r
}

// hasEnded asks the context only at some steps of a loop, as that takes longer than a step.
func hasEnded(ctx context.Context, step int) bool {
	const stepsBetweenChecks = 64
	return step%stepsBetweenChecks == 0 && ctx.Err() != nil
}

// run replays all the sequences abreast, so that steps taken at the same time can be compared.
func (r *replay) run() {
	walkers := make([]*walker, len(r.Sequences))
	for i, s := range r.Sequences {
		walkers[i] = &walker{
			Sequence: s, index: i, at: newPoint(r.target.dim), next: newPoint(r.target.dim), scores: r.target.states.newScores(),
			past: past{direction: make([]float64, r.target.dim)}, surprise: make([]float64, r.target.dim+1),
		}
	}
	slices.SortStableFunc(walkers, func(a, b *walker) int { return b.Len() - a.Len() })
	for t := 0; t < walkers[0].Len() && !hasEnded(r.ctx, t); t++ {
		for walkers[len(walkers)-1].Len() <= t {
			walkers = walkers[:len(walkers)-1]
		}
		for _, w := range walkers {
			recorded, twin := r.advance(w, t)
			if len(walkers) > 1 {
				r.coupling.add(w.surprise, recorded, twin)
			}
		}
		if len(walkers) > 1 {
			r.coupling.endStep()
		}
	}
}

// advance moves a walker through step t, and contrasts that step with its twin.
func (r *replay) advance(w *walker, t int) (recorded, twin *step) {
	from, to := w.Step(t)
	if w.x == nil || &from[0] != &w.x[0] {
		r.target.locateRecorded(w.at, from)
		w.x, w.scored = from, false
	}
	recorded, twin = &r.rejection, &r.rejection
	if p := r.twins.step(w.index, w.at); p != nil {
		twin = r.measure(&r.twin, w.at, p)
		r.twinMoves++
	}
	if to != nil {
		r.target.locateRecorded(w.next, to)
		recorded = r.measure(&r.recorded, w.at, w.next)
	}
	if recorded != twin { // or both are rejections, and every difference is zero
		if !w.scored {
			r.target.states.score(w.scores, &w.at.vector)
		}
		w.scored, r.rejection.state = true, w.scores
		r.compare(recorded, twin)
		r.history.compare(w, t, recorded, twin, r.jumps)
	}
	w.past.remember(t, recorded)
	if to != nil {
		r.moves, r.changes = r.moves+1, r.changes+countChanges(from, to)
		r.repeats.add(recorded.vector.x)
		w.x, w.at, w.next = to, w.next, w.at
		w.scores, recorded.state = recorded.state, w.scores
	}
	return recorded, twin
}

func (r *replay) measure(s *step, from, to *point) *step {
	r.target.states.score(s.state, &to.vector)
	r.target.measureJump(&s.vector, from.x, to.x)
	r.scorer.score(s.jump, &s.vector)
	s.logRatio, s.alignment = to.logDensity-from.logDensity, 0
	if inverse := 1 / s.vector.size; 0 < inverse && inverse <= math.MaxFloat64 {
		largest := uint64(0) // the bits of squares are in their order, and quicker to compare
		for i, x := range s.vector.white {
			s.direction[i] = x * inverse
			largest = max(largest, math.Float64bits(s.direction[i]*s.direction[i]))
		}
		s.alignment = math.Float64frombits(largest)
	} else {
		clear(s.direction)
	}
	return s
}

func (r *replay) compare(a, b *step) {
	if r.watch != nil {
		r.watch(a, b)
	}
	r.states.add(a.state, b.state)
	r.jumps.add(a.jump, b.jump)
	r.acceptance.add(a.moved() - b.moved())
	r.alignment.add(a, b)
	if i, j := logRatioBin(a.logRatio), logRatioBin(b.logRatio); i == j {
		r.byLogRatio[i].add(a.moved() - b.moved())
	} else {
		r.byLogRatio[i].add(a.moved())
		r.byLogRatio[j].add(-b.moved())
	}
}

func logRatioBin(logRatio float64) (bin int) {
	for bin < len(logRatioEdges) && !(logRatio >= logRatioEdges[bin]) {
		bin++
	}
	return bin
}

func countChanges(a, b []float64) (changes int) {
	for i := range a {
		if a[i] != b[i] {
			changes++
		}
	}
	return changes
}
