package steptest

import (
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/targets"
)

// Paths is a [Sequence] of short chains of one length, one after another. Both slices hold Dim numbers at a time.
type Paths struct {
	Dim    int
	Starts []float64
	States []float64 // after each step of each path
}

// Count returns the number of paths.
func (p Paths) Count() int { return len(p.Starts) / p.Dim }

// Length returns the number of steps in each.
func (p Paths) Length() int { return len(p.States) / len(p.Starts) }

// Len implements [Sequence].
func (p Paths) Len() int { return len(p.States) / p.Dim }

// Step implements [Sequence].
func (p Paths) Step(t int) (from, to []float64) {
	return stepBetween(p.Before(t), p.state(t))
}

// Before returns the state from which step t is taken.
func (p Paths) Before(t int) []float64 {
	if length := p.Length(); t%length == 0 {
		return p.start(t / length)
	}
	return p.state(t - 1)
}

func (p Paths) start(path int) []float64 { return p.Starts[path*p.Dim:][:p.Dim] }
func (p Paths) state(t int) []float64    { return p.States[t*p.Dim:][:p.Dim] }

func (p Paths) first(count int) Paths {
	return Paths{p.Dim, p.Starts[:count*p.Dim], p.States[:count*p.Dim*p.Length()]}
}

func stepBetween(a, b []float64) (from, to []float64) {
	if slices.Equal(a, b) {
		return a, nil
	}
	return a, b
}

// A leap is a [Sequence] with one step for each path: from its start to where it is after some steps.
type leap struct {
	Paths
	steps int
}

func (l leap) Len() int { return l.Count() }

func (l leap) Step(path int) (from, to []float64) {
	return stepBetween(l.start(path), l.state(path*l.Length()+l.steps-1))
}

// MaxNumbers is the most that steps × dimension may be for [Paths], which then take up to 2 GiB.
const MaxNumbers = 1 << 27

// DefaultSteps returns the number of steps that is enough for a pass, near the optimal scale, and that shows a scale 1% off.
func DefaultSteps(dim int) int {
	const (
		fewest, most = 10_000, 1_250_000
		// Each coordinate of a step tells of the scale, so fewer steps are needed for that as the dimension grows.
		numbersForScale = 4_000_000
		// But each coordinate moves less, so more are needed for its variance, until they would take minutes.
		stepsForVariance, affordableNumbers = 1500, 1 << 24
	)
	forVariance := min(stepsForVariance*dim, affordableNumbers/dim)
	return min(max(numbersForScale/(dim+1), forVariance, fewest), most, MaxNumbers/dim)
}

// ExactDraws returns n independent draws from the walk's target, one after another.
func ExactDraws(walk *targets.Walk, n int, seed uint64) []float64 {
	rng, draws := random.New(seed, "audit starts "+walk.ID(), 0), make([]float64, n*walk.Dim())
	for x := range slices.Chunk(draws, walk.Dim()) {
		walk.Draw(rng, x)
	}
	return draws
}

// Starts returns n exact draws for a sampler to start from. The last few repeat the first, which shows whether
// its steps are random at all. They are too few to matter to any test.
func Starts(walk *targets.Walk, n int, seed uint64) []float64 {
	draws, repeated := ExactDraws(walk, n, seed), repeatedStarts(n)*walk.Dim()
	copy(draws[len(draws)-repeated:], draws)
	return draws
}

func repeatedStarts(paths int) int { return min(paths/100, 100) }

// repeatsItself reports whether the sampler moves to the same state whenever it is given one of [Starts] again.
func (p Paths) repeatsItself() bool {
	const enough = 3
	first, repeated := leap{p, 1}, repeatedStarts(p.Count())
	var bothMoved, same int
	for path := range repeated {
		from, to := first.Step(path)
		fromAgain, toAgain := first.Step(p.Count() - repeated + path)
		if to == nil || toAgain == nil || !slices.Equal(from, fromAgain) {
			continue
		}
		bothMoved++
		if slices.Equal(to, toAgain) {
			same++
		}
	}
	return same >= enough && same == bothMoved
}

// dependence describes paths of one step that plainly do not have starts of their own, or returns "". One chain, set
// beside itself a step later, would pass whatever it did. One start for all would fail.
func (p Paths) dependence() string {
	const enough, nearlyAll = 20, 0.9 // discrete states meet by chance, but not so often
	var moves, continued, atFirstStart float64
	for path := range p.Count() - 1 {
		atFirstStart += indicator(slices.Equal(p.start(path+1), p.start(0)))
		if _, to := p.Step(path); to != nil {
			moves++
			continued += indicator(slices.Equal(to, p.start(path+1)))
		}
	}
	switch {
	case moves < enough:
	case int(atFirstStart) == p.Count()-1:
		return "Every row starts from the same values."
	case continued > nearlyAll*moves:
		return "Each row starts where the last one ended, so the rows are one chain."
	}
	return ""
}
