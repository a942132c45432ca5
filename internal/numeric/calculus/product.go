package calculus

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/chebyshev"
)

const (
	// productTolerance bounds each piece's estimated error, relative to the whole integral.
	productTolerance = 2e-12
	// maxPieces bounds the work on one integral.
	maxPieces = 5000
	// steep is a fall in the log integrand that no polynomial on one piece can follow.
	steep = 30
	// rounding is the relative error of a log integral, and negligible the log of a ratio that is lost in it.
	rounding, negligible = 1e-15, -40
	// leastReach and mostReach bound the pieces that are cut off an infinite one. An integrand that has not
	// fallen by the second is taken never to.
	leastReach, mostReach = 1e-3, 1e12
)

// A Product is the integrand exp(f + g). Between knots f and g are each monotone, or nearly so,
// which bounds the integrand by values at hand: however narrow a peak, it cannot be missed. Beyond
// the outermost knots the integrand has at most one peak.
type Product struct {
	Logs     func(z float64) (f, g float64)
	From, To float64   // either may be infinite, given a finite knot
	Knots    []float64 // in any order; those outside the limits are ignored
	Floor    float64   // a log integral below this needs no accuracy
	Noise    float64   // the rounding error of f + g, where it is not negligible
	Cusp     bool      // the integrand is a smooth function of the square root of z - From
}

// A piece is a part of the range, with the logs of its integral and of that integral's error.
type piece struct {
	a, b         float64
	left, right  point
	value, error float64
	reach        float64 // for an infinite piece, the width to cut off it next
	summed       bool    // false while the error is only a bound from the ends
}

// A point holds the two logs at one place.
type point struct{ f, g float64 }

func (p point) sum() float64 { return p.f + p.g }

// bound is the most that the log integrand can be between two points.
func bound(p, q point) float64 { return max(p.f, q.f) + max(p.g, q.g) }

// LogIntegral returns the log of the integral. It always refines the piece with the largest error.
func (p *Product) LogIntegral() float64 {
	pieces := p.firstPieces()
	total := math.Inf(-1)
	for len(pieces) > 0 && len(pieces) < maxPieces {
		worst := 0
		for i := range pieces {
			if math.IsNaN(pieces[i].error) {
				return math.NaN()
			}
			if pieces[i].error > pieces[worst].error {
				worst = i
			}
		}
		w := &pieces[worst]
		tolerance := productTolerance + p.Noise/8 + rounding*math.Abs(total)
		if w.error < p.Floor-steep || w.error < total+math.Log(tolerance) {
			return total
		}
		switch {
		case math.IsInf(w.b-w.a, 1):
			near, far := p.extend(w)
			*w = far
			pieces = append(pieces, near)
		case !w.summed && p.sum(w):
			total = logTotal(pieces)
		default:
			left, right := p.halve(w)
			*w = left
			pieces = append(pieces, right)
		}
	}
	if len(pieces) == 0 {
		return total
	}
	return math.NaN()
}

func (p *Product) firstPieces() []piece {
	if p.From >= p.To {
		return nil
	}
	edges := append(make([]float64, 0, len(p.Knots)+2), p.From, p.To)
	for _, k := range p.Knots {
		if k > p.From && k < p.To {
			edges = append(edges, k)
		}
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	pieces := make([]piece, 0, len(edges)+12)
	for i, b := range edges[1:] {
		if a := edges[i]; math.IsInf(b-a, 1) {
			inner := edges[min(i+2, len(edges)-1)] - b // the width of its neighbour
			if math.IsInf(b, 1) {
				inner = a - edges[max(i-1, 0)]
			}
			pieces = append(pieces, piece{a: a, b: b, value: math.Inf(-1), error: math.Inf(1), reach: min(max(inner, leastReach), 1)})
		} else {
			pieces = append(pieces, p.bounded(a, b))
		}
	}
	return pieces
}

func (p *Product) at(z float64) point {
	f, g := p.Logs(z)
	return point{f, g}
}

// bounded makes a piece from its ends alone. They are read just inside, as a knot may be a jump.
func (p *Product) bounded(a, b float64) piece {
	inset := narrowest * (b - a)
	w := piece{a: a, b: b, value: math.Inf(-1), error: math.Inf(-1)}
	lo, hi := max(a+inset, math.Nextafter(a, b)), min(b-inset, math.Nextafter(b, a))
	if lo < hi {
		w.left, w.right = p.at(lo), p.at(hi)
		w.error = bound(w.left, w.right) + math.Log(b-a)
	}
	return w
}

func (p *Product) halve(w *piece) (left, right piece) {
	middle := (w.a + w.b) / 2
	return p.bounded(w.a, middle), p.bounded(middle, w.b)
}

// extend cuts a finite piece off an infinite one, and bounds the rest by the slope across it.
func (p *Product) extend(w *piece) (near, far piece) {
	far = *w
	far.reach *= 3
	var inner, outer float64
	if math.IsInf(w.b, 1) {
		far.a += w.reach
		near = p.bounded(w.a, far.a)
		inner, outer = near.left.sum(), near.right.sum()
	} else {
		far.b -= w.reach
		near = p.bounded(far.b, w.b)
		inner, outer = near.right.sum(), near.left.sum()
	}
	switch width := near.b - near.a; {
	case width > mostReach:
		far.error = math.NaN()
	case math.IsInf(outer, -1):
		far.error = outer
	case outer < inner:
		far.error = outer + math.Log(width/min(inner-outer, 1))
	}
	return near, far
}

// sum applies the Clenshaw–Curtis rule to a piece. It declines one that is plainly too steep.
func (p *Product) sum(w *piece) bool {
	cusp := p.Cusp && w.a == p.From
	var places, stretch samples
	for j, t := range grid.Fractions {
		stretch[j] = 1
		if cusp {
			t, stretch[j] = t*t, 2*t
		}
		places[j] = chebyshev.Between(w.a, w.b, t)
	}
	var points [degree + 1]point
	points[0], points[degree/2], points[degree] = w.left, p.at(places[degree/2]), w.right
	if gap := points[degree/2].sum() - max(w.left.sum(), w.right.sum()); !(math.Abs(gap) < steep) {
		return false
	}
	top, bottom, most := points[0].sum(), points[0].sum(), math.Inf(-1)
	for j := 1; j <= degree; j++ {
		if j%(degree/2) != 0 {
			points[j] = p.at(places[j])
		}
		top, bottom = max(top, points[j].sum()), min(bottom, points[j].sum())
		most = max(most, bound(points[j-1], points[j]))
	}
	var s samples
	for j := range s {
		s[j] = math.Exp(points[j].sum()-top) * stretch[j]
	}
	size, roughness := top+math.Log(w.b-w.a), grid.Remainder(s[:])
	w.summed, w.value, w.error = true, size+math.Log(grid.Mean(s[:])), size+math.Log(roughness/4)
	switch {
	case most > top+steep/2 && bottom < top-steep: // a peak could hide between two nodes
		w.error = size + most - top
	case roughness*(w.b-w.a) < 0x1p-52*max(1, math.Abs(w.a)): // no more than the rounding of z or e^z explains
		w.error = math.Inf(-1)
	}
	return true
}

func logTotal(pieces []piece) float64 {
	top := math.Inf(-1)
	for i := range pieces {
		top = max(top, pieces[i].value)
	}
	sum := 0.0
	for i := range pieces {
		if v := pieces[i].value - top; v > negligible {
			sum += math.Exp(v)
		}
	}
	return top + math.Log(sum)
}
