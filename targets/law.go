package targets

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/numeric/radial"
)

// A profile defines a spherical law by its density along a ray from the origin. It is all that the
// law's own file supplies. Its densities need not be normalised.
type profile struct {
	// logDensity is log π at radius r, and batch the same for many squared radii.
	logDensity func(r float64) float64
	batch      func(m vectorMath) func(dst, squaredRadii []float64)
	// logRadius is the log density of u = log |X|. That is d·u + log π(e^u), but it is written so
	// that the two terms do not cancel at large d.
	logRadius  func(u float64) float64
	knots      []float64 // the peaks and kinks of logRadius
	tailIndex  float64   // zero where every moment is finite
	noise      float64   // the rounding error of logRadius, where it is not negligible
	logUnit    float64   // log k_d, by which the radius is divided to take d to infinity
	wideWeight float64   // of a component that is d times as wide as the rest
	kind       kind
}

// kind marks the laws that get special treatment.
type kind int

const (
	kindOther kind = iota
	kindGaussian
	kindCube
	kindCustom
)

// Math applies elementary functions to slices, where dst may be x.
//
// It is plumbing between this package and the sampler, which supplies its vector kernel as one.
// Users have no need of it.
type Math interface {
	Log(dst, x []float64)
	Exp(dst, x []float64)
	Sqrt(dst, x []float64)
	// Affine sets dst to a·x + b.
	Affine(dst, x []float64, a, b float64)
}

// A Law is a named distribution with unit scale in a given dimension. It is safe for concurrent use.
//
// Most of its methods describe the radius |X| of a spherical law. They return NaN for a law that is
// not spherical: the cube, a target for which [Walk.Elliptical] is false, or the zero Law.
type Law struct {
	name    string
	profile profile
	radius  *radiusTable // nil unless the law is spherical
}

// A radiusTable gives the distribution function of a radius, and its inverse.
type radiusTable struct {
	*radial.Table
	inverse func() *radial.Inverse // fitted when the first draw is needed
}

func newRadiusTable(logRadius func(u float64) float64, knots []float64, noise float64) (*radiusTable, error) {
	table, err := radial.New(logRadius, knots, noise)
	if err != nil {
		return nil, err
	}
	return &radiusTable{table, sync.OnceValue(table.Inverse)}, nil
}

func newSphericalLaw(name string, dim int, p profile) (Law, error) {
	table, err := newRadiusTable(p.logRadius, p.knots, p.noise)
	if err != nil {
		return Law{}, fmt.Errorf("%s at d = %d: %w", input.Clip(name), dim, err)
	}
	return Law{name: name, profile: p, radius: table}, nil
}

func (l *Law) spherical() bool { return l.radius != nil }

// String returns the law's name, with its parameters.
func (l *Law) String() string { return l.name }

// IsGaussian reports whether the law is the standard Gaussian.
func (l *Law) IsGaussian() bool { return l.profile.kind == kindGaussian }

// IsCube reports whether the law is the proposal that is uniform on the cube [−1, 1]^d.
func (l *Law) IsCube() bool { return l.profile.kind == kindCube }

// LogDensity returns the log density, up to a constant, at any point at radius r.
func (l *Law) LogDensity(r float64) float64 {
	if !l.spherical() {
		return math.NaN()
	}
	return l.profile.logDensity(r)
}

// LogDensities is plumbing for the sampler. It returns [Law.LogDensity] as a function of many squared
// radii. The function serves one goroutine, and its slices must not overlap.
func (l *Law) LogDensities(m Math) func(dst, squaredRadii []float64) {
	if !l.spherical() {
		return func(dst, _ []float64) { fillNaN(dst) }
	}
	if k, isKernel := m.(vectorMath); isKernel {
		return l.profile.batch(k)
	}
	return byRadius(l.profile.logDensity)(nil)
}

// LogRadiusDensity returns the normalised log density of u = log |X|.
func (l *Law) LogRadiusDensity(u float64) float64 {
	if !l.spherical() {
		return math.NaN()
	}
	return l.profile.logRadius(u) - l.radius.LogMass()
}

// Knots is plumbing for the theory's quadrature. It returns, in rising order, log radii that include
// every peak and kink of [Law.LogRadiusDensity] and the end of a bounded support.
func (l *Law) Knots() []float64 {
	knots := slices.Clone(l.profile.knots)
	if l.profile.kind == kindCustom {
		knots = append(knots, l.radius.Edges()...)
	}
	slices.Sort(knots)
	return slices.Compact(knots)
}

// TailIndex returns the order from which the moments of |X| are infinite, or +Inf. It is +Inf for a law
// that is not spherical.
func (l *Law) TailIndex() float64 {
	if l.profile.tailIndex == 0 {
		return math.Inf(1)
	}
	return l.profile.tailIndex
}

// LogUnit returns log k_d of Theorem 2: a typical radius, such that |X|/k_d settles as d grows. For
// a mixture it is that of the narrow component, and for a custom law it is the median.
func (l *Law) LogUnit() float64 {
	if l.profile.kind == kindCustom {
		return math.Log(l.Quantile(0.5))
	}
	return l.profile.logUnit
}

// WideWeight returns p for a mixture of the form (11), and zero for any other law.
func (l *Law) WideWeight() float64 { return l.profile.wideWeight }

// CDF returns P(|X| ≤ r).
func (l *Law) CDF(r float64) float64 {
	below, _ := l.tails(r)
	return below
}

// Survival returns P(|X| > r), which keeps its digits in the far tail.
func (l *Law) Survival(r float64) float64 {
	_, above := l.tails(r)
	return above
}

func (l *Law) tails(r float64) (below, above float64) {
	if !l.spherical() {
		return math.NaN(), math.NaN()
	}
	return l.radius.Tails(r)
}

// Quantile inverts [Law.CDF] for p in (0, 1). These radial functions leave out a mass of about 1e-43 at each end.
func (l *Law) Quantile(p float64) float64 {
	if !l.spherical() || !(0 < p && p < 1) {
		return math.NaN()
	}
	return l.radius.Quantile(p)
}

// InverseSurvival inverts [Law.Survival] for q in (0, 1). For a uniform q it is an exact draw of
// the radius, to a relative 1e-10 in probability.
func (l *Law) InverseSurvival(q float64) float64 {
	if !l.spherical() || !(0 < q && q < 1) {
		return math.NaN()
	}
	return l.radius.inverse().Above(q)
}

// InverseSurvivals replaces each q by [Law.InverseSurvival] of it, and is faster than calling that for
// each. Every q must lie in (0, 1).
func (l *Law) InverseSurvivals(q []float64) {
	if !l.spherical() {
		fillNaN(q)
		return
	}
	l.radius.inverse().AboveEach(q)
}
