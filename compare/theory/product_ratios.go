package theory

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A ratioLaw gathers the distribution of one coordinate's log ratio δ. It is even, so only |δ| is kept.
// Each weight is a pair, held as a complex number: the real part is for M₀, and the imaginary for M₂.
type ratioLaw interface {
	// addShift adds the distribution for one jump y, and returns what [marginal.compareShifted] does.
	addShift(y float64, edges []float64, weight complex128) (hellinger float64)
	total() complex128
	// acceptedFractions returns the formula's two integrals over t, with M₀ and M₂ divided by their totals.
	acceptedFractions(dim int, noise float64) (ear, esjd float64)
}

func divideParts(a, b complex128) complex128 { return complex(real(a)/real(b), imag(a)/imag(b)) }

// logRatios is that distribution at one scale.
type logRatios struct {
	ratioLaw
	logM0, logM2 float64 // at t = 0
}

// maxNodes bounds the work at one scale and resolution, to a few seconds.
const maxNodes = 3e7

// ratios integrates over x and y. It returns nil if that would be too much work.
func (p product) ratios(scale float64, r *resolution) *logRatios {
	// The integrand is even in y, so only y > 0 is taken. It is measured in units of the longest that matters.
	const normalReach = 8.5 // deviations
	longest := scale
	if !p.cube {
		longest = p.marginal.width * math.Exp2(math.Ceil(2*math.Log2(normalReach*scale/p.marginal.width))/2) // an edge of the panels
	}
	edges := p.marginal.edgesWithin(longest)
	longest = min(longest, edges[len(edges)-1]-edges[0])
	if !isPositiveAndFinite(longest) {
		return nil
	}
	relative, logRelative := longest/scale, math.Log(longest)-math.Log(scale)
	jumpDensity, lost := func(float64) float64 { return 1 }, 1-relative // lost starts as P(y > longest)
	if !p.cube {
		jumpDensity = func(u float64) float64 { return math.Sqrt(2/math.Pi) * math.Exp(-u*relative*u*relative/2) }
		lost = math.Erfc(relative / math.Sqrt2)
	}
	jumpEdges := p.jumpEdges(longest)
	if nodes := (2 * len(edges) * len(r.rule)) * (len(jumpEdges) * len(r.rule)); nodes > maxNodes {
		return nil
	}

	var law ratioLaw = &histogram{marginal: p.marginal, resolution: r, bins: make([]complex128, r.bins())}
	if p.marginal.isStepped() {
		law = &atoms{marginal: p.marginal, resolution: r}
	}
	for i := range len(jumpEdges) - 1 {
		for _, node := range r.rule {
			width := jumpEdges[i+1] - jumpEdges[i]
			y := jumpEdges[i] + width*node.Place
			u := y / longest
			weight := width / longest * node.Weight * jumpDensity(u)
			lost += relative * weight * law.addShift(y, edges, complex(weight, weight*u*u))
		}
	}
	total := law.total()
	ratios := &logRatios{ratioLaw: law, logM0: logRelative + math.Log(real(total)), logM2: logRelative + 2*math.Log(longest) + math.Log(imag(total))}
	if lost < 0.5 { // M₀ is raised to the power d, so near 1 it needs all the digits of 1 − M₀
		ratios.logM0 = math.Log1p(-lost)
	}
	return ratios
}

// jumpEdges cuts the jumps from 0 to the longest into panels. Most are the same at every scale, so that the
// integrals over x can be kept.
//
// The integral over x is a smooth function of y, except at y = 0 and where y takes one knot to another.
// There it may have a kink, or a peak as narrow as the density's, so the panels shrink towards those places.
func (p product) jumpEdges(longest float64) []float64 {
	const (
		shortest = 1.0 / 4096 // of the width or the longest, whichever is less
		short    = 1.0 / 8    // likewise; below this every other octave is enough
		same     = 1e-9       // relatively; closer edges are one
		steep    = 1.0 / 4    // of the longest; above this the normal density needs half octaves
	)
	m := p.marginal
	edges, unit := []float64{0, longest}, min(m.width, longest)
	for halves := int(2 * math.Log2(longest/m.width)); ; halves-- {
		y := m.width * math.Exp2(float64(halves)/2)
		if !(y > shortest*unit) {
			break
		}
		every := 4 // half octaves
		switch {
		case !p.cube && y > steep*longest:
			every = 1
		case y > short*unit:
			every = 2
		}
		if halves%every == 0 {
			edges = append(edges, y)
		}
	}
	edges = append(edges, m.knotDistances...)
	slices.Sort(edges)
	edges = slices.DeleteFunc(edges, func(y float64) bool { return y > longest })
	return slices.CompactFunc(edges, func(a, b float64) bool { return math.Abs(a-b) <= same*a })
}

// compareShifted integrates over x for one jump y. It passes each node's log ratio δ to visit, with its
// part of ∫ √(f(x)·f(x+y)) dx. It returns one less that integral, as ½∫ (√f(x) − √f(x+y))² dx, which
// does not cancel. That is the squared Hellinger distance.
func (m *marginal) compareShifted(y float64, edges []float64, rule calculus.GaussRule, visit func(logRatio, mass float64)) (hellinger float64) {
	logRatio := func(x float64) float64 { return m.logDensity(x+y) - m.logDensity(x) }
	here, there := make([]float64, len(rule)), make([]float64, len(rule))
	var integrate func(a, b float64, mayCut bool)
	integrate = func(a, b float64, mayCut bool) {
		for i, node := range rule {
			x := a + (b-a)*node.Place
			here[i], there[i] = m.logDensity(x), m.logDensity(x+y)
		}
		// The chance of acceptance has a kink where δ changes sign, so the panel is cut there.
		if cuts := signChanges(logRatio, a, b, rule, here, there); mayCut && cuts != nil {
			for _, cut := range append(cuts, b) {
				integrate(a, cut, false)
				a = cut
			}
			return
		}
		for i, node := range rule {
			higher := max(here[i], there[i])
			if math.IsInf(higher, -1) {
				continue
			}
			mass, rootRatio := (b-a)*node.Weight*math.Exp(higher), math.Exp(-math.Abs(there[i]-here[i])/2)
			hellinger += mass * (1 - rootRatio) * (1 - rootRatio) / 2
			if rootRatio > 0 {
				visit(there[i]-here[i], mass*rootRatio)
			}
		}
	}
	// Both densities must be resolved, so the panels are cut at the edges of each.
	cuts := slices.Clone(edges)
	for _, edge := range edges {
		cuts = append(cuts, edge-y)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i := range len(cuts) - 1 {
		integrate(cuts[i], cuts[i+1], true)
	}
	return hellinger
}

// signChanges finds where the log ratio crosses zero between two nodes of a panel, by more than rounding.
func signChanges(logRatio func(x float64) float64, a, b float64, rule calculus.GaussRule, here, there []float64) (places []float64) {
	const rounding = 1e-10
	for i := 1; i < len(rule); i++ {
		before, after := there[i-1]-here[i-1], there[i]-here[i]
		if (before < 0) == (after < 0) || !(math.Abs(after-before) > rounding) {
			continue
		}
		from, to := a+(b-a)*rule[i-1].Place, a+(b-a)*rule[i].Place
		if x := crossing(logRatio, from, to, before, after); !math.IsNaN(x) {
			places = append(places, x)
		}
	}
	return places
}

// crossing finds a zero between two places at which f is known, with few more of its values. A cut that misses
// a kink by some fraction of the way errs by about the square of that.
func crossing(f func(x float64) float64, from, to, atFrom, atTo float64) float64 {
	const fraction = 1e-4
	nearZero := fraction * min(math.Abs(atTo-atFrom), 1)
	return calculus.Root(func(x float64) float64 {
		switch x {
		case from:
			return atFrom
		case to:
			return atTo
		}
		if value := f(x); !(math.Abs(value) < nearZero) {
			return value
		}
		return 0
	}, from, to, fraction*fraction*(to-from))
}
