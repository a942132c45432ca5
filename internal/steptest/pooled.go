package steptest

import "math"

// This file pools contrasts, so that an error which is spread over many coordinates is caught where no one of
// them shows it. There are two ways. Equal weights find an error with the same sign everywhere. Weights that are
// learnt from the steps so far find any pattern, with less power. Either weight is fixed before a step is seen, so
// the pooled difference is still as likely to be positive as negative.

// A Pool names the moments over which an error is spread.
type Pool string

// The pools.
const (
	Means        Pool = "means"
	Variances    Pool = "variances"
	Correlations Pool = "correlations"
)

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
	p, x, y := &m.pool, m.uncorrelated(a.values), m.uncorrelated(b.values)
	alikeX, alikeY := x, y
	if m.axes != nil { // their signs are arbitrary, so equal weights would mean nothing
		alikeX, alikeY = a.values[:m.dim], b.values[:m.dim]
	}
	sumX, productsX, neighboursX := SumAndProducts(alikeX)
	sumY, productsY, neighboursY := SumAndProducts(alikeY)
	p.means.add(sumX - sumY)
	p.products.add(productsX - productsY)
	p.neighbours.add(neighboursX - neighboursY)
	p.learntMeans.add(m.uncorrelated(m.meanGaps))
	p.learntSquares.add(m.uncorrelated(m.squareGaps))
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
	means, variances, correlations := Place{Pooled: Means}, Place{Pooled: Variances}, Place{Pooled: Correlations}
	// A sum of uncorrelated scores spreads as the length of its weights.
	dim := float64(m.dim)
	return []candidate{
		{p.means, means, scoreSpan * math.Sqrt(dim)},
		{p.learntMeans.contrast, means, scoreSpan * length(p.learntMeans.sums)},
		{p.learntSquares.contrast, variances, squareSpan * length(p.learntSquares.sums)},
		{p.products, correlations, productSpan * math.Sqrt(dim*(dim-1)/2)},
		{p.neighbours, correlations, productSpan * math.Sqrt(dim-1)},
		{p.learntProducts, correlations, productSpan * m.products.lengthOfSums(m.firstWhitened(), m.dim)},
	}
}
