package reduced

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// With a noise of σ, the state also holds the error w of its log density, which is N(σ²/2, σ²) at stationarity.
// A proposal has a fresh error w′ from N(−σ²/2, σ²), and is accepted with probability min(1, e^(Δ + w′ − w)),
// where Δ is the log of the true density ratio.

// An errorBasis holds the functions ψ of the error on which v is built. The first is the constant 1, and
// without noise it is the only one.
type errorBasis struct {
	size     int
	products [][]float64 // E[ψ_k(w)·ψ_l(w)]

	// These flat matrices are tabulated on an even grid of Δ, centred on zero, and are means over accepted proposals.
	stays, moves [][]float64 // of ψ_k(w)·ψ_l(w), and of ψ_k(w)·ψ_l(w′)
	spacing      float64
}

const (
	// errorReach is how many deviations of an error are followed.
	errorReach = 6.5
	// stride is how many times finer the grid of w′ is than those of w and Δ, since only it meets a kink.
	stride = 3
)

// newErrorBasis builds a basis of some size for the system with a shift.
func newErrorBasis(noise, shift float64, size int) *errorBasis {
	b := &errorBasis{size: size, products: [][]float64{{1}}}
	if size > 1 {
		g := newErrorGrid(noise)
		b.tabulate(g, g.functions(shift, size))
	}
	return b
}

// An errorGrid holds evenly spaced errors.
type errorGrid struct {
	noise, step float64
	z           []float64 // each error, in deviations from its stationary mean
	held, fresh []float64 // the probability of each as w, and as w′
}

// newErrorGrid reaches from the fresh errors, about z = −σ, to those that hold the chain longest, about z = σ.
func newErrorGrid(noise float64) errorGrid {
	g := errorGrid{noise: noise, step: min(noise, 1) / (4 * stride)}
	dz := g.step / noise
	for z := -noise - errorReach; z < noise+errorReach; z += dz {
		g.z = append(g.z, z)
		g.held = append(g.held, dz*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi))
		g.fresh = append(g.fresh, dz*math.Exp(-(z+noise)*(z+noise)/2)/math.Sqrt(2*math.Pi))
	}
	return g
}

// functions returns the basis on the grid, made orthonormal. A chain waits at an error for about 1/(a + shift)
// steps, where a is the chance of accepting a proposal with Δ = 0. The solution is g times that wait, plus what
// follows the next move. So the basis takes in turn from the powers of z and from the wait times those. With a
// shift, the wait levels off sharply where it matches the run, so the powers of the wait take a turn too.
func (g errorGrid) functions(shift float64, size int) [][]float64 {
	n := len(g.z)
	one, wait, weights := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, z := range g.z {
		accepted := (math.Erfc((z+g.noise)/math.Sqrt2) + math.Exp(-g.noise*(z+g.noise/2))*math.Erfc(-z/math.Sqrt2)) / 2
		one[i], wait[i], weights[i] = 1, 1/(accepted+shift), g.held[i]*(accepted+shift)
	}
	dot := func(f, h []float64) float64 { return slice.Dot(floats.MulTo(make([]float64, n), f, weights), h) }
	extend := func(basis [][]float64, f []float64) [][]float64 {
		f = slices.Clone(f)
		for _, other := range slices.Concat(basis, basis) { // twice, since rounding leaves a little of each
			floats.AddScaled(f, -dot(f, other)/dot(other, other), other)
		}
		floats.Scale(1/math.Sqrt(dot(f, f)), f)
		return append(basis, f)
	}
	// Each series is kept orthonormal in itself, since plain powers would soon look alike.
	type series struct {
		terms  [][]float64
		factor []float64
	}
	all := []series{{[][]float64{wait}, g.z}, {[][]float64{one}, g.z}}
	if shift > 0 {
		all = append(all, series{[][]float64{one, extend([][]float64{one}, wait)[1]}, wait})
	}
	basis := extend([][]float64{one}, wait)
	for turn := 0; len(basis) < size; turn++ {
		s := &all[turn%len(all)]
		s.terms = extend(s.terms, floats.MulTo(make([]float64, n), s.terms[len(s.terms)-1], s.factor))
		basis = extend(basis, s.terms[len(s.terms)-1])
	}
	return basis
}

// tabulate integrates the basis over both errors, by the trapezoid rule.
func (b *errorBasis) tabulate(g errorGrid, functions [][]float64) {
	n, size := len(g.z), b.size
	values, squares := make([][]float64, n), make([][]float64, n) // at each error
	products := make([]float64, size*size)
	for i := range n {
		for _, f := range functions {
			values[i] = append(values[i], f[i])
		}
		squares[i] = make([]float64, size*size)
		addOuter(squares[i], 1, values[i], values[i])
		floats.AddScaled(products, g.held[i], squares[i])
	}
	b.products = slices.Collect(slices.Chunk(products, size))

	// accepted[c] is E[ψ(w′)·min(1, e^(w′ − level))], where the level is c·stride − reach steps up the grid.
	reach := (n/stride + 1) * stride
	accepted := make([][]float64, 3*reach/stride+1)
	for c := range accepted {
		accepted[c] = make([]float64, size)
		for j := range n {
			excess := j - (c*stride - reach)
			chance := math.Exp(g.step * float64(min(excess, 0)))
			if excess == 0 { // Euler and Maclaurin's correction for the kink
				chance -= g.step / 12
			}
			floats.AddScaled(accepted[c], g.fresh[j]*chance, values[j])
		}
	}

	b.spacing = stride * g.step
	for delta := -reach; delta <= reach; delta += stride {
		stays, moves := make([]float64, size*size), make([]float64, size*size)
		for i := 0; i < n; i += stride {
			after := accepted[(i-delta+reach)/stride]
			floats.AddScaled(stays, g.held[i]*after[0], squares[i])
			addOuter(moves, g.held[i], values[i], after)
		}
		total := stays[0]
		floats.Scale(1/total, stays)
		floats.Scale(1/total, moves)
		b.stays, b.moves = append(b.stays, stays), append(b.moves, moves)
	}
}

// addOuter adds a multiple of the outer product of two vectors to a flat matrix.
func addOuter(matrix []float64, factor float64, rows, columns []float64) {
	for k, value := range rows {
		floats.AddScaled(matrix[k*len(columns):][:len(columns)], factor*value, columns)
	}
}

// addAt adds a multiple of a table's value at Δ to a matrix. Each table is level beyond its ends.
func (b *errorBasis) addAt(matrix []float64, factor float64, table [][]float64, logRatio float64) {
	place := min(max(logRatio/b.spacing+float64(len(table)/2), 2), float64(len(table)-4))
	for i, weight := range calculus.Lagrange(place - math.Floor(place)) {
		floats.AddScaled(matrix, factor*weight, table[int(place)-2+i])
	}
}

// addNoisyMoves adds the rest of the part of D that is from one panel to another, in the form
// E[α·u(X)·(v(X) − v(Y))]. That is cheaper than squaring, and nothing in it is tiny, since u changes with the
// error at every move.
func (s *system) addNoisyMoves(panels pair) {
	b, from, to := s.errors, s.panels[panels.from], s.panels[panels.to]
	// Each of these is a flat matrix over the functions of the error, or one for each shape, or for each two.
	area := b.size * b.size
	stay, step, turned := make([]float64, area), make([]float64, area), make([]float64, b.size)
	moved := make([]float64, (degree+1)*area)
	stayed := make([]float64, (degree+1)*area)
	leaving, crossing := make([]float64, (degree+1)*len(moved)), make([]float64, (degree+1)*len(moved))
	s.eachState(panels, eitherWay, func(at state, moves []move) {
		for _, sum := range [][]float64{stay, stayed, moved, turned} {
			clear(sum)
		}
		for _, m := range moves {
			clear(step)
			b.addAt(step, m.weight, b.moves, m.logRatio)
			b.addAt(stay, m.weight, b.stays, m.logRatio)
			there := shapesAt(to.fraction(m.y))
			addOuter(moved, 1-s.turn(m), there[:], step)
			for k := range turned {
				turned[k] += s.turn(m) * step[k*b.size]
			}
		}
		here := shapesAt(from.fraction(at.x))
		addOuter(stayed, 1, here[:], stay)
		addOuter(leaving, 1, here[:], stayed)
		addOuter(crossing, -1, here[:], moved)
		for i, shape := range here {
			floats.AddScaled(s.turning[s.index(at.panel, i, 1):][:b.size-1], shape, turned[1:])
		}
	})
	s.addNoisyProducts(pair{panels.from, panels.from}, leaving)
	s.addNoisyProducts(panels, crossing)
}

// addNoisyProducts adds a flat array over two shapes and two functions of the error to D. The terms in which u
// does not depend on the error mirror those in which v does not, and are taken from them.
func (s *system) addNoisyProducts(panels pair, flat []float64) {
	size := s.errors.size
	for i := range degree + 1 {
		for j := range degree + 1 {
			matrix := flat[(i*(degree+1)+j)*size*size:]
			for k := 1; k < size; k++ {
				matrix[k*size] *= 2
				for l, value := range matrix[k*size:][:size] {
					s.dirichlet.Add(s.index(panels.from, i, k), s.index(panels.to, j, l), value)
				}
			}
		}
	}
}
