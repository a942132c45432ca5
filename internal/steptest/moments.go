package steptest

// moments contrasts two streams of vectors in their means, squares, products and tails.
type moments struct {
	layout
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

func newMoments(l layout) *moments {
	n := l.entries()
	return &moments{
		layout: l, mean: make([]contrast, n), square: make([]contrast, n),
		lower: make([][len(tailShares)]contrast, n), upper: make([][len(tailShares)]contrast, n),
		edges: make([]edges, n), timesSize: make([]contrast, l.dim), products: newPairProducts(l),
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
	if m.whitened {
		return m.dim + 1
	}
	return 0
}

func (m *moments) uncorrelated(entries []float64) []float64 {
	return entries[m.firstWhitened():][:m.dim]
}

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

// The most that a step can change a normal score, its square, and its product with another.
const scoreSpan, squareSpan, productSpan = 2 * scoreLimit, scoreLimit * scoreLimit, 2 * scoreLimit * scoreLimit

// byCoordinate lists the contrasts of all the entries but the size.
func (m *moments) byCoordinate(all []contrast, span float64) (list []candidate) {
	for entry, c := range all {
		if entry != m.dim {
			list = append(list, candidate{c, m.place(entry), span})
		}
	}
	return list
}

func (m *moments) pairs() (list []candidate) {
	m.products.flush()
	for entry, products := range m.products.withNextOnes {
		for j := range products {
			place := m.place(entry)
			place.Other = place.Coordinate + 1 + j
			list = append(list, candidate{m.products.contrast(entry, j), place, productSpan})
		}
	}
	return list
}

// higherOrder lists what means and covariances miss, but for the counts that rounding would bias.
func (m *moments) higherOrder(r rounding) []candidate {
	list := append(m.byCoordinate(m.timesSize, productSpan), candidate{contrast: m.square[m.dim], span: squareSpan})
	for entry, e := range m.edges {
		count := func(c contrast) candidate { return candidate{contrast: c, Place: m.place(entry)} }
		if r.allowsCountOf(1) {
			list = append(list, count(e.below), count(e.above))
		}
		for depth, share := range tailShares {
			if r.allowsCountOf(share) {
				list = append(list, count(m.lower[entry][depth]), count(m.upper[entry][depth]))
			}
		}
	}
	return list
}
