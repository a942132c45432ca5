package reduced

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/envelope"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
	"github.com/rwmsim/rwmsim/targets"
)

// A system is Galerkin's form of (I − P + shift)·v = g. The shift is zero for the long run.
//
// The unknowns are the coefficients of v. Each multiplies a shape in x and a function of the noise's error,
// of which the first is the constant 1. Neighbouring panels share a shape, so that v is continuous wherever
// the density is.
type system struct {
	*quadrature
	errors  *errorBasis
	measure targets.Measure
	shift   float64
	offsets []int // of each panel's first shape

	dirichlet envelope.Matrix // the form D(v)
	turning   []float64       // its product with v = 1, which only the turn keeps from being zero
	mass      envelope.Matrix // the form E[v²]
	load      []float64       // E[g·v], with g scaled to a variance of 1
}

// maxWork bounds the multiplications of one factorisation, and maxPanels the quadrature, to a few seconds each.
const maxWork, maxPanels = 1e10, 500

// newSystem returns nil if solving it would be too much work.
func newSystem(q *quadrature, errors *errorBasis, measure targets.Measure, shift float64) *system {
	s := &system{quadrature: q, errors: errors, measure: measure, shift: shift, offsets: make([]int, len(q.panels))}
	for i := 1; i < len(q.panels); i++ {
		s.offsets[i] = s.offsets[i-1] + degree
		if !q.panels[i-1].continues(q.panels[i]) {
			s.offsets[i]++
		}
	}
	ends, work := s.rowEnds(q.longestJump()), 0.0
	for i, end := range ends {
		work += float64(end-i) * float64(end-i) / 2
	}
	if work > maxWork || len(q.panels) > maxPanels {
		return nil
	}
	s.dirichlet, s.mass = envelope.New(ends), envelope.New(s.rowEnds(0))
	s.turning, s.load = make([]float64, len(ends)), make([]float64, len(ends))
	s.addLoadAndMass()
	for _, panels := range q.pairs(upward) {
		s.addMoves(panels)
	}
	if errors.size > 1 {
		for _, panels := range q.pairs(eitherWay) {
			s.addNoisyMoves(panels)
		}
	}
	return s
}

// index is that of the unknown for a panel's shape and a function of the error.
func (s *system) index(panel, shape, function int) int {
	return (s.offsets[panel]+shape)*s.errors.size + function
}

// rowEnds gives the envelope of a matrix that couples the panels which are less than a distance apart.
func (s *system) rowEnds(distance float64) []int {
	ends, last := make([]int, s.index(len(s.panels)-1, degree+1, 0)), 0
	for i, p := range s.panels {
		last = max(last, i)
		for last+1 < len(s.panels) && s.panels[last+1].a-p.b < distance {
			last++
		}
		for row := s.index(i, 0, 0); row < s.index(i, degree+1, 0); row++ {
			ends[row] = s.index(last, degree+1, 0)
		}
	}
	return ends
}

// turns reports whether v has the factor cos θ. Its mean is then zero whatever it is as a function of x.
func turns(measure targets.Measure, dim int) bool { return measure == targets.ESS && dim > 1 }

// turn is that of a move, as far as v feels it.
func (s *system) turn(m move) float64 {
	if turns(s.measure, s.dim) {
		return m.turn
	}
	return 0
}

// standardised returns g at each state, with a mean of 0 and a variance of 1.
func (s *system) standardised(states []state) []float64 {
	g := make([]float64, len(states))
	var total, mean, variance float64
	for i, at := range states {
		g[i] = at.x
		if s.measure == targets.DensityESS {
			g[i] = at.logDensity
		}
		total += at.weight
		if !turns(s.measure, s.dim) {
			mean += at.weight * g[i]
		}
	}
	for i, at := range states {
		g[i] -= mean / total
		variance += at.weight * g[i] * g[i]
	}
	for i := range g {
		g[i] /= math.Sqrt(variance)
	}
	return g
}

func (s *system) addLoadAndMass() {
	var states []state
	for i := range s.panels {
		states = append(states, s.states(i)...)
	}
	masses := make([]products, len(s.panels))
	for n, g := range s.standardised(states) {
		at := states[n]
		here := shapesAt(s.panels[at.panel].fraction(at.x))
		masses[at.panel].add(at.weight, &here, &here)
		for i, shape := range here {
			for k, mean := range s.errors.products[0] {
				s.load[s.index(at.panel, i, k)] += at.weight * g * shape * mean
			}
		}
	}
	for p := range masses {
		for k, row := range s.errors.products {
			for l, product := range row {
				s.addProducts(s.mass, pair{p, p}, k, l, product, &masses[p])
			}
		}
	}
}

// addProducts adds terms to a quadratic form, for two panels and a function of the error on each.
func (s *system) addProducts(form envelope.Matrix, panels pair, k, l int, factor float64, p *products) {
	for i := range p {
		for j, product := range p[i] {
			form.Add(s.index(panels.from, i, k), s.index(panels.to, j, l), factor*product)
		}
	}
}

// addMoves adds the part of D that is between two panels, for the unknowns that do not depend on the error.
// Within a panel, v(y) − v(x) is squared whole, since it may be tiny. Between panels the square is expanded.
func (s *system) addMoves(panels pair) {
	from, to := s.panels[panels.from], s.panels[panels.to]
	var leaving, crossing, arriving products
	s.eachState(panels, upward, func(at state, moves []move) {
		here := shapesAt(from.fraction(at.x))
		var moved, turned shapes // sums of the shapes at y
		for _, m := range moves {
			there := shapesAt(to.fraction(m.y))
			turned.addScaled(m.weight*s.turn(m), &there)
			if panels.from == panels.to {
				change := shapesChange(from.fraction(at.x), m.jump/from.width(), &here, &there)
				arriving.add(m.weight, &change, &change)
			} else {
				arriving.add(m.weight, &there, &there)
				moved.addScaled(m.weight, &there)
			}
		}
		leaving.add(moved.ofOne(), &here, &here)
		crossing.add(-2, &here, &moved)
		crossing.add(2, &here, &turned)
		for i := range here {
			s.turning[s.index(panels.from, i, 0)] += turned.ofOne() * here[i]
			s.turning[s.index(panels.to, i, 0)] += turned[i]
		}
	})
	s.addProducts(s.dirichlet, pair{panels.from, panels.from}, 0, 0, 1, &leaving)
	s.addProducts(s.dirichlet, panels, 0, 0, 1, &crossing)
	s.addProducts(s.dirichlet, pair{panels.to, panels.to}, 0, 0, 1, &arriving)
}

// A solution holds τ + 1, and the share of it that each panel may lack.
type solution struct {
	time   float64
	errors []float64
}

// solve finds τ + 1 for a run of some steps, or for the long run if there are none. It uses up the system.
func (s *system) solve(steps int) solution {
	isConstant, one := make([]bool, len(s.load)), make([]float64, len(s.load)) // the coefficients of v = 1
	for p := range s.panels {
		for _, i := range []int{s.index(p, 0, 0), s.index(p, degree, 0)} {
			isConstant[i], one[i] = true, 1
		}
	}
	s.dirichlet.AddScaled(s.shift, s.mass)
	for i, mass := range s.mass.Times(one) {
		s.turning[i] += s.shift * mass
	}
	diagonal := make([]float64, len(s.load))
	for i, row := range s.dirichlet {
		diagonal[i] = row[0]
		// Each unknown alone gives a lower bound. If that is long enough, factoring would only overflow.
		if bound := 2 * s.load[i] * s.load[i] / diagonal[i]; bound > LongestTime {
			return solution{time: bound}
		}
	}
	if s.shift == 0 && !turns(s.measure, s.dim) { // a constant can be added to v, so it is tied to zero in the bulk
		tied := s.index(bulk(s.panels), 0, 0)
		s.turning[tied] += diagonal[tied]
	}

	factor := s.dirichlet.Cholesky(isConstant, s.turning)
	half := factor.Forward(slices.Clone(s.load))
	energy := slice.Dot(half, half)
	result := solution{time: 2 * energy, errors: make([]float64, len(s.panels))}
	v := factor.Back(slices.Clone(half))
	for p := range s.panels {
		// The degrees are taken in pairs, since one may vanish by symmetry. The next pair should fall as the last did,
		// with a margin for a kink, at which the fall slows.
		const margin = 10
		share := func(shape int) (sum float64) {
			for i := s.index(p, shape, 0); i < s.index(p, shape+2, 0); i++ {
				sum += v[i] * diagonal[i] * v[i] / energy
			}
			return sum
		}
		if last := share(degree - 2); last > 0 {
			result.errors[p] = last * min(margin*last/share(degree-4), 1)
		}
	}
	if steps > 0 {
		// The matrix has an eigenvalue 1/(μ + shift) for each eigenvalue μ of I − P. The time is a smooth
		// function of those, however long the run.
		const nodes = 24
		times := func(x []float64) []float64 { return factor.Forward(s.mass.Times(factor.Back(x))) }
		result.time = envelope.QuadraticForm(half, times, func(eigenvalue float64) float64 {
			rate := min(max(1/max(eigenvalue, 0)-s.shift, 0), 2)
			return runTime(rate, float64(steps)) * (rate + s.shift)
		}, nodes)
	}
	return result
}

// runTime is τ + 1 in a run of n steps, for a function whose autocorrelation at lag k is (1 − rate)^k.
func runTime(rate, n float64) float64 {
	const barelyMoves = 1e-4 // below this the closed form cancels more than a first-order one errs
	if n*rate < barelyMoves {
		return n + 1 - (n*n-1)*rate/3
	}
	forgotten := 1 - math.Pow(1-rate, n)
	if rate < 1 {
		forgotten = -math.Expm1(n * math.Log1p(-rate))
	}
	return 2 * (1 - (1-rate)*forgotten/(n*rate)) / rate
}
