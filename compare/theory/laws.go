package theory

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/calculus"
	"github.com/rwmsim/rwmsim/targets"
)

// A radialLaw is the law of a spherical variable's radius.
type radialLaw struct {
	calculus.Variable
	noise float64 // the rounding error of its log density
}

func radius(law *targets.Law) radialLaw {
	knots, density := law.Knots(), law.LogRadiusDensity
	r := radialLaw{Variable: calculus.Variable{LogDensity: density, From: math.Inf(-1), To: math.Inf(1), Knots: knots}}
	r.Typical = slices.MaxFunc(knots, func(a, b float64) int { return cmp.Compare(density(a), density(b)) })
	r.noise = roundingError(density, r.Typical)
	return r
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

// jumpLength returns independent factors whose product is |Y*|, the length of a unit-scale jump in
// coordinates where the target is spherical.
func jumpLength(walk *targets.Walk) ([]calculus.Variable, error) {
	if walk.Proposal().IsCube() || walk.Axes() != nil {
		return nil, errors.New("no exact values yet for this shape")
	}
	return []calculus.Variable{radius(walk.Proposal()).Variable}, nil
}
