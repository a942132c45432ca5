package reduced

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/chebyshev"
)

// A panel is an interval on which the log density is smooth and monotone.
type panel struct {
	a, b        float64
	left, right float64 // the log density just inside each end
	depth       float64 // roughly, minus the log of its mass
}

func (p panel) width() float64 { return p.b - p.a }

// A mesh covers a law with panels, from left to right. It has a gap wherever the mass is out of reach.
type mesh struct {
	panels []panel
	depth  float64 // down to which it is complete
}

const (
	// shallowest leaves out the panels with a mass under 2e-9.
	shallowest = 20
	// maxDepth leaves out the panels with a mass under 1e-130, so that no product of masses underflows.
	maxDepth = 300
	// nearest and farthest are the sizes of x between which a user's formula has been examined.
	nearest, farthest = 1e-60, 1e60
	// maxHalvings stops the halving of a density that is all rounding error.
	maxHalvings = 50_000
)

func (l law) newPanel(a, b float64) panel {
	p := panel{a: a, b: b, depth: math.Inf(1)}
	// The highest density is at one end, but may be a pole or a spike. So the mass is read at every distance from each.
	for part := 0.5; part > roundingError; part /= 32 {
		x, y := inside(a, b, part), inside(a, b, 1-part)
		p.left, p.right = l.logDensity(x), l.logDensity(y)
		p.depth = min(p.depth, -max(l.logMass(x, p.left), l.logMass(y, p.right))-math.Log(2*part*(b-a)))
	}
	return p
}

// inside returns the point a fraction of the way from a to b, but never an end, where the density may jump.
func inside(a, b, fraction float64) float64 {
	x := chebyshev.Between(a, b, min(max(fraction, roundingError), 1-roundingError))
	return min(max(x, math.Nextafter(a, b)), math.Nextafter(b, a))
}

// newMesh halves the intervals between the knots until every part is resolved, and joins neighbours
// wherever they are still resolved together.
func (l law) newMesh() mesh {
	m := mesh{depth: maxDepth}
	left, leftDepth := l.tailEdges(l.knots[0], l.low)
	right, rightDepth := l.tailEdges(l.knots[len(l.knots)-1], l.high)
	m.depth = min(m.depth, leftDepth, rightDepth)
	edges := slices.Concat(left, l.knots, right)
	slices.Sort(edges)
	edges = slices.Compact(edges)

	work := 0
	var cover func(a, b float64)
	cover = func(a, b float64) {
		work++
		p := l.newPanel(a, b)
		switch {
		case !(p.depth < maxDepth) || p.isSliver():
		case max(-a, b) < nearest || work > maxHalvings:
			m.depth = min(m.depth, p.depth)
		case l.resolves(a, b):
			m.panels = l.join(m.panels, p)
		default:
			cover(a, (a+b)/2)
			cover((a+b)/2, b)
		}
	}
	for i := range len(edges) - 1 {
		cover(edges[i], edges[i+1])
	}
	return m
}

// isSliver reports whether a panel is too narrow to halve again. That happens at a jump of the density
// which is no knot, and beside a zero where a formula such as 1 + cos(x) has lost its digits.
func (p panel) isSliver() bool {
	const narrowest = 1e-13       // relatively; a rule's nodes are then lost in rounding
	const narrow, deep = 1e-7, 30 // a square's digits are lost there, and the mass is negligible
	relative := p.width() / max(-p.a, p.b)
	if p.depth > deep {
		return relative < narrow
	}
	return relative < narrowest
}

// tailEdges steps out from the last knot towards an infinite end. It returns the depth that they reach.
func (l law) tailEdges(knot, end float64) (edges []float64, depth float64) {
	if !math.IsInf(end, 0) {
		return nil, maxDepth
	}
	for distance := l.width; math.Abs(knot)+distance < farthest && depth < maxDepth; distance *= 2 {
		x := knot + math.Copysign(distance, end)
		edges, depth = append(edges, x), -l.logMass(x, l.logDensity(x))-math.Log(distance)
	}
	return edges, depth
}

// join appends a panel, as a part of the last one if it can.
func (l law) join(panels []panel, p panel) []panel {
	if len(panels) > 0 {
		last := &panels[len(panels)-1]
		isMonotone := (last.right-last.left)*(p.right-p.left) >= 0
		if last.b == p.a && isMonotone && l.resolves(last.a, p.b) {
			*last = l.newPanel(last.a, p.b)
			return panels
		}
	}
	return append(panels, p)
}

var checkGrid = chebyshev.NewGrid(16)

// resolves reports whether polynomials follow both the density of x and the log density on an interval.
// The tolerances let the first fall by about e^10, and a logarithm span a factor of about 5.
func (l law) resolves(a, b float64) bool {
	const massTolerance, logTolerance = 1e-7, 1e-6
	masses, logs := make([]float64, len(checkGrid.Fractions)), make([]float64, len(checkGrid.Fractions))
	for j, fraction := range checkGrid.Fractions {
		x := inside(a, b, fraction)
		logs[j] = l.logDensity(x)
		masses[j] = l.logMass(x, logs[j])
	}
	top := slices.Max(masses)
	rounding := 10 * roundingError * (max(-a, b)/(b-a) + math.Abs(logs[len(logs)/2])) // of x, and of the log density
	for j := range masses {
		masses[j] = math.Exp(masses[j] - top)
		if l.power == 0 { // on a line, the log density matters only as far as there is mass
			logs[j] = max(logs[j]-top, -maxDepth) * masses[j] * math.Exp(top) * (b - a)
		}
	}
	return checkGrid.Remainder(masses) < massTolerance+rounding && checkGrid.Remainder(logs) < logTolerance+rounding
}

// downTo returns the panels that are no deeper than given.
func downTo(panels []panel, depth float64) []panel {
	return slices.DeleteFunc(slices.Clone(panels), func(p panel) bool { return p.depth > depth })
}

// split halves the panels that are chosen.
func (l law) split(panels []panel, isChosen func(panel) bool) (finer []panel) {
	for _, p := range panels {
		if !isChosen(p) || p.isSliver() {
			finer = append(finer, p)
			continue
		}
		for _, half := range []panel{l.newPanel(p.a, (p.a+p.b)/2), l.newPanel((p.a+p.b)/2, p.b)} {
			half.depth = p.depth // so that splitting never moves the edge of what is covered
			finer = append(finer, half)
		}
	}
	return finer
}

// graded halves the panels beside each break in the density, until they are about as wide as a jump. The solution
// changes that fast there, which wider panels would not show.
func (l law) graded(panels []panel, jump float64) []panel {
	const widest, halvings = 4, 24 // jumps; a thinner layer than that changes τ by under 1e-7
	for range halvings {
		var beside []panel
		for i := 1; i < len(panels); i++ {
			if before, after := panels[i-1], panels[i]; before.touches(after) && !before.continues(after) {
				beside = append(beside, before, after)
			}
		}
		panels = l.split(panels, func(p panel) bool {
			return p.depth < shallowest && p.width() > widest*jump && slices.Contains(beside, p)
		})
	}
	return panels
}

// touches reports whether the next panel starts where this one ends, but for a sliver.
func (p panel) touches(next panel) bool {
	const slivers = 1e-11 // relatively; halving may leave a few beside a jump
	return next.a-p.b <= slivers*math.Abs(p.b)
}

// leastJump is the least change of the log density that counts. A smaller one changes τ by about its square.
const leastJump = 1e-4

// continues reports whether the density also has no jump between the two.
func (p panel) continues(next panel) bool {
	return p.touches(next) && math.Abs(next.left-p.right) < leastJump
}

// bulk returns the index of the panel with the most mass.
func bulk(panels []panel) (index int) {
	for i, p := range panels {
		if p.depth < panels[index].depth {
			index = i
		}
	}
	return index
}

// firstDepth is that of the coarsest quadrature. It reaches well past any lesser mode that could hold the chain
// for long enough to matter: behind a valley of mass V, a mode of mass M adds about M²/V to τ.
func (m mesh) firstDepth() float64 {
	deepestMode, top := 0.0, bulk(m.panels)
	for _, direction := range []int{-1, 1} {
		valley := 0.0
		for i := top + direction; 0 < i && i < len(m.panels)-1; i += direction {
			p := m.panels[i]
			isMode := p.depth <= min(m.panels[i-1].depth, m.panels[i+1].depth)
			if isMode && 2*p.depth-valley < shallowest && p.depth < maxDepth/3 { // the rest of the depth is needed to confirm a value
				deepestMode = max(deepestMode, p.depth)
			}
			valley = max(valley, p.depth)
		}
	}
	return shallowest + deepestMode
}
