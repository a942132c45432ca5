package steptest

import (
	"cmp"
	"slices"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A sampler that never crosses from one mode to another keeps any weights that they are given. It passes every test of
// its steps from exact draws, so a pass has to say that the weights were not tested.

// Barrier describes a division of the target that the steps hardly cross, or returns "". It looks along the
// coordinates and the log density. The claim needs no walk.
func (c Claim) Barrier(paths Paths) string {
	const mostCoordinates, mostPaths = 32, 1 << 14 // each coordinate takes a sort
	whole := leap{paths, paths.Length()}
	along := func(measure func(x []float64) float64) (smallerShare float64) {
		var all []interval
		for i := range evenlySpaced(whole.Len(), mostPaths) {
			from, to := whole.Step(i)
			if to == nil {
				to = from
			}
			all = append(all, interval{measure(from), measure(to)})
		}
		return findBarrier(all)
	}
	var largest float64
	var where string
	if c.Walk != nil {
		largest, where = along(c.Walk.LogDensity), "density"
	}
	for i := range min(paths.Dim, mostCoordinates) {
		if share := along(func(x []float64) float64 { return x[i] }); share > largest {
			largest, where = share, c.Where(Place{Coordinate: i + 1})
		}
	}
	if largest == 0 {
		return ""
	}
	return "The steps hardly ever cross between two parts of the target that differ in " + where + ", as between two modes. " +
		"The smaller holds about " + show.Digits(100*largest, 2) + "% of it. Their weights were not tested."
}

type interval struct{ from, to float64 }

// findBarrier looks for a level that is crossed far less often, for the share of the states beyond it, than the
// quartiles are. It returns the largest such share, or zero.
func findBarrier(steps []interval) (smallerShare float64) {
	const (
		rarely    = 1.0 / 25 // of the usual rate
		leastDue  = 25       // crossings at the usual rate, so that chance cannot leave so few
		leastPart = 0.002
	)
	// Going up through the values, a step starts to cross at its lower end and stops at its upper one.
	type end struct {
		value  float64
		change int
	}
	var ends []end
	for _, s := range steps {
		ends = append(ends, end{min(s.from, s.to), +1}, end{max(s.from, s.to), -1})
	}
	slices.SortFunc(ends, func(a, b end) int { return cmp.Compare(a.value, b.value) })
	type level struct{ share, crossings float64 }
	var levels []level
	n, crossings, usualRate := float64(len(steps)), 0, 0.0
	for i, e := range ends[:len(ends)-1] {
		crossings += e.change
		if e.value == ends[i+1].value {
			continue
		}
		below := float64(i+1) / (2 * n)
		l := level{min(below, 1-below), float64(crossings)}
		levels = append(levels, l)
		if l.share >= 0.25 {
			usualRate = max(usualRate, l.crossings/l.share)
		}
	}
	for _, l := range levels {
		due := usualRate * l.share
		canTell := l.share >= leastPart && due >= leastDue
		if canTell && l.crossings < rarely*due {
			smallerShare = max(smallerShare, l.share)
		}
	}
	return smallerShare
}
