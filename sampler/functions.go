package sampler

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
	"github.com/rwmsim/rwmsim/targets"
)

// functions says which functions of a walk's state are followed along its chains, and how each is centred.
type functions struct {
	meanLogDensity, meanCoordinate float64 // NaN where they are unknown
	pools                          [][]int
}

func newFunctions(k *kernel.Kernel, walk *targets.Walk) *functions {
	if !walk.Elliptical() {
		return &functions{math.NaN(), math.NaN(), coordinatePools(walk)}
	}
	return &functions{meanLogDensity(k, walk.Target()), 0, coordinatePools(walk)}
}

// coordinatePools lists the coordinates that could be the slowest. Those that are alike by symmetry make one pool.
func coordinatePools(walk *targets.Walk) (pools [][]int) {
	const largestPool = 64 // more would cost more than they add, as the log density then has the larger error
	if !walk.Elliptical() && walk.Marginal() == nil {
		for i := range walk.Dim() {
			pools = append(pools, []int{i})
		}
		return pools
	}
	// The longest axes are the slowest, since a jump covers the least of them.
	isLongest := func(int) bool { return true }
	if axes := walk.Axes(); axes != nil {
		const rounding = 1e-9
		longest := slices.Max(axes)
		isLongest = func(i int) bool { return axes[i] >= longest*(1-rounding) }
	}
	var pool []int
	for i := 0; i < walk.Dim() && len(pool) < largestPool; i++ {
		if isLongest(i) {
			pool = append(pool, i)
		}
	}
	return [][]int{pool}
}

// meanLogDensity integrates a spherical law's log density, with the constant that the kernel gives it. It is above
// its value at the median radius on one side of that, and below it on the other, so each part keeps its sign.
func meanLogDensity(k *kernel.Kernel, law *targets.Law) float64 {
	median := law.Quantile(0.5)
	middle, knots := math.Log(median), append(law.Knots(), math.Log(median))
	logs := func(u float64) (logWeight, logGap float64) {
		logWeight = law.LogRadiusDensity(u)
		gap := math.Abs(law.LogDensity(math.Exp(u)) - law.LogDensity(median))
		if !(gap < math.Inf(1)) { // outside the support, or too far out to have any weight
			return math.Inf(-1), 0
		}
		return logWeight, math.Log(gap)
	}
	rounding := 1e-14 * (1 + math.Abs(law.LogDensity(median)))
	inside := calculus.Product{Logs: logs, From: math.Inf(-1), To: middle, Knots: knots, Floor: math.Log(rounding), Noise: rounding}
	outside := inside
	outside.From, outside.To = middle, math.Inf(1)
	atMedian := make([]float64, kernel.Tile)
	law.LogDensities(k)(atMedian, slices.Repeat([]float64{median * median}, kernel.Tile))
	return atMedian[0] + math.Exp(inside.LogIntegral()) - math.Exp(outside.LogIntegral())
}

// tracking is all that a member keeps to follow those functions.
type tracking struct {
	covariances []Covariances // the log density's, and then each pool's
	trackers    [2]tracker

	density, points sumTracker
	radii           radiusTracker
}

// startTracking begins with a batch that has just been put at its starts.
func (m *member) startTracking(k *kernel.Kernel, f *functions) {
	t, walk := &m.tracking, m.Cell.Walk
	t.covariances = slice.Resize(t.covariances, 1+len(f.pools))
	for i := range t.covariances {
		t.covariances[i].reset(m.entries(len(m.strata)))
	}
	t.density.kernel, t.density.dim, t.density.centre = k, 1, f.meanLogDensity
	t.density.pools, t.density.out = [][]int{{0}}, t.covariances[:1]
	t.density.start(m.exactLogDensities())
	if walk.State() == targets.RadiusState {
		t.radii.chains, t.radii.out = &m.chains, &t.covariances[1]
		t.radii.start()
		t.trackers = [2]tracker{&t.density, &t.radii}
		return
	}
	t.points.kernel, t.points.dim, t.points.centre = k, walk.Dim(), f.meanCoordinate
	t.points.pools, t.points.out = f.pools, t.covariances[1:]
	t.points.start(m.chains.Points())
	t.trackers = [2]tracker{&t.density, &t.points}
}

// entries is how many entries of [Covariances] so many chains give.
func (m *member) entries(chains int) int {
	if m.Cell.Walk.Elliptical() {
		return chains
	}
	return chains / 2
}

// track takes in one step, which counts from 0.
func (m *member) track(step int) {
	length := m.Steps / m.Segments
	place := step % length
	for _, t := range m.tracking.trackers {
		t.add(place == 0)
		if place == length-1 {
			t.endSegment(length)
		}
	}
	if step == m.Steps-1 {
		for i := range m.tracking.covariances {
			m.tracking.covariances[i].average(m.Segments)
		}
	}
}
