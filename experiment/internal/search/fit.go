package search

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// nodes are the scales of a window, in widths from its centre.
var nodes = [5]float64{-1, -0.5, 0, 0.5, 1}

// A curve holds one replicate's EAR, ESJD and height at the nodes, or their mean over replicates.
type curve struct {
	ear, esjd, height [len(nodes)]float64
	coordinate        [len(nodes)]int // whose ESS is the height, where that is the slowest's
}

func mean(curves []curve) (m curve) {
	for _, s := range curves {
		for k := range nodes {
			m.ear[k] += s.ear[k] / float64(len(curves))
			m.esjd[k] += s.esjd[k] / float64(len(curves))
			m.height[k] += s.height[k] / float64(len(curves))
		}
	}
	return m
}

func (s curve) highestNode() float64 {
	return nodes[slices.Index(s.height[:], slices.Max(s.height[:]))]
}

// A cubic is the least-squares fit to the log height at the nodes, less its constant. A parabola would not do: a peak is
// skewed, and would bias it by many standard errors. Nor would a fit to the height itself, whose bell shape has a
// fourth-order term that biases any peak which is not at the window's centre.
type cubic struct{ linear, square, cube float64 }

func (s curve) cubic() cubic {
	var y [len(nodes)]float64
	for k := range y {
		y[k] = math.Log(s.height[k] / s.height[2])
	}
	outer, inner := y[4]-y[0], y[3]-y[1]
	return cubic{(8*inner - outer) / 6, (2*(y[0]+y[4]) - (y[1] + y[3]) - 2*y[2]) / 3.5, (outer - 2*inner) * 2 / 3}
}

// top returns where the cubic peaks, or NaN if it has no peak between the nodes.
func (s curve) top() float64 {
	c := s.cubic()
	if u := c.linear / (math.Sqrt(c.square*c.square-3*c.linear*c.cube) - c.square); c.square < 0 && math.Abs(u) < 1 {
		return u
	}
	return math.NaN()
}

// interpolate evaluates the quartic through values at the nodes.
func interpolate(values [len(nodes)]float64, u float64) (sum float64) {
	for k, term := range values {
		for j, node := range nodes {
			if j != k {
				term *= (u - node) / (nodes[k] - node)
			}
		}
		sum += term
	}
	return sum
}

// jackknife returns a statistic of the mean of independent curves, with its standard error.
func jackknife(curves []curve, statistic func(curve) float64) stratified.Estimate {
	whole, n := statistic(mean(curves)), float64(len(curves))
	ratios := make([]float64, len(curves)) // to the whole, so that squares stay in range
	for i := range curves {
		ratios[i] = statistic(mean(slices.Concat(curves[:i], curves[i+1:]))) / whole
	}
	return stratified.Estimate{Value: whole, SE: math.Abs(whole) * math.Sqrt(infer.MomentsOf(ratios).M2*(n-1)/n), DF: n - 1}
}

// fit locates the peak of the mean of independent curves, and reports whether there is one. The
// errors are the jackknife's, so those of EAR and ESJD include that of the scale.
func fit(curves []curve, w window) (Fit, bool) {
	f := Fit{
		Scale:  jackknife(curves, func(s curve) float64 { return math.Exp(w.centre + w.width*s.top()) }),
		EAR:    jackknife(curves, func(s curve) float64 { return interpolate(s.ear, s.top()) }),
		ESJD:   jackknife(curves, func(s curve) float64 { return interpolate(s.esjd, s.top()) }),
		Height: jackknife(curves, func(s curve) float64 { return interpolate(s.height, s.top()) }),
	}
	// The cubic's slope is noisiest at the centre. So a peak that noise has pushed away from there seems more
	// precise than it is, and its errors are widened to what they would be at the centre.
	slope := jackknife(curves, func(s curve) float64 { return s.cubic().linear })
	errorAtCentre := w.width * slope.SE / (-2 * mean(curves).cubic().square)
	widening := max(errorAtCentre/relativeSE(f.Scale), 1)
	f.Scale.SE, f.EAR.SE = widening*f.Scale.SE, widening*f.EAR.SE
	f.kinked = slices.Min(curves[0].coordinate[:]) != slices.Max(curves[0].coordinate[:])
	return f, f.Scale.SE > 0 && f.EAR.SE > 0 && f.Height.SE > 0
}

// allowingForKink widens the errors of a peak where one coordinate takes over from another as the slowest. The top
// is then a corner, which a cubic can misplace by half the distance between nodes however many chains there are.
func (p Fit) allowingForKink(w window) Fit {
	if !p.kinked {
		return p
	}
	const steepestSlope = 2 // of the log of a measure in the log scale, as for short jumps
	shift := w.width * (nodes[1] - nodes[0]) / 2
	p.Scale.SE = math.Hypot(p.Scale.SE, shift*p.Scale.Value)
	for _, e := range []*stratified.Estimate{&p.EAR, &p.ESJD, &p.Height} {
		e.SE = math.Hypot(e.SE, steepestSlope*shift*e.Value/2)
	}
	return p
}
