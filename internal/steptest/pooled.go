package steptest

// This file pools contrasts, so that an error which is spread over many coordinates is caught where no one of
// them shows it. There are two ways. Equal weights find an error with the same sign everywhere. Weights that are
// learnt from the steps so far find any pattern, with less power. Either weight is fixed before a step is seen, so
// the pooled difference is still as likely to be positive as negative.

// A learner weights each of some differences by the sum of its earlier values.
type learner struct {
	contrast
	sums []float64
}

func (l *learner) add(differences []float64) {
	if l.sums == nil {
		l.sums = make([]float64, len(differences))
	}
	pooled := 0.0
	for i, difference := range differences {
		pooled += difference * l.sums[i]
		l.sums[i] += difference
	}
	l.contrast.add(pooled)
}

// forget starts the weights afresh.
func (l *learner) forget() { clear(l.sums) }

// pooledMoments pools the contrasts of a [moments], in whitened coordinates if it has them.
type pooledMoments struct {
	means, products, neighbours contrast // with equal weights; the last are the products of adjacent coordinates
	learntMeans, learntSquares  learner
	learntProducts              contrast // its weights are the sums that the moments keep
}

// maxLearntDim is the highest dimension in which the products' weights are learnt. Beyond it they are so many that
// little is gained, and the work would double.
const maxLearntDim = 50

// addPooled takes in the scores of a less those of b, once their gaps are known and before their products are added.
func (m *moments) addPooled(a, b *scores) {
	p, x, y := &m.pool, m.whitened(a.values), m.whitened(b.values)
	sumX, productsX, neighboursX := SumAndProducts(x)
	sumY, productsY, neighboursY := SumAndProducts(y)
	p.means.add(sumX - sumY)
	p.products.add(productsX - productsY)
	p.neighbours.add(neighboursX - neighboursY)
	p.learntMeans.add(m.whitened(m.meanGaps))
	p.learntSquares.add(m.whitened(m.squareGaps))
	if first := m.firstWhitened(); m.dim <= maxLearntDim {
		p.learntProducts.add(m.products.weightedSum(first, x) - m.products.weightedSum(first, y))
	}
}

// SumAndProducts pools the coordinates of one vector, and their products in pairs, with equal weights.
func SumAndProducts(x []float64) (sum, ofAllPairs, ofNeighbours float64) {
	last := 0.0
	for _, value := range x {
		sum, ofAllPairs, ofNeighbours, last = sum+value, ofAllPairs+sum*value, ofNeighbours+last*value, value
	}
	return sum, ofAllPairs, ofNeighbours
}

// pooled lists the pooled contrasts, of which one coordinate has none.
func (m *moments) pooled() []candidate {
	if m.dim == 1 {
		return nil
	}
	p := &m.pool
	means, variances, correlations := Place{Pooled: "means"}, Place{Pooled: "variances"}, Place{Pooled: "correlations"}
	return []candidate{
		{p.means, means}, {p.learntMeans.contrast, means}, {p.learntSquares.contrast, variances},
		{p.products, correlations}, {p.neighbours, correlations}, {p.learntProducts, correlations},
	}
}
