package reduced

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/targets"
)

// A problem is one τ to be found, with the resolution that has been reached so far.
type problem struct {
	*Chain
	measure   targets.Measure
	scale     float64
	steps     int     // zero for the long run
	shift     float64 // of the system, which is about the rate that the run can just resolve
	tolerance float64 // within which two values in turn must agree; the finer is usually far closer

	panels           []panel
	depth, jumpDepth float64 // down to which states and jumps are followed
	errors           *errorBasis
}

// The depth grows by this factor at each round, or within these bounds.
const growth, leastGrowth, mostGrowth = 1.5, 1.2, 3

// leastNoise is that below which the state need not hold the error. It changes τ by about its square.
const leastNoise = 1e-3

func (c *Chain) newProblem(measure targets.Measure, scale float64, steps int) *problem {
	p := &problem{Chain: c, measure: measure, scale: scale, steps: steps, tolerance: 1e-6}
	p.panels, p.depth = c.mesh().panels, c.mesh().firstDepth()
	p.panels = c.target.graded(p.panels, scale/c.axis)
	p.jumpDepth = p.depth
	// Of a power tail's part in τ, e^(−decay × depth) is left out. Starting near the depth needed saves rounds.
	decay := 1 - c.tailWeight(measure, steps)/c.tailIndex
	p.depth = max(p.depth, min(-math.Log(p.tolerance/4)/decay, c.mesh().depth/growth))
	if steps > 0 {
		p.shift = 4 / float64(steps)
	}
	functions := 1
	if c.noise > leastNoise {
		p.tolerance, functions = 2e-5, 5
	}
	p.errors = newErrorBasis(c.noise, p.shift, functions)
	return p
}

func (p *problem) agree(a, b float64) bool {
	return math.Abs(a/b-1) < p.tolerance || min(a, b) > LongestTime
}

// time returns τ + 1. It first finds the depth that is needed, and then the number of functions of the error.
func (p *problem) time() float64 {
	const maxFunctions = 40
	fine, coarse := p.deepen()
	if p.errors.size == 1 || math.IsNaN(fine) {
		return fine
	}
	for p.errors.size < maxFunctions && !math.IsNaN(coarse) {
		p.errors = newErrorBasis(p.noise, p.shift, p.errors.size+max(p.errors.size/3, 3))
		fine = p.solve()
		if p.agree(coarse, fine) {
			return fine
		}
		coarse = fine
	}
	return math.NaN()
}

// deepen goes further into the tails until two values of τ + 1 agree. It stays at the shallower one's depth.
func (p *problem) deepen() (deep, shallow float64) {
	deepest := min(p.mesh().depth, p.jumpMesh().depth)
	for shallow = p.solve(); p.panels != nil && leastGrowth*p.depth < deepest; shallow = deep {
		before := p.depth
		p.depth = min(max(growth*before, depthFor(shallow)), mostGrowth*before, deepest)
		p.jumpDepth = p.depth
		if math.IsInf(p.jumpTailIndex, 1) { // a rare jump is then not long, and matters only if it crosses a valley
			p.jumpDepth = depthFor(shallow) + 2*p.mesh().firstDepth() - shallowest
		}
		deep = p.solve()
		if p.agree(deep, shallow) && p.depth >= depthFor(deep) {
			p.depth = before
			return deep, shallow
		}
	}
	return math.NaN(), math.NaN()
}

// depthFor is the least depth that can show a time to be right. What lies deeper carries the chain anywhere much
// less often than once in that time.
func depthFor(time float64) float64 {
	if math.IsNaN(time) {
		return shallowest
	}
	return shallowest/2 + math.Log(min(time, LongestTime))
}

// solve returns τ + 1 at the present depth. It halves the panels that err most, until the rest is within the
// tolerance. If that takes too much work, it leaves no panels.
func (p *problem) solve() float64 {
	const rounds = 16
	const commonDepth = 8 // the layers of rarer jumps change τ only by the square of their share
	for range rounds {
		q := p.newQuadrature(p.scale, downTo(p.panels, p.depth), min(p.jumpDepth, p.depth), commonDepth)
		if p.steps == 0 && !turns(p.measure, p.dim) && q.isCutInTwo() {
			return math.Inf(1)
		}
		s := newSystem(q, p.errors, p.measure, p.shift)
		if s == nil {
			break
		}
		result := s.solve(p.steps)
		total := 0.0
		for _, e := range result.errors {
			total += e
		}
		if !(total > p.tolerance) || result.time > LongestTime { // refining only raises the time
			return result.time
		}
		p.panels = p.target.split(p.panels, func(candidate panel) bool {
			i := slices.Index(s.panels, candidate)
			return i >= 0 && result.errors[i] > p.tolerance/float64(2*len(s.panels))
		})
	}
	p.panels = nil
	return math.NaN()
}

// isCutInTwo reports whether the panels have a gap that no jump can cross.
func (q *quadrature) isCutInTwo() bool {
	for i := 1; i < len(q.panels); i++ {
		if !q.panels[i-1].touches(q.panels[i]) && q.panels[i].a-q.panels[i-1].b >= q.longestJump() {
			return true
		}
	}
	return false
}
