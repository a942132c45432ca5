// Package reduced gives exact values for a walk whose state reduces to one number x: the radius of a
// spherical target with Gaussian jumps, or the only coordinate of any target at d = 1.
//
// # The effective sample size
//
// Let P be one step of the chain, and g a function of the state with mean zero. The solution v of Poisson's
// equation (I − P)v = g gives g's autocorrelation time, by τ + 1 = 2·E[g·v]/E[g²]. The chain is reversible,
// so v is also the function that maximises 2·E[g·v] − D(v), where
//
//	D(v) = ½·E[ α(X, Y)·(v(Y) − v(X))² ]
//
// for a proposal Y that is accepted with probability α. Galerkin's method takes that maximum over piecewise
// polynomials. Its error in τ is the square of its error in v, and it needs no grid as fine as the jumps.
//
// For the log density, v is a function h of the radius. For a coordinate it is h(r)·cos θ, where θ is the
// angle from the coordinate's axis. The mean over the angles then has (h(y) − h(x))² + 2·turn·h(x)·h(y) in
// place of the square, where turn is the mean of 1 − cos(the angle between X and Y), given their radii.
//
// mesh.go cuts the range of x into panels, moves.go integrates over proposals, poisson.go builds and solves
// the equations, and refine.go refines them until the answer settles. noise.go adds the error of a noisy density
// to the state. Whatever cannot be had accurately is NaN.
package reduced

import (
	"math"
	"slices"
	"sync"

	"github.com/rwmsim/rwmsim/targets"
)

// A Chain is a walk, seen through x. It is safe for concurrent use.
type Chain struct {
	dim    int     // x is the radius from 2 on
	axis   float64 // of the target, in the units of the scale
	target law
	jump   law    // of one coordinate, at unit scale
	angle  *angle // nil at d = 1
	noise  float64

	tailIndex, jumpTailIndex float64 // the orders from which moments are infinite
	spherical                bool

	mesh, jumpMesh func() mesh
}

// A law is that of x, or of a jump.
type law struct {
	logDensity func(x float64) float64 // at a point; it must be monotone between the knots
	power      float64                 // of x, by which that is multiplied to give the density of x
	knots      []float64               // in rising order, with the finite ends of the support
	low, high  float64                 // the ends of the support
	width      float64                 // roughly, of the bulk
}

// logMass is the normalised log density of x, given the log density at a point there.
func (l law) logMass(x, logDensity float64) float64 {
	if l.power == 0 {
		return logDensity
	}
	return logDensity + l.power*math.Log(x)
}

// sameAxes is the most by which axes may differ, relatively, and still make a sphere. It allows for the
// rounding of a proposal's matrix that matches the target's.
const sameAxes = 1e-7

// New returns a walk's chain, or nil if its state does not reduce to one number. A product's tail index
// must be given, since its marginal does not state one.
func New(walk *targets.Walk, tailIndex float64) *Chain {
	c := &Chain{
		dim: walk.Dim(), axis: 1, noise: walk.Noise(), spherical: walk.Elliptical(),
		tailIndex: tailIndex, jumpTailIndex: walk.Proposal().TailIndex(),
	}
	if axes := walk.Axes(); axes != nil {
		c.axis = slices.Max(axes)
		if slices.Min(axes) < c.axis*(1-sameAxes) {
			return nil
		}
	}
	switch {
	case c.dim == 1 && c.spherical:
		c.target, c.jump = mirrored(radiusLaw(walk.Target(), 1)), jumpLaw(walk.Proposal())
	case c.dim == 1 && walk.Marginal() != nil:
		c.target, c.jump = marginalLaw(walk.Marginal()), jumpLaw(walk.Proposal())
	case c.spherical && walk.Proposal().IsGaussian():
		c.target, c.jump, c.angle = radiusLaw(walk.Target(), c.dim), jumpLaw(walk.Proposal()), newAngle(c.dim)
	default:
		return nil
	}
	c.mesh, c.jumpMesh = sync.OnceValue(c.target.newMesh), sync.OnceValue(c.jump.newMesh)
	return c
}

func radiusLaw(spherical *targets.Law, dim int) law {
	median := spherical.Quantile(0.5)
	logConstant := spherical.LogRadiusDensity(math.Log(median)) - float64(dim)*math.Log(median) - spherical.LogDensity(median)
	knots := []float64{0}
	for _, u := range spherical.Knots() {
		if r := math.Exp(u); nearest < r && r < farthest {
			knots = append(knots, r)
		}
	}
	return law{
		logDensity: func(r float64) float64 { return spherical.LogDensity(r) + logConstant },
		power:      float64(dim - 1), knots: knots, high: math.Inf(1), width: spherical.Quantile(0.75) - spherical.Quantile(0.25),
	}
}

// mirrored turns the law of |x| into that of x.
func mirrored(size law) law {
	knots := slices.Clone(size.knots)
	for _, knot := range size.knots[1:] {
		knots = append(knots, -knot)
	}
	slices.Sort(knots)
	return law{
		logDensity: func(x float64) float64 { return size.logDensity(math.Abs(x)) - math.Ln2 },
		knots:      knots, low: math.Inf(-1), high: math.Inf(1), width: size.width,
	}
}

func marginalLaw(m *targets.Marginal) law {
	low, high := m.Support()
	return law{logDensity: m.LogDensity, knots: m.Knots(), low: low, high: high, width: m.Quantile(0.75) - m.Quantile(0.25)}
}

func jumpLaw(proposal *targets.Law) law {
	switch {
	case proposal.IsCube():
		return law{logDensity: func(float64) float64 { return -math.Ln2 }, knots: []float64{-1, 1}, low: -1, high: 1, width: 1}
	case proposal.IsGaussian():
		logConstant := -math.Log(2*math.Pi) / 2
		logDensity := func(t float64) float64 { return logConstant - t*t/2 }
		return law{logDensity: logDensity, knots: []float64{0}, low: math.Inf(-1), high: math.Inf(1), width: 1}
	}
	return mirrored(radiusLaw(proposal, 1))
}
