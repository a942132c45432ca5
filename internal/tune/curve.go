package tune

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/base/usual"
	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// The rules of thumb, from the limit of high dimension.
const (
	usualScaleTimesRootDim = 2.38
)

// A scaleGrid numbers the scales. Position 0 is 2.38/√d, and each step multiplies the scale by √2.
type scaleGrid struct{ dim int }

func (g scaleGrid) scale(position float64) float64 {
	return usualScaleTimesRootDim / math.Sqrt(float64(g.dim)) * math.Exp2(position/2)
}

// A curve is EAR and ESJD between two whole positions of the grid. Each is the mean of a series of
// terms, in the order of the draws.
type curve struct {
	scaleGrid
	first, last int
	terms       func(position float64) (ear, esjd []float64) // valid until the next call
	batches     batches
	points      []Point // at the whole positions
	isMeasured  bool
}

func newCurve(p *pilot, first, last int, terms func(position float64) (ear, esjd []float64)) *curve {
	c := &curve{scaleGrid: scaleGrid{p.dim()}, first: first, last: last, terms: terms, batches: p.batches}
	for position := first; position <= last; position++ {
		c.points = append(c.points, c.at(float64(position)))
	}
	return c
}

func (c *curve) at(position float64) Point {
	ear, esjd := c.terms(position)
	return Point{c.scale(position), c.batches.mean(ear), c.batches.mean(esjd)}
}

func (c *curve) ear(position float64) float64 {
	terms, _ := c.terms(position)
	mean, _ := stats.Mean(terms) // it fails only on no terms
	return mean
}

func (c *curve) esjd(position float64) float64 {
	_, terms := c.terms(position)
	mean, _ := stats.Mean(terms)
	return mean
}

// trace returns points that are close enough to draw as a smooth line.
func (c *curve) trace() (points []Point) {
	for position := float64(c.first); position <= float64(c.last); position += 0.25 {
		points = append(points, Point{c.scale(position), Estimate{Value: c.ear(position)}, Estimate{Value: c.esjd(position)}})
	}
	return points
}

// assuredESJD discounts a point by its error. At a large scale, a few lucky jumps can make a false peak.
func (p Point) assuredESJD() float64 { return p.ESJD.Value - p.ESJD.SE }

func highest(points []Point) int {
	best := slices.MaxFunc(points, func(a, b Point) int { return cmp.Compare(a.assuredESJD(), b.assuredESJD()) })
	return slices.IndexFunc(points, func(p Point) bool { return p.Scale == best.Scale })
}

// peak returns the position of the highest ESJD, to within 1% of the scale.
func (c *curve) peak() (position float64) {
	const substeps, noisy = 20, 0.035
	best, reach, height := highest(c.points), 1, c.esjd
	if esjd := c.points[best].ESJD; c.isMeasured && esjd.SE > noisy*esjd.Value {
		reach, height = 4, c.smoothedESJD
	}
	centre, most := c.first+best, math.Inf(-1)
	for i := max(centre-reach, c.first) * substeps; i <= min(centre+reach, c.last)*substeps; i++ {
		if esjd := height(float64(i) / substeps); esjd > most {
			position, most = float64(i)/substeps, esjd
		}
	}
	return position
}

// smoothedESJD averages the points round a position. Where proposals are seldom accepted, each point has
// much noise of its own, and the highest may be far from the top of the curve.
func (c *curve) smoothedESJD(position float64) float64 {
	sum, weights := 0.0, 0.0
	for i, point := range c.points {
		distance := float64(c.first+i) - position
		weight := math.Exp(-distance * distance / 2)
		sum, weights = sum+weight*point.assuredESJD(), weights+weight
	}
	return sum / weights
}

// advise finds the best scale, the range round it, and what the rules of thumb keep.
func (c *curve) advise(p *pilot) *Advice {
	peak := c.peak()
	low, high := c.edgeOfPeak(peak, -1), c.edgeOfPeak(peak, +1)
	return &Advice{
		Point: c.at(peak), Cov: p.ellipse.cov, Factor: p.ellipse.factor,
		ScaleRange: [2]float64{c.scale(low), c.scale(high)},
		EARRange:   [2]float64{c.ear(high), c.ear(low)},
		UsualScale: c.rule(0, peak),
		UsualRate:  c.rule(c.positionFor(usual.EAR), peak),
	}
}

const positionTolerance = 1e-4

// edgeOfPeak walks from the peak until ESJD falls to 95% of its height, or the curve ends.
func (c *curve) edgeOfPeak(peak, direction float64) float64 {
	level := 0.95 * c.esjd(peak)
	excess := func(position float64) float64 { return c.esjd(position) - level }
	for inner := peak; ; {
		outer := min(max(inner+direction, float64(c.first)), float64(c.last))
		if excess(outer) < 0 {
			return calculus.Root(excess, inner, outer, positionTolerance)
		} else if outer == inner {
			return outer
		}
		inner = outer
	}
}

// positionFor returns the position at which EAR takes a value, or NaN if the curve does not reach it.
func (c *curve) positionFor(ear float64) float64 {
	return calculus.Root(func(position float64) float64 { return c.ear(position) - ear },
		float64(c.first), float64(c.last), positionTolerance)
}

func (c *curve) rule(position, peak float64) Rule {
	if !(float64(c.first) <= position && position <= float64(c.last)) {
		unknown := Estimate{math.NaN(), math.NaN()}
		return Rule{Point{math.NaN(), unknown, unknown}, unknown}
	}
	// The two ESJDs come from the same draws, so the error of their ratio is found term by term.
	best := c.esjd(peak)
	kept := c.esjd(position) / best
	_, atPeak := c.terms(peak)
	errors := slices.Clone(atPeak)
	_, atRule := c.terms(position)
	for i := range errors {
		errors[i] = (atRule[i] - kept*errors[i]) / best
	}
	return Rule{c.at(position), Estimate{min(kept, 1), c.batches.mean(errors).SE}}
}

// overreach is for an ellipse's advice on a posterior that is none. An ellipse takes a long tail as room for long jumps,
// but on a skewed or curved posterior most of those are rejected.
func (a *Advice) overreach() []string {
	usual := a.UsualScale.Scale
	if !(a.Scale > 1.5*usual) {
		return nil
	}
	return []string{fmt.Sprintf("Long tails have made these jumps %s times as long as the usual rule's, which is too long if the tails are "+
		"on one side. Unless you can measure, %s times the covariance is safer. For a positive parameter, sampling its log is better still.",
		show.Digits(a.Scale/usual, 2), show.Digits(usual*usual, 3))}
}

// imprecision warns where measured advice may miss the peak.
func (a *Advice) imprecision(evaluations int) []string {
	if a.ESJD.SE < 0.05*a.ESJD.Value {
		return nil
	}
	return []string{fmt.Sprintf("The best ESJD is known only to ±%.0f%%, so the scale is rough. "+
		"More than %s, or more effective draws, would sharpen it.",
		100*a.ESJD.SE/a.ESJD.Value, show.Plural(evaluations, "evaluation"))}
}
