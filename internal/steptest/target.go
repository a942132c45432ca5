package steptest

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
	"github.com/rwmsim/rwmsim/targets"
)

// A target measures states and jumps for a walk.
type target struct {
	walk       *targets.Walk
	dim        int
	resolution []float64
	draws      []*point // exact
	states     *scorer
	axes       *axes         // or nil
	jumpShape  *targets.Walk // as [JumpShape] returns
}

// A vector is a state or a jump.
type vector struct {
	x     []float64
	white []float64 // x in coordinates where its law is spherical, if there are such
	// size is a jump's length or a state's distance from the centre, both after whitening. For a target
	// with no centre it is minus the log density.
	size float64
}

// A point is a state.
type point struct {
	vector
	logDensity float64
}

func newTarget(walk *targets.Walk, resolution []float64, seed uint64) *target {
	t := &target{walk: walk, dim: walk.Dim(), resolution: resolution}
	// These draws only choose the scores' units and thresholds. Their error costs no validity.
	rng, sample := random.New(seed, "audit units "+walk.ID(), 0), make([]vector, sampleSize(t.dim))
	for i := range sample {
		p := newPoint(t.dim)
		walk.Draw(rng, p.x)
		t.locate(p)
		t.draws, sample[i] = append(t.draws, p), p.vector
	}
	t.states = newScorer(sample, hasCorrelations(walk.Config().Cov))
	return t
}

// sampleSize returns how many states are enough to choose units and axes by, within a bound on memory.
func sampleSize(dim int) int { return min(max(1<<21/dim, 64), 8192) }

// evenlySpaced yields at most so many of the indices below n.
func evenlySpaced(n, most int) iter.Seq[int] {
	return func(yield func(int) bool) {
		count := min(n, most)
		for k := range count {
			if !yield(int(int64(k) * int64(n) / int64(count))) {
				return
			}
		}
	}
}

// JumpShape returns a walk whose target has the shape of another's proposal, so that it whitens the jumps, or nil.
func JumpShape(walk *targets.Walk) *targets.Walk {
	switch config := walk.Config(); {
	case config.ProposalCov == nil:
		return nil
	case slices.EqualFunc(config.ProposalCov, config.Cov, slices.Equal): // a large matrix is slow to factor again
		return walk
	default:
		shape, _ := targets.NewWalk(targets.Config{Target: "gaussian", Cov: config.ProposalCov}) // the walk has checked it
		return shape
	}
}

// turnToProposal scores the states along the [axes] of the walk's proposal, if it has any.
func (t *target) turnToProposal(seed uint64) {
	mayBeCorrelated := t.states.whitened || !t.isSimple() || hasCorrelations(t.walk.Config().ProposalCov)
	if t.dim > maxAxesDim || !mayBeCorrelated {
		return
	}
	rng := random.New(seed, "audit axes "+t.walk.ID(), 0)
	var states, jumps [][]float64
	for _, p := range t.draws {
		jump := make([]float64, t.dim)
		t.walk.Jump(rng, jump, 1)
		t.walk.Whiten(jump, jump)
		states, jumps = append(states, p.white), append(jumps, jump)
	}
	found := findAxes(states, jumps)
	if found == nil {
		return
	}
	var sample []vector
	for _, p := range t.draws {
		found.turn(p.white)
		sample = append(sample, p.vector)
	}
	t.states = newScorer(sample, true)
	t.states.axes, t.axes = found, found
}

// isSimple reports whether the target is elliptical or a product.
func (t *target) isSimple() bool { return t.walk.Elliptical() || t.walk.Marginal() != nil }

// sizeVaries reports whether the states differ in size, as they do unless the target is flat.
func (t *target) sizeVaries() bool {
	size := t.states.units[t.dim]
	return size.low[0] < size.high[0]
}

func hasCorrelations(matrix [][]float64) bool {
	for i, row := range matrix {
		if slices.ContainsFunc(row[:i], func(entry float64) bool { return entry != 0 }) {
			return true
		}
	}
	return false
}

func newVector(dim int) vector { return vector{x: make([]float64, dim), white: make([]float64, dim)} }

func newPoint(dim int) *point { return &point{vector: newVector(dim)} }

// locate fills in the rest of a point from p.x.
func (t *target) locate(p *point) {
	if t.walk.Axes() == nil { // copying is far quicker
		copy(p.white, p.x)
	} else {
		t.walk.Whiten(p.white, p.x)
	}
	if t.walk.Elliptical() {
		p.size = length(p.white)
		p.logDensity = t.walk.Target().LogDensity(p.size)
	} else {
		p.logDensity = t.walk.LogDensity(p.x)
		p.size = -p.logDensity
	}
	if t.axes != nil {
		t.axes.turn(p.white)
	}
}

// locateRecorded sets p to a recorded state. Rounding may have pushed that just outside a bounded
// support, so its density is then taken one last digit nearer the middle.
func (t *target) locateRecorded(p *point, x []float64) {
	copy(p.x, x)
	t.locate(p)
	if !p.isOutside() || t.resolution == nil {
		return
	}
	for i, unit := range t.resolution {
		p.x[i] -= math.Copysign(unit, x[i]-t.states.units[i].centre)
	}
	t.locate(p)
	copy(p.x, x)
}

func (p *point) isOutside() bool { return !(p.logDensity > math.Inf(-1)) }

// measureJump sets jump to the difference between two states.
func (t *target) measureJump(jump *vector, from, to []float64) {
	floats.SubTo(jump.x, to, from)
	if t.jumpShape == nil {
		copy(jump.white, jump.x)
	} else {
		t.jumpShape.Whiten(jump.white, jump.x)
	}
	jump.size = length(jump.white)
}

func length(x []float64) float64 { return math.Sqrt(slice.Dot(x, x)) }
