package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/usual"
	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// UsualScale is the rule of thumb from the limit of high dimension.
func UsualScale(dim int) float64 { return 2.38 / math.Sqrt(float64(dim)) }

// A scaleGrid numbers the scales. Position 0 is 2.38/√d, and each step multiplies the scale by √2.
type scaleGrid struct{ dim int }

func (g scaleGrid) scale(position float64) float64 { return UsualScale(g.dim) * math.Exp2(position/2) }

func (g scaleGrid) position(scale float64) float64 { return 2 * math.Log2(scale/UsualScale(g.dim)) }

// terms are series, in the order of the draws, whose means are what a chain gets at one scale. Only a density gives ess.
type terms struct{ ear, esjd, ess []float64 }

func (t terms) clone() terms {
	return terms{slices.Clone(t.ear), slices.Clone(t.esjd), slices.Clone(t.ess)}
}

func (t terms) of(by Criterion) []float64 {
	if by == ByESS {
		return t.ess
	}
	return t.esjd
}

func (t terms) point(scale float64, b batches) Point {
	point := Point{scale, b.mean(t.ear), b.mean(t.esjd), unknown}
	if t.ess != nil {
		point.ESS = b.mean(t.ess)
	}
	return point
}

var unknown = Estimate{math.NaN(), math.NaN()}

// A curve is what a chain gets between two whole positions of the grid.
type curve struct {
	scaleGrid
	first, last int
	terms       func(position float64) terms // valid until the next call
	batches     batches
	by          Criterion
	points      []Point // at the whole positions
	slowest     []int   // the coordinate with the lowest ESS at each, if they were measured
}

func newCurve(p *pilot, first, last int, terms func(position float64) terms) *curve {
	c := &curve{scaleGrid: scaleGrid{p.dim()}, first: first, last: last, terms: terms, batches: p.batches, by: ByESJD}
	for position := first; position <= last; position++ {
		c.points = append(c.points, c.at(float64(position)))
	}
	return c
}

func (c *curve) isMeasured() bool { return c.slowest != nil }

func (c *curve) at(position float64) Point {
	return c.terms(position).point(c.scale(position), c.batches)
}

func (c *curve) ear(position float64) float64 { return mean(c.terms(position).ear) }

func (c *curve) efficiency(position float64) float64 { return mean(c.terms(position).of(c.by)) }

// trace returns points that are close enough to draw as a smooth line.
func (c *curve) trace() (points []Point) {
	const spacing = 0.25
	for position := float64(c.first); position <= float64(c.last); position += spacing {
		at := c.terms(position)
		points = append(points, Point{c.scale(position), Estimate{Value: mean(at.ear)}, Estimate{Value: mean(at.esjd)}, Estimate{Value: mean(at.ess)}})
	}
	return points
}

// height discounts ESJD by its error, since at a large scale a few lucky jumps can make a false peak. The error of ESS
// turns on a pilot's few visits to a tail, which move all scales together, so it says little of which is best.
func (by Criterion) height(p Point) float64 {
	if by == ByESS {
		return p.ESS.Value
	}
	return p.ESJD.Value - p.ESJD.SE
}

// highest returns the index of the best point.
func highest(points []Point, by Criterion) int {
	heights := make([]float64, len(points))
	for i, point := range points {
		heights[i] = by.height(point)
	}
	return floats.MaxIdx(heights)
}

// peak returns the position of the best scale.
func (c *curve) peak() float64 {
	// ESJD is known far better than ESS, so it breaks a tie. All scales tie where none crosses between two modes.
	const tie = 0.99
	best, ofESJD := c.peakBy(c.by), c.peakBy(ByESJD)
	if c.efficiency(ofESJD) > tie*c.efficiency(best) && c.isSharp(c.by) {
		return ofESJD
	}
	return best
}

// isSharp reports whether the highest point has so little noise that it must be near the top of the curve.
func (c *curve) isSharp(by Criterion) bool {
	const noisy = 0.035 // the relative error at which a neighbour of the true peak can often come out highest
	best := by.Of(c.points[highest(c.points, by)])
	return !c.isMeasured() || best.SE <= noisy*best.Value
}

// peakBy returns the position at which a criterion is highest, to within 1% of the scale.
func (c *curve) peakBy(by Criterion) (position float64) {
	const substeps = 20
	reach, height := 1, func(position float64) float64 { return mean(c.terms(position).of(by)) }
	if !c.isSharp(by) {
		reach, height = 4, func(position float64) float64 { return c.smoothed(by, position) }
	}
	centre, most := c.first+highest(c.points, by), math.Inf(-1)
	for i := max(centre-reach, c.first) * substeps; i <= min(centre+reach, c.last)*substeps; i++ {
		if h := height(float64(i) / substeps); h > most {
			position, most = float64(i)/substeps, h
		}
	}
	return position
}

// smoothed averages the points round a position.
func (c *curve) smoothed(by Criterion, position float64) float64 {
	sum, weights := 0.0, 0.0
	for i, point := range c.points {
		distance := float64(c.first+i) - position
		weight := math.Exp(-distance * distance / 2)
		sum, weights = sum+weight*by.height(point), weights+weight
	}
	return sum / weights
}

// adviceAt describes the scale at a position, the range round it, and what the rules of thumb keep.
func (c *curve) adviceAt(position float64, e *ellipse) *Advice {
	const kept = 0.95
	low, high := c.edgeOfPeak(position, -1, kept), c.edgeOfPeak(position, +1, kept)
	return &Advice{
		Point: c.at(position), By: c.by, Cov: e.cov,
		ScaleRange: [2]float64{c.scale(low), c.scale(high)},
		EARRange:   [2]float64{c.ear(high), c.ear(low)},
		UsualScale: c.rule(0, position),
		UsualRate:  c.rule(c.positionFor(usual.EAR), position),
	}
}

const positionTolerance = 1e-4

// edgeOfPeak walks from the peak until the efficiency falls to a share of its height, or the curve ends.
func (c *curve) edgeOfPeak(peak, direction, kept float64) float64 {
	level := kept * c.efficiency(peak)
	excess := func(position float64) float64 { return c.efficiency(position) - level }
	for inner := peak; ; {
		outer := c.clamp(inner + direction)
		if excess(outer) < 0 {
			return calculus.Root(excess, inner, outer, positionTolerance)
		}
		if outer == inner {
			return outer
		}
		inner = outer
	}
}

// clamp returns the nearest position that is on the curve.
func (c *curve) clamp(position float64) float64 {
	return min(max(position, float64(c.first)), float64(c.last))
}

// positionFor returns the position at which EAR takes a value, or NaN if the curve does not reach it.
func (c *curve) positionFor(ear float64) float64 {
	return calculus.Root(func(position float64) float64 { return c.ear(position) - ear },
		float64(c.first), float64(c.last), positionTolerance)
}

func (c *curve) rule(position, peak float64) Rule {
	if position != c.clamp(position) {
		return Rule{Point{math.NaN(), unknown, unknown, unknown}, unknown}
	}
	// The two efficiencies come from the same draws, so the error of their ratio is found term by term.
	best := c.efficiency(peak)
	kept := c.efficiency(position) / best
	errors := slices.Clone(c.terms(peak).of(c.by))
	for i, term := range c.terms(position).of(c.by) {
		errors[i] = (term - kept*errors[i]) / best
	}
	return Rule{c.at(position), Estimate{min(kept, 1), c.batches.mean(errors).SE}}
}
