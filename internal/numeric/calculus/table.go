package calculus

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/rwmsim/rwmsim/internal/numeric/chebyshev"
)

const (
	// tableTolerance bounds a table's error in the logarithm, which is a relative error.
	tableTolerance = 1e-11
	// Near a kink no polynomial fits, and panels are halved again and again. But an integral sees only a
	// panel's error times its area. So once a panel's width and area are both below narrow, its tolerance
	// grows as it shrinks.
	narrow = 1e-2
	// sampleError is the relative rounding error of a value of F.
	sampleError = 1e-14
	// hopelessFactor allows for a function whose coefficients fall faster than geometrically.
	hopelessFactor = 30
	// FloorMargin is how far above its floor a table may round a function down to -Inf.
	FloorMargin = 150
)

// A Table stands in for a costly function, which is the log of something, and is monotone on each side of
// a centre. It fits polynomials on panels, each when first needed. A panel depends on its place alone, so
// results do not depend on the order of calls. A Table is safe for concurrent use.
type Table struct {
	F      func(x float64) float64
	Floor  func(x float64) float64 // F need be accurate only above this
	Centre float64
	Width  float64 // of the widest panels next to the centre
	Noise  float64 // the rounding error of F, where it is not negligible

	left, right [48]panel // outwards from the centre; after the second, each is twice as wide
}

// A panel is an interval on which F is a polynomial or a constant, or else one that is split into halves.
type panel struct {
	once     sync.Once
	series   chebyshev.Series
	halves   *[2]panel
	constant float64
}

// At returns F(x).
func (t *Table) At(x float64) float64 {
	p, a, b := t.root(x)
	for p != nil {
		p.once.Do(func() { t.fit(p, a, b) })
		switch middle := (a + b) / 2; {
		case p.series != nil:
			return p.series.At(((x - a) - (b - x)) / (b - a))
		case p.halves == nil:
			return p.constant
		case x < middle:
			p, b = &p.halves[0], middle
		default:
			p, a = &p.halves[1], middle
		}
	}
	return math.NaN()
}

// root returns the widest panel that holds x, and its ends; or nil where x is out of reach.
func (t *Table) root(x float64) (p *panel, a, b float64) {
	distance := math.Abs(x-t.Centre) / t.Width
	if !(distance < 1<<(len(t.left)-1)) {
		return nil, 0, 0
	}
	k, near := 0, 0.0
	if distance >= 1 {
		k = bits.Len64(uint64(distance))
		near = t.Width * float64(int64(1)<<(k-1))
	}
	far := t.Width * float64(int64(1)<<k)
	if x < t.Centre {
		return &t.left[k], t.Centre - far, t.Centre - near
	}
	return &t.right[k], t.Centre + near, t.Centre + far
}

// fit decides what kind of panel p is, on the interval from a to b.
func (t *Table) fit(p *panel, a, b float64) {
	var s samples
	s[0], s[degree] = t.F(a), t.F(b)
	top, bottom := max(s[0], s[degree]), min(s[0], s[degree])
	switch {
	case math.IsNaN(top):
		p.constant = top
		return
	case top < min(t.Floor(a), t.Floor(b))+FloorMargin:
		p.constant = math.Inf(-1)
		return
	case b-a < narrowest*max(1, math.Abs(a)):
		p.constant = top
		return
	case bottom < min(t.Floor(a), t.Floor(b)):
		p.halves = new([2]panel)
		return
	}
	noise := t.Noise + sampleError*max(math.Abs(top), math.Abs(bottom))
	tolerance := (tableTolerance + noise) * max(1, narrow/(b-a)/math.Exp(max(top, 0)))
	// Half the nodes give half the digits, so a hopeless panel shows itself at half the cost.
	t.sample(&s, a, b, 2)
	hopeless := coarseRemainder(&s) > hopelessFactor*math.Sqrt(tolerance)
	if !hopeless {
		t.sample(&s, a, b, 1)
	}
	switch {
	case math.IsNaN(slices.Max(s[:])):
		p.constant = math.NaN()
	case !hopeless && grid.Remainder(s[:]) <= tolerance:
		p.series = grid.Interpolate(s[:])
		for len(p.series) > 1 && math.Abs(p.series[len(p.series)-1]) < sampleError { // these would only cost time
			p.series = p.series[:len(p.series)-1]
		}
	default:
		p.halves = new([2]panel)
	}
}

// coarseRemainder is the last coefficient but one of the polynomial through the even nodes alone.
func coarseRemainder(s *samples) float64 {
	var even [degree/2 + 1]float64
	for j := range even {
		even[j] = s[2*j]
	}
	return math.Abs(coarseGrid.Coefficient(even[:], degree/2-1))
}

// sample evaluates F at every second inner node, from the given one.
func (t *Table) sample(s *samples, a, b float64, first int) {
	for j := first; j < degree && !math.IsNaN(s[max(j-2, 0)]); j += 2 {
		s[j] = t.F(chebyshev.Between(a, b, grid.Fractions[j]))
	}
}
