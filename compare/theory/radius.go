package theory

import (
	"cmp"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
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
		r.Knots = append(r.Knots, cutsRoundPeaks(density, knots)...)
	}
	return r
}

// cutsRoundPeaks returns places that cut each peak into parts that one quadrature rule can resolve.
func cutsRoundPeaks(density func(float64) float64, knots []float64) (places []float64) {
	const shoulder, foot = 7, 32 // falls of the log density: to a thousandth, and to rounding
	edges := slices.Concat([]float64{math.Inf(-1)}, knots, []float64{math.Inf(1)})
	for i, u := range knots {
		for _, neighbour := range []float64{edges[i], edges[i+2]} {
			for _, drop := range []float64{shoulder, foot} {
				place := whereDown(density, u, drop, math.Copysign(1, neighbour-u))
				if math.Abs(place-u) < math.Abs(neighbour-u) {
					places = append(places, place)
				}
			}
		}
	}
	return places
}

// placeError bounds the error of [whereDown].
const placeError = 1e-9

// whereDown returns roughly where f is first lower by drop than it is at u, in one direction, or NaN.
func whereDown(f func(float64) float64, u, drop, direction float64) float64 {
	const firstStep, reach = 1e-6, 100 // below the width of any peak, and beyond any tail but a power's
	level := f(u) - drop
	return calculus.Crossing(func(v float64) float64 { return f(v) - level }, u, direction*firstStep, reach, placeError)
}

// jumpRadius is the law of a spherical proposal's radius. A longer jump is accepted less often, so
// the upper tail ends where it no longer adds to E|Y|².
func jumpRadius(law *targets.Law) factor {
	v := radius(law).Variable
	const negligible = 40 // a fall of the log that is lost in rounding
	if end := whereDown(func(u float64) float64 { return v.LogDensity(u) + 2*u }, v.Typical, negligible, 1); !math.IsNaN(end) {
		v.To = end + placeError
	}
	return factor{v}
}

// roundingError measures the noise in a log density just below its peak, from fourth differences
// at steps too small to see its shape. A user's formula can lose many digits at large d.
func roundingError(f func(float64) float64, peak float64) float64 {
	const (
		partOfWidth = 1e-4 // its fourth power is below rounding
		mostNoise   = 1e-8 // past this, work should fail rather than be so inexact
	)
	step := partOfWidth * math.Exp(-f(peak)) // a density's height is the inverse of its width
	var sizes [15]float64
	for i := range sizes {
		u := peak - float64(7*(i+1))*step
		sizes[i] = math.Abs(f(u-2*step)-4*f(u-step)+6*f(u)-4*f(u+step)+f(u+2*step)) / 4
	}
	slices.Sort(sizes[:])
	return min(sizes[len(sizes)/2], mostNoise) // the median ignores a kink
}
