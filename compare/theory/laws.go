package theory

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/calculus"
	"github.com/rwmsim/rwmsim/internal/quadform"
	"github.com/rwmsim/rwmsim/targets"
)

// A radialLaw is the law of a spherical variable's radius.
type radialLaw struct {
	calculus.Variable
	last  float64 // the log radius of its outermost peak or kink
	noise float64 // the rounding error of its log density
}

func radius(law *targets.Law) radialLaw {
	knots, density := law.Knots(), law.LogRadiusDensity
	r := radialLaw{Variable: calculus.Variable{LogDensity: density, From: math.Inf(-1), To: math.Inf(1), Knots: knots}}
	r.Typical = slices.MaxFunc(knots, func(a, b float64) int { return cmp.Compare(density(a), density(b)) })
	r.last, r.noise = slices.Max(knots), roundingError(density, r.Typical)
	if len(knots) <= 3 { // a custom law comes in panels already
		for _, u := range knots {
			for _, drop := range []float64{7, 32} {
				r.Knots = append(r.Knots, fallen(density, u, drop, -1), fallen(density, u, drop, 1))
			}
		}
	}
	return r
}

// fallen returns roughly where f has first dropped so far from its value at u, or NaN. As knots,
// such places cut a peak into parts that one quadrature rule can resolve.
func fallen(f func(float64) float64, u, drop, direction float64) float64 {
	level := f(u) - drop
	return calculus.Crossing(func(v float64) float64 { return f(v) - level }, u, direction*1e-6, 100, 1e-9)
}

// jumpRadius is the law of a spherical proposal's radius. A longer jump is accepted less often, so
// the upper tail ends where it no longer adds to E|Y|².
func jumpRadius(law *targets.Law) factor {
	v := radius(law).Variable
	if end := fallen(func(u float64) float64 { return v.LogDensity(u) + 2*u }, v.Typical, 40, 1); !math.IsNaN(end) {
		v.To = end + 1e-9
	}
	return factor{v}
}

// roundingError measures the noise in a log density just below its peak, from fourth differences
// at steps too small to see its shape. A user's formula can lose many digits at large d.
func roundingError(f func(float64) float64, peak float64) float64 {
	step := 1e-4 * math.Exp(-f(peak)) // a density's height is the inverse of its width
	var sizes [15]float64
	for i := range sizes {
		u := peak - float64(7*(i+1))*step
		sizes[i] = math.Abs(f(u-2*step)-4*f(u-step)+6*f(u)-4*f(u+step)+f(u+2*step)) / 4
	}
	slices.Sort(sizes[:])
	return min(sizes[len(sizes)/2], 1e-8) // the median ignores a kink; past the cap, work fails
}

// maxAxisRatio keeps the squared ratio of any two axes well inside the range of a float64.
const maxAxisRatio = 1e120

// jumpLength returns the log of a constant and independent factors whose product is |Y*|, the
// length of a unit-scale jump in coordinates where the target is spherical.
func jumpLength(walk *targets.Walk) (logUnit float64, factors []factor, err error) {
	axes := walk.Axes()
	if axes == nil {
		if !walk.Proposal().IsCube() {
			return 0, []factor{jumpRadius(walk.Proposal())}, nil
		}
		axes = slices.Repeat([]float64{1}, walk.Dim())
	}
	shortest, longest := slices.Min(axes), slices.Max(axes)
	if longest > maxAxisRatio*shortest {
		return 0, nil, fmt.Errorf("its axes differ by a factor over %g; give closer ones", maxAxisRatio)
	}
	if walk.Proposal().IsCube() {
		length, err := quadform.Cube(squaredStretches(axes))
		return -math.Log(shortest), []factor{{length}}, err
	}
	factors = append(factors, jumpRadius(walk.Proposal()))
	if shortest < longest {
		factors = append(factors, quadform.Sphere(squaredStretches(axes)))
	}
	return -math.Log(shortest), factors, nil
}

// squaredStretches returns ν_i²/ν_max², where ν_i = 1/β_i as in Theorem 5.
func squaredStretches(axes []float64) []float64 {
	shortest, squares := slices.Min(axes), make([]float64, len(axes))
	for i, axis := range axes {
		squares[i] = (shortest / axis) * (shortest / axis)
	}
	return squares
}
