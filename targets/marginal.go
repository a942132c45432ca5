package targets

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/logs"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
)

// A marginalDensity defines the law of one coordinate of a product target. It is all that the law's
// own file supplies, and it need not be normalised.
type marginalDensity struct {
	low, high float64 // the ends of the support, which may be infinite
	// logDensity is log f at x, and batch sums it over the coordinates of many points. What they give
	// outside the support is not used.
	logDensity func(x float64) float64
	batch      func(k vectorMath) pointBatch
	knots      []float64 // the peaks, troughs, kinks and jumps between the ends
}

// A Marginal is the law of each coordinate of a product target, whose coordinates are independent:
// equation (3). It is safe for concurrent use. The zero Marginal has no mass, and gives NaN.
type Marginal struct {
	density marginalDensity
	logMass float64

	// Left and right of the highest point, the distance from it is tabulated as a radius is. That
	// serves a law of any width, and with any weight of tail.
	mode        float64
	left, right marginalSide
}

// A marginalSide is the part of a marginal law on one side of its mode.
type marginalSide struct {
	probability float64
	distance    *radiusTable // nil if the mode is at this end of the support
}

// productTarget builds the target whose coordinates are independent draws from a density.
func productTarget(density marginalDensity) (*generalTarget, error) {
	m, err := newMarginal(density)
	if err != nil {
		return nil, err
	}
	return &generalTarget{
		logDensity: func(x []float64) (sum float64) {
			for _, coordinate := range x {
				sum += m.unnormalised(coordinate)
			}
			return sum
		},
		batch: density.confinedBatch,
		draw: func(rng *rand.Rand, x []float64) {
			for i := range x {
				x[i] = m.Quantile(random.Open(rng))
			}
		},
		marginal: m,
	}, nil
}

// confinedBatch is the density's batch, with −Inf outside its support.
func (d marginalDensity) confinedBatch(k vectorMath) pointBatch {
	add := d.batch(k)
	if math.IsInf(d.low, -1) && math.IsInf(d.high, 1) {
		return add
	}
	return func(sums, points []float64) {
		add(sums, points)
		k.Confine(sums, points, d.low, d.high)
	}
}

func newMarginal(density marginalDensity) (m *Marginal, err error) {
	m = &Marginal{density: density}
	highest := math.Inf(-1)
	for _, x := range m.Knots() {
		// Both neighbours are tried, since the density may jump at a knot.
		if height := max(m.unnormalised(math.Nextafter(x, x-1)), m.unnormalised(math.Nextafter(x, x+1))); height > highest {
			m.mode, highest = x, height
		}
	}
	leftMass, rightMass := math.Inf(-1), math.Inf(-1)
	if m.mode > density.low {
		m.left.distance, err = m.tabulate(-1)
		if err != nil {
			return nil, err
		}
		leftMass = m.left.distance.LogMass()
	}
	if m.mode < density.high {
		m.right.distance, err = m.tabulate(1)
		if err != nil {
			return nil, err
		}
		rightMass = m.right.distance.LogMass()
	}
	m.logMass = logs.Add(leftMass, rightMass)
	m.left.probability, m.right.probability = math.Exp(leftMass-m.logMass), math.Exp(rightMass-m.logMass)
	return m, nil
}

// tabulate finds the law of the distance from the mode, in the direction −1 or 1.
func (m *Marginal) tabulate(direction float64) (*radiusTable, error) {
	first, last := m.inside(math.Inf(-1)), m.inside(math.Inf(1))
	logDistance := func(u float64) float64 { // the log density of u = log distance
		x := m.mode + direction*math.Exp(u)
		if x == m.mode { // the distance was lost in rounding, and the density may jump at the mode
			x = math.Nextafter(x, direction*math.Inf(1))
		}
		if x == m.density.low || x == m.density.high {
			x = min(max(x, first), last)
		}
		const farthest = 1e150 // beyond this a formula's squares overflow
		if math.IsInf(u, 0) || math.Abs(x) > farthest {
			return math.Inf(-1)
		}
		return u + m.unnormalised(x)
	}
	typical := float64(-scanEnd)
	for u := typical; u <= scanEnd; u++ {
		if logDistance(u) > logDistance(typical) {
			typical = u
		}
	}
	var knots []float64
	for _, x := range m.Knots() {
		if distance := direction * (x - m.mode); distance > 0 {
			knots = append(knots, math.Log(distance))
		}
	}
	noise := 0x1p-50 * (math.Abs(logDistance(typical)-typical) + math.Abs(m.mode)/math.Exp(typical))
	return newRadiusTable(logDistance, append(knots, typical), noise)
}

// inside returns the nearest number to x that is strictly within the support.
func (m *Marginal) inside(x float64) float64 {
	low, high := m.density.low, m.density.high
	if low < x && x < high {
		return x
	}
	return min(max(x, math.Nextafter(low, high)), math.Nextafter(high, low))
}

func (m *Marginal) unnormalised(x float64) float64 {
	if x <= m.density.low || x >= m.density.high {
		return math.Inf(-1)
	}
	return m.density.logDensity(x)
}

func (m *Marginal) isZero() bool { return m == nil || m.density.logDensity == nil }

// LogDensity returns the normalised log density at x. It is −Inf outside the support and at its ends.
func (m *Marginal) LogDensity(x float64) float64 {
	if m.isZero() {
		return math.NaN()
	}
	return m.unnormalised(x) - m.logMass
}

// LogDensities returns [Marginal.LogDensity] as a function of many x. It makes no use of its argument.
func (m *Marginal) LogDensities(Math) func(dst, x []float64) {
	return func(dst, x []float64) {
		for i := range dst {
			dst[i] = m.LogDensity(x[i])
		}
	}
}

// Support returns the ends of the smallest interval that holds all the mass. They may be infinite. For
// a formula, a place beyond which the density underflows counts as an end.
func (m *Marginal) Support() (low, high float64) {
	if m.isZero() {
		return math.NaN(), math.NaN()
	}
	return m.density.low, m.density.high
}

// Knots is plumbing for the theory's quadrature. It returns, in rising order, the finite ends of the
// support and the density's peaks, troughs, kinks and jumps. Between them it is smooth and monotone.
func (m *Marginal) Knots() []float64 {
	if m.isZero() {
		return nil
	}
	knots := append([]float64{m.density.low, m.density.high}, m.density.knots...)
	slices.Sort(knots)
	return slices.DeleteFunc(slices.Compact(knots), func(x float64) bool { return math.IsInf(x, 0) })
}

// CDF returns the probability that a coordinate is at most x.
func (m *Marginal) CDF(x float64) float64 {
	switch {
	case m.isZero() || math.IsNaN(x):
		return math.NaN()
	case x < m.mode:
		return m.left.beyond(m.mode - x)
	}
	return 1 - m.right.beyond(x-m.mode)
}

// beyond returns the probability of lying on this side, further than a distance from the mode.
func (s marginalSide) beyond(distance float64) float64 {
	if s.distance == nil {
		return 0
	}
	_, above := s.distance.Tails(distance)
	return s.probability * above
}

// Quantile inverts [Marginal.CDF] for p in (0, 1). For a uniform p it is an exact draw, to 1e-10 in
// probability.
func (m *Marginal) Quantile(p float64) float64 {
	if m.isZero() || !(0 < p && p < 1) {
		return math.NaN()
	}
	side, direction := &m.left, -1.0
	if p >= side.probability {
		side, direction, p = &m.right, 1, 1-p
	}
	const belowOne = 1 - 0x1p-53
	return m.inside(m.mode + direction*side.distance.inverse().Above(min(p/side.probability, belowOne)))
}
