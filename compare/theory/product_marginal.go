package theory

import (
	"cmp"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/chebyshev"
	"github.com/rwmsim/rwmsim/targets"
)

// A marginal is the law of one coordinate of a product target, cut into panels for quadrature.
type marginal struct {
	logDensity func(x float64) float64
	knots      []float64 // between these the density is smooth and monotone
	mode       float64
	width      float64 // one over the highest density, which is about the width of the narrowest peak

	edges             []float64 // of the panels, far into any tail
	bulkLow, bulkHigh float64   // two of the edges, outside which the mass is negligible
	knotDistances     []float64 // where the panels of the jumps must be cut
	shifts            keptShifts
}

const (
	// meshTolerance is the error allowed in a short rule on a panel, over the root of the panel's mass. So
	// the less mass a panel has, the larger its relative error may be.
	meshTolerance = 1e-7
	// negligibleMass is the most that a panel outside the bulk can hold.
	negligibleMass = 1e-13
	// farthestEdge is as far out as a formula has been examined.
	farthestEdge = 1e60
)

func newMarginal(law *targets.Marginal) *marginal {
	m := &marginal{logDensity: law.LogDensity, knots: law.Knots()}
	m.mode = slices.MaxFunc(m.knots, func(a, b float64) int { return cmp.Compare(m.beside(a), m.beside(b)) })
	m.width = math.Exp(-m.beside(m.mode))
	low, high := law.Support()
	fixed := slices.Concat(m.tailEdges(m.knots[0], low), m.knots, m.tailEdges(m.knots[len(m.knots)-1], high))
	slices.Sort(fixed)
	fixed = slices.Compact(fixed)
	m.edges = []float64{fixed[0]}
	for i := range len(fixed) - 1 {
		m.edges = append(m.edges, m.panelEnds(fixed[i], fixed[i+1])...)
	}
	m.bulkLow, m.bulkHigh = m.mode, m.mode
	for i := range len(m.edges) - 1 {
		if a, b := m.edges[i], m.edges[i+1]; math.Exp(max(m.beside(a), m.beside(b)))*(b-a) > negligibleMass {
			m.bulkLow, m.bulkHigh = min(m.bulkLow, a), max(m.bulkHigh, b)
		}
	}
	m.knotDistances = m.findKnotDistances()
	return m
}

// findKnotDistances lists the jumps that take one knot to another, and cuts on each side that close in on them. A
// density with many modes has very many. Only those between two kinks or jumps of the density must be exact, so any
// other is left out if one is already near it.
func (m *marginal) findKnotDistances() (distances []float64) {
	knots := slices.DeleteFunc(slices.Clone(m.knots), func(x float64) bool { return x < m.bulkLow || x > m.bulkHigh })
	var exact, rough, beside []float64
	isSmooth := map[float64]bool{}
	for _, knot := range knots {
		isSmooth[knot] = m.isSmoothAt(knot)
	}
	for i, from := range knots {
		for _, to := range knots[i+1:] {
			if isSmooth[from] || isSmooth[to] {
				rough = append(rough, to-from)
			} else {
				exact = append(exact, to-from)
			}
			for step := m.width / 2; step < (to-from)/4; step *= 4 {
				beside = append(beside, to-from-step, to-from+step)
			}
		}
	}
	add := func(candidates []float64, near float64) {
		for _, x := range candidates {
			if i, _ := slices.BinarySearch(distances, x-near); i == len(distances) || distances[i] > x+near {
				distances = slices.Insert(distances, i, x)
			}
		}
	}
	const sameExact, sameRough, sameBeside = 1e-7, 1.0 / 32, 1.0 / 8 // in widths; the first is how well a knot is known
	add(exact, sameExact*m.width)
	add(rough, sameRough*m.width)
	add(beside, sameBeside*m.width)
	return distances
}

// isSmoothAt reports whether the log density is like a parabola round a knot.
func (m *marginal) isSmoothAt(knot float64) bool {
	const steps, misfit = 1000, 0.1 // to a width, and relatively; at a kink the misfit is about 1
	change := func(step float64) float64 { return m.logDensity(knot+step*m.width/steps) - m.logDensity(knot) }
	return math.Abs(change(2)-4*change(-1)) < misfit*math.Abs(change(2))
}

// beside is the log density just below or just above x, whichever is higher, since it may jump at x.
func (m *marginal) beside(x float64) float64 {
	return max(m.logDensity(math.Nextafter(x, math.Inf(-1))), m.logDensity(math.Nextafter(x, math.Inf(1))))
}

// tailEdges steps out from the last knot towards an infinite end, until the density is far past mattering.
func (m *marginal) tailEdges(knot, end float64) (edges []float64) {
	if !math.IsInf(end, 0) {
		return nil
	}
	for distance := 4 * m.width; math.Abs(knot)+distance < farthestEdge; distance *= 8 {
		x := knot + math.Copysign(distance, end)
		edges = append(edges, x)
		if !(m.logDensity(x)+math.Log(distance) > logZero/2) { // the integrand has the root of the density
			break
		}
	}
	return edges
}

// panelEnds cuts an interval into panels, and returns the right end of each. It halves the interval until
// every part is resolved, and then joins neighbours wherever they are still resolved together.
func (m *marginal) panelEnds(from, to float64) (ends []float64) {
	var halve func(a, b float64)
	halve = func(a, b float64) {
		const rounding = 1e-14 // of the nodes of a narrower panel
		middle := (a + b) / 2
		canHalve := len(ends) < maxPanels && b-a > rounding*math.Abs(middle)
		if canHalve && !m.resolved(a, b) {
			halve(a, middle)
			halve(middle, b)
			return
		}
		ends = append(ends, b)
	}
	halve(from, to)
	var joined []float64
	for i, end := range ends {
		if i == len(ends)-1 || !m.resolved(from, ends[i+1]) {
			joined, from = append(joined, end), end
		}
	}
	return joined
}

// maxPanels stops the halving of a density that is all rounding error.
const maxPanels = 2000

var checkGrid, shortRule = chebyshev.NewGrid(24), calculus.NewGaussRule(8)

// resolved reports whether a short Gauss rule integrates a panel well. It tries f·e^(2i·log f), which
// oscillates where log f changes, as the formula's integrand does. The rule that checks it includes the
// panel's ends, where any peak must lie, so that no peak is missed however narrow it is.
func (m *marginal) resolved(a, b float64) bool {
	integrand := func(fraction float64) (size, cos, sin float64) {
		x := min(max(chebyshev.Between(a, b, fraction), math.Nextafter(a, b)), math.Nextafter(b, a))
		logDensity := max(m.logDensity(x), logZero)
		size = (b - a) * math.Exp(logDensity)
		return size, size * math.Cos(2*logDensity), size * math.Sin(2*logDensity)
	}
	n := len(checkGrid.Fractions)
	sizes, cosines, sines := make([]float64, n), make([]float64, n), make([]float64, n)
	for j, fraction := range checkGrid.Fractions {
		sizes[j], cosines[j], sines[j] = integrand(fraction)
	}
	cosError, sinError := checkGrid.Mean(cosines), checkGrid.Mean(sines)
	for _, node := range shortRule {
		_, cos, sin := integrand(node.Place)
		cosError, sinError = cosError-node.Weight*cos, sinError-node.Weight*sin
	}
	return math.Hypot(cosError, sinError) <= meshTolerance*math.Sqrt(checkGrid.Mean(sizes))
}

// edgesWithin returns the edges that matter to jumps up to some length: those of the bulk, and those of
// the tails from which such a jump could still be accepted.
func (m *marginal) edgesWithin(jump float64) []float64 {
	const jumps, shortJump = 100, 1e-3 // how far out a power tail still matters, unless the jump is this part of the bulk or less
	reach := jumps * max(jump-(m.bulkHigh-m.bulkLow)*shortJump, 0)
	first, _ := slices.BinarySearch(m.edges, m.bulkLow-reach)
	last, _ := slices.BinarySearch(m.edges, m.bulkHigh+reach)
	if first > 0 && m.edges[first] > m.bulkLow-reach {
		first--
	}
	return m.edges[first:min(last+1, len(m.edges))]
}

// lastFeature is the log of the greatest distance from the mode at which ESJD could have a peak. With the
// mass near a distance r like r·f, jumps of that length give an ESJD like r²·(r·f)^d. So it is the last
// place at which that rises.
func (m *marginal) lastFeature(dim int) float64 {
	height := func(x float64) float64 { return (1+2/float64(dim))*math.Log(math.Abs(x-m.mode)) + m.beside(x) }
	last, edges := m.width, m.edgesWithin(0)
	for i := range len(edges) - 1 {
		inner, outer := edges[i], edges[i+1]
		if outer <= m.mode {
			inner, outer = outer, inner
		}
		if height(outer) > height(inner) && m.beside(outer)+math.Log(math.Abs(outer-m.mode)) > math.Log(negligibleMass) {
			last = max(last, math.Abs(outer-m.mode))
		}
	}
	return math.Log(last)
}

// tailIndex is the a for which P(|X| > r) falls like r^−a, to six decimals. It is +Inf for lighter tails.
func (m *marginal) tailIndex() float64 {
	index := math.Inf(1)
	for _, x := range []float64{-farthestEdge, farthestEdge} {
		if far := m.logDensity(x); far > math.Inf(-1) {
			index = min(index, m.logDensity(x/math.E)-far-1)
		}
	}
	return math.Round(index*1e6) / 1e6
}
