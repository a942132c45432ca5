package search

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// nodes are the scales of a window, in widths from its centre.
var nodes = [5]float64{-1, -0.5, 0, 0.5, 1}

// A curve holds one replicate's EAR and ESJD at the nodes, or their mean over replicates.
type curve struct{ ear, esjd [len(nodes)]float64 }

func mean(curves []curve) (m curve) {
	for _, s := range curves {
		for k := range nodes {
			m.ear[k] += s.ear[k] / float64(len(curves))
			m.esjd[k] += s.esjd[k] / float64(len(curves))
		}
	}
	return m
}

func (s curve) highestNode() float64 { return nodes[slices.Index(s.esjd[:], slices.Max(s.esjd[:]))] }

// top returns where the least-squares cubic through log ESJD peaks, or NaN if it has no peak between the
// nodes. A parabola would not do: a peak is skewed, and would bias it by many standard errors. Nor would ESJD
// itself, whose bell shape has a fourth-order term that biases any peak which is not at the window's centre.
func (s curve) top() float64 {
	y := s.esjd
	for k := range y {
		y[k] = math.Log(y[k] / s.esjd[2])
	}
	outer, inner := y[4]-y[0], y[3]-y[1]
	linear, cubic := (8*inner-outer)/6, (outer-2*inner)*2/3
	quadratic := (2*(y[0]+y[4]) - (y[1] + y[3]) - 2*y[2]) / 3.5
	if u := linear / (math.Sqrt(quadratic*quadratic-3*linear*cubic) - quadratic); quadratic < 0 && math.Abs(u) < 1 {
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

// fit locates the peak of the mean of independent curves, and reports whether there is one. The
// errors are the jackknife's, so those of EAR and ESJD include that of the scale.
func fit(curves []curve, w window) (Fit, bool) {
	read := func(s curve) [3]float64 {
		u := s.top()
		return [3]float64{math.Exp(w.centre + w.width*u), interpolate(s.ear, u), interpolate(s.esjd, u)}
	}
	whole, n := read(mean(curves)), float64(len(curves))
	var ratios [3][]float64
	for i := range curves {
		for q, value := range read(mean(slices.Concat(curves[:i], curves[i+1:]))) {
			ratios[q] = append(ratios[q], value/whole[q])
		}
	}
	var estimates [3]stratified.Estimate
	for q, value := range whole {
		estimates[q] = stratified.Estimate{Value: value, SE: value * math.Sqrt(infer.MomentsOf(ratios[q]).M2*(n-1)/n), DF: n - 1}
		if !(estimates[q].SE > 0) {
			return Fit{}, false
		}
	}
	return Fit{Scale: estimates[0], EAR: estimates[1], ESJD: estimates[2]}, true
}
