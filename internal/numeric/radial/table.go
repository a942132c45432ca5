// Package radial turns the density of a log radius into a distribution function and its inverse,
// so that a law needs to supply nothing but its density.
package radial

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/rwmsim/rwmsim/internal/numeric/chebyshev"
)

const (
	depth     = 100   // the density is taken as zero this many nats under its peak
	tolerance = 1e-11 // of interpolation, relative to a panel's peak; integrals are closer still
	narrow    = 1e-3  // a narrower panel holds less mass, so it may be less accurate in proportion
	maxPanels = 20_000
)

var panelGrid = chebyshev.NewGrid(24)

// A Table holds the law of u = log R as Chebyshev series on panels.
type Table struct {
	panels  []panel
	logMass float64
}

type panel struct {
	from, to     float64
	density, cdf chebyshev.Series // in t ∈ [-1, 1], not yet divided by the total mass
	mass         float64
	below, above float64 // the mass on each side, summed from that side so that tails keep their digits
}

// New tabulates a log density of u that need not be normalised. The knots must include every peak.
// Noise is the rounding error of the log density.
func New(logDensity func(u float64) float64, knots []float64, noise float64) (*Table, error) {
	b := builder{logDensity: logDensity, peak: math.Inf(-1), tolerance: tolerance + noise}
	for _, u := range knots {
		b.peak = max(b.peak, logDensity(u))
	}
	edges := slices.Concat(b.tail(slices.Min(knots), -1), knots, b.tail(slices.Max(knots), 1))
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for i := range len(edges) - 1 {
		b.cover(edges[i], edges[i+1])
	}
	var below, above float64
	for i := range b.panels {
		low, high := &b.panels[i], &b.panels[len(b.panels)-1-i]
		low.below, high.above = below, above
		below, above = below+low.mass, above+high.mass
	}
	if len(b.panels) >= maxPanels || !(below > 0) || math.IsInf(below, 1) {
		return nil, errors.New("its density is too rough or too narrow to integrate in float64; " +
			"give milder parameters, or a formula that cancels less, as pnorm(-r) does than 1-pnorm(r)")
	}
	return &Table{panels: b.panels, logMass: b.peak + math.Log(below)}, nil
}

type builder struct {
	logDensity      func(u float64) float64
	peak, tolerance float64
	panels          []panel
}

// tail returns edges at growing distances from u, until the density is negligible.
func (b *builder) tail(u, direction float64) []float64 {
	var edges []float64
	const first, last = 0x1p-12, 1e300 // below the width of any peak, and as far as a float64 allows
	for step := first; step < last; step *= 8 {
		edges = append(edges, u+direction*step)
		if !(b.logDensity(u+direction*step) > b.peak-depth) {
			break
		}
	}
	return edges
}

// cover adds panels for an interval, halving it until a series resolves the density.
func (b *builder) cover(from, to float64) {
	middle, half := (from+to)/2, (to-from)/2
	values := make([]float64, len(panelGrid.Fractions))
	for k, fraction := range panelGrid.Fractions {
		// The ends are moved just inside, since the density may jump at a knot.
		u := min(max(chebyshev.Between(from, to, fraction), math.Nextafter(from, to)), math.Nextafter(to, from))
		values[k] = half * math.Exp(b.logDensity(u)-b.peak)
	}
	highest := slices.Max(values)
	if highest < half*math.Exp(-depth) || highest == 0 || len(b.panels) >= maxPanels {
		return
	}
	if panelGrid.Remainder(values) > b.tolerance*highest*max(1, narrow/half) && from < middle && middle < to {
		b.cover(from, middle)
		b.cover(middle, to)
		return
	}
	density := panelGrid.Interpolate(values)
	cdf := density.Integral()
	b.panels = append(b.panels, panel{from: from, to: to, density: density, cdf: cdf, mass: cdf.At(1)})
}

// LogMass returns the log of the density's integral.
func (t *Table) LogMass() float64 { return t.logMass }

// Edges returns the ends of the panels, on each of which the density is smooth.
func (t *Table) Edges() []float64 {
	var edges []float64
	for _, p := range t.panels {
		edges = append(edges, p.from, p.to)
	}
	return slices.Compact(edges)
}

func (t *Table) total() float64 { return t.panels[0].mass + t.panels[0].above }

// Tails returns P(R ≤ r) and P(R > r).
func (t *Table) Tails(r float64) (below, above float64) {
	u := math.Log(max(r, 0))
	i := sort.Search(len(t.panels)-1, func(i int) bool { return u < t.panels[i].to })
	p := &t.panels[i]
	inside := p.mass
	switch {
	case u <= p.from:
		inside = 0
	case !(u >= p.to):
		inside = min(max(p.cdf.At((2*u-p.from-p.to)/(p.to-p.from)), 0), p.mass)
	}
	return min((p.below+inside)/t.total(), 1), min((p.above+(p.mass-inside))/t.total(), 1)
}

// Quantile returns the radius with probability p below it.
func (t *Table) Quantile(p float64) float64 {
	if p > 0.5 {
		return t.Above(1 - p)
	}
	mass := p * t.total()
	i := sort.Search(len(t.panels)-1, func(i int) bool { return t.panels[i+1].below > mass })
	return t.panels[i].invert(mass - t.panels[i].below)
}

// Above returns the radius with probability q above it.
func (t *Table) Above(q float64) float64 {
	if q > 0.5 {
		return t.Quantile(1 - q)
	}
	mass := q * t.total()
	p := &t.panels[sort.Search(len(t.panels)-1, func(i int) bool { return t.panels[i].above <= mass })]
	return p.invert(p.mass - (mass - p.above))
}

// invert returns the radius with the given mass of the panel below it, by Newton's method in a bracket.
func (p *panel) invert(mass float64) float64 {
	low, high := -1.0, 1.0
	t := min(max(2*mass/p.mass-1, low), high)
	const maxSteps, lastStep = 60, 1e-8 // enough for halving alone; the error after that step is its square
	for range maxSteps {
		excess := p.cdf.At(t) - mass
		if excess > 0 {
			high = t
		} else {
			low = t
		}
		step := excess / p.density.At(t)
		t -= step
		if !(low <= t && t <= high) {
			t = (low + high) / 2
		} else if math.Abs(step) < lastStep {
			break
		}
	}
	return math.Exp((p.from + p.to + t*(p.to-p.from)) / 2)
}
