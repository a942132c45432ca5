package steptest

import "math"

// A contrast sums differences, each as likely to be positive as negative whatever came before.
// Scaled by their own sizes they are close to normal, and their tails are no heavier.
type contrast struct{ sum, squares float64 }

func (c *contrast) add(difference float64) {
	c.sum += difference
	c.squares += difference * difference
}

func (c contrast) z() float64 {
	if c.squares == 0 {
		return 0
	}
	return c.sum / math.Sqrt(c.squares)
}

// moments contrasts two streams of vectors in their means, squares, products and tails.
type moments struct {
	dim          int
	mean, square []contrast // by entry, as in a [scorer]
	lower, upper [][len(tailShares)]contrast
	edges        []edges    // by entry
	timesSize    []contrast // by coordinate; these show skewness
	products     *pairProducts
	pool         pooledMoments
	// The last differences in the scores and in their squares, by entry
	meanGaps, squareGaps []float64
}

// edges counts the values beyond all the recorded ones so far. Twins keep passing a bound that the
// sampler should not have, wherever it is.
type edges struct {
	lowest, highest float64
	below, above    contrast
}

func (e *edges) add(recorded, twin float64) {
	const margin = 0.05 // in spreads; rounding can hold the recorded values a little short of a true bound
	low, high := e.lowest-margin, e.highest+margin
	e.below.add(indicator(recorded < low) - indicator(twin < low))
	e.above.add(indicator(recorded > high) - indicator(twin > high))
	e.lowest, e.highest = min(e.lowest, recorded), max(e.highest, recorded)
}

func newMoments(s *scorer) *moments {
	n := len(s.units)
	return &moments{
		dim: s.dim, mean: make([]contrast, n), square: make([]contrast, n),
		lower: make([][len(tailShares)]contrast, n), upper: make([][len(tailShares)]contrast, n),
		edges: make([]edges, n), timesSize: make([]contrast, s.dim), products: newPairProducts(s),
		meanGaps: make([]float64, n), squareGaps: make([]float64, n),
	}
}

// add takes in the scores of a less those of b.
func (m *moments) add(a, b *scores) {
	for i, x := range a.values {
		y := b.values[i]
		// Centring the squares keeps a wrong acceptance rate out of the jumps' variances.
		m.meanGaps[i], m.squareGaps[i] = x-y, (x*x-a.present)-(y*y-b.present)
		m.mean[i].add(m.meanGaps[i])
		m.square[i].add(m.squareGaps[i])
		if a.depths[i] != b.depths[i] {
			m.addTails(i, a.depths[i], b.depths[i])
		}
		if a.depths[i]|b.depths[i] != 0 {
			m.edges[i].add(x, y)
		}
	}
	m.addPooled(a, b)
	m.products.add(a.values, b.values)
	for i := range m.timesSize {
		m.timesSize[i].add(a.values[i]*a.values[m.dim] - b.values[i]*b.values[m.dim])
	}
}

// firstWhitened is the entry of the first whitened coordinate. They are the plain ones if there are no others.
func (m *moments) firstWhitened() int {
	if len(m.mean) > m.dim+1 {
		return m.dim + 1
	}
	return 0
}

func (m *moments) whitened(entries []float64) []float64 { return entries[m.firstWhitened():][:m.dim] }

func (m *moments) addTails(entry int, a, b int8) {
	for depth := range int8(len(tailShares)) {
		m.upper[entry][depth].add(indicator(a > depth) - indicator(b > depth))
		m.lower[entry][depth].add(indicator(a < -depth) - indicator(b < -depth))
	}
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// place says where an entry's contrast belongs.
func (m *moments) place(entry int) Place {
	if entry == m.dim {
		return Place{}
	}
	return Place{Coordinate: entry%(m.dim+1) + 1, Whitened: entry > m.dim}
}

// byCoordinate lists the contrasts of all the entries but the size.
func (m *moments) byCoordinate(all []contrast) (list []candidate) {
	for entry, c := range all {
		if entry != m.dim {
			list = append(list, candidate{c, m.place(entry)})
		}
	}
	return list
}

func (m *moments) pairs() (list []candidate) {
	m.products.flush()
	for entry, products := range m.products.withNextOnes {
		for j, c := range products {
			place := m.place(entry)
			place.Other = place.Coordinate + 1 + j
			list = append(list, candidate{c, place})
		}
	}
	return list
}

// higherOrder lists what means and covariances miss, but for the counts that rounding would bias.
func (m *moments) higherOrder(r rounding) []candidate {
	list := append(m.byCoordinate(m.timesSize), candidate{contrast: m.square[m.dim]})
	for entry, e := range m.edges {
		if r.allowsCountOf(1) {
			list = append(list, candidate{e.below, m.place(entry)}, candidate{e.above, m.place(entry)})
		}
		for depth, share := range tailShares {
			if r.allowsCountOf(share) {
				list = append(list, candidate{m.lower[entry][depth], m.place(entry)}, candidate{m.upper[entry][depth], m.place(entry)})
			}
		}
	}
	return list
}
