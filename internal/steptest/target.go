package steptest

import (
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
	// jumpShape is a walk whose target has the proposal's shape, so that it whitens jumps, or nil.
	jumpShape *targets.Walk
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
	if shape := walk.Config().ProposalCov; shape != nil {
		t.jumpShape, _ = targets.NewWalk(targets.Config{Target: "gaussian", Cov: shape}) // the walk has checked it
	}
	// These draws only choose the scores' units and thresholds. Their error costs no validity.
	rng, sample := random.New(seed, "audit units "+walk.ID(), 0), make([]vector, min(max(1<<21/t.dim, 64), 8192))
	for i := range sample {
		p := t.newPoint()
		walk.Draw(rng, p.x)
		t.locate(p)
		t.draws, sample[i] = append(t.draws, p), p.vector
	}
	t.states = newScorer(sample, hasCorrelations(walk.Config().Cov))
	return t
}

func hasCorrelations(matrix [][]float64) bool {
	for i, row := range matrix {
		if slices.ContainsFunc(row[:i], func(entry float64) bool { return entry != 0 }) {
			return true
		}
	}
	return false
}

func (t *target) newVector() vector {
	return vector{x: make([]float64, t.dim), white: make([]float64, t.dim)}
}

func (t *target) newPoint() *point { return &point{vector: t.newVector()} }

// locate fills in the rest of a point from p.x.
func (t *target) locate(p *point) {
	if !t.walk.Elliptical() {
		p.logDensity = t.walk.LogDensity(p.x)
		p.size = -p.logDensity
		return
	}
	if t.walk.Axes() == nil { // a sphere, where copying is far quicker
		copy(p.white, p.x)
	} else {
		t.walk.Whiten(p.white, p.x)
	}
	p.size = length(p.white)
	p.logDensity = t.walk.Target().LogDensity(p.size)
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
