package tune

import (
	"fmt"
	"math"
	"slices"
)

// marginalSigns looks at each coordinate alone. On an ellipse with one mode, its draws are densest in
// the middle and thin out to each side.
func (p *pilot) marginalSigns() (signs []string) {
	var piled, clustered []int
	for j := range p.dim() {
		switch {
		case p.isClustered(j):
			clustered = append(clustered, j)
		case p.tenths[j].stopShort():
			piled = append(piled, j)
		}
	}
	if piled != nil {
		signs = append(signs, fmt.Sprintf("The draws of %s pile up at a bound, and jumps across it will be rejected. "+
			"A log or logit transformation would remove the bound.", p.listNames(piled)))
	}
	if clustered != nil {
		signs = append(signs, fmt.Sprintf("The draws of %s fall in separate clusters, as from several modes.",
			p.listNames(clustered)))
	}
	return signs
}

func (p *pilot) isClustered(j int) bool { return p.tenths[j].haveDip(p.coordinates[j].ESS) }

func (p *pilot) hasClusters() bool { return slices.ContainsFunc(allColumns(p.dim()), p.isClustered) }

// tenths holds the length that each tenth of some sorted draws spans. It is short where they are dense.
type tenths [10]float64

// spansOfTenths sorts the values.
func spansOfTenths(values []float64) (spans tenths) {
	slices.Sort(values)
	for i := range spans {
		tenth := part(len(values)-1, i, len(spans))
		spans[i] = values[tenth.to] - values[tenth.from]
	}
	return spans
}

// stopShort reports whether the draws end abruptly. Against the span of the middle four tenths, an outer
// one spans 0.12 at the end of an exponential, 0.25 for a uniform, and over 1 for a normal.
func (t tenths) stopShort() bool {
	const narrow = 0.32
	return min(t[0], t[9]) < narrow*(t[3]+t[4]+t[5]+t[6])
}

// haveDip reports whether some tenth is much sparser than a tenth on each side of it.
func (t tenths) haveDip(ess float64) bool {
	const matters, chance = 1.3, 15 // the log of a span has an error of √(10/ESS), so this is over three errors of a ratio
	sparser := matters * math.Exp(chance/math.Sqrt(ess))
	for i := 1; i < len(t)-1; i++ {
		if t[i] > sparser*max(slices.Min(t[:i]), slices.Min(t[i+1:])) {
			return true
		}
	}
	return false
}
