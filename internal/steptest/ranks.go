package steptest

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"
)

// scoreLimit bounds a normal score, and so how much any one step can change it.
const scoreLimit = 3

// A rankTable gives a value its normal score: the quantile of a standard normal that has the same rank. Scores have
// much the same law whether the values are skewed, heavy-tailed or discrete. The table is linear between its knots.
type rankTable struct {
	knots, scores, slopes [tableSize]float64 // any knots to spare are +Inf
	distinct              int                // values among the knots

	// An even grid over most of the values says where to start looking for one, which is far quicker than bisection.
	gridStart, perCell float64
	knotBefore         [gridSize]uint8
}

const (
	tableSize, gridSize = 32, 256
	// The knots are at the quantiles of these scores, and one more lies beyond each end.
	knotSpacing, outerScore = 0.25, 3.5
)

// newRankTable sorts the sample. resolution is the place value of the last digit of any rounded values.
func newRankTable(sample []float64, resolution float64) *rankTable {
	slices.Sort(sample)
	n := float64(len(sample))
	lowest, highest := sample[0], sample[len(sample)-1]
	// Rounding must not change a score by much, so two knots are never as close as two ways to write one number.
	isApart := func(low, high float64) bool {
		const lastDigits, sixDigits, ofRange = 100, 1e-5, 1e-4
		return high-low > max(lastDigits*resolution, min(sixDigits*math.Abs(high), ofRange*(highest-lowest)))
	}
	knots, scores := []float64{0}, []float64{-outerScore - knotSpacing}
	for z := -outerScore; z <= outerScore; z += knotSpacing {
		value := sample[int(n*math.Erfc(-z/math.Sqrt2)/2)]
		if len(knots) > 1 && !isApart(knots[len(knots)-1], value) {
			continue
		}
		below := sort.SearchFloat64s(sample, value)
		upTo := sort.Search(len(sample), func(i int) bool { return sample[i] > value })
		knots, scores = append(knots, value), append(scores, mathext.NormalQuantile(float64(below+upTo)/2/n))
	}
	beyond := highest - lowest
	if !isApart(lowest, highest) {
		beyond = max(math.Abs(lowest), 1)
	}
	t := &rankTable{distinct: len(knots) - 1}
	knots[0] = lowest - beyond
	knots, scores = append(knots, highest+beyond), append(scores, -scores[0])
	for i := range t.knots {
		t.knots[i] = math.Inf(1)
	}
	copy(t.knots[:], knots)
	copy(t.scores[:], scores)
	for i := range len(knots) - 1 {
		t.slopes[i] = (scores[i+1] - scores[i]) / (knots[i+1] - knots[i])
	}
	t.layGrid(sample[len(sample)/100], sample[len(sample)*99/100])
	return t
}

// layGrid leaves the first cell to all the lower values.
func (t *rankTable) layGrid(low, high float64) {
	t.gridStart, t.perCell = low, gridSize/(high-low)
	for cell := 1; cell < gridSize; cell++ {
		below := sort.SearchFloat64s(t.knots[:], low+float64(cell)/t.perCell)
		t.knotBefore[cell] = uint8(max(below-1, 0))
	}
}

// score is not yet bounded by [scoreLimit].
func (t *rankTable) score(x float64) float64 {
	i := 0
	if cell := (x - t.gridStart) * t.perCell; cell >= gridSize {
		i = int(t.knotBefore[gridSize-1])
	} else if cell > 0 {
		i = int(t.knotBefore[int(cell)])
	}
	for i+1 < tableSize && x >= t.knots[i+1] {
		i++
	}
	if score := t.scores[i] + (x-t.knots[i])*t.slopes[i]; !math.IsNaN(score) {
		return score
	}
	return math.Copysign(outerScore, x-t.knots[1]) // x, or its distance from a knot, is infinite
}

// steepness returns the highest density of the values, over that of a standard normal.
func (t *rankTable) steepness() (highest float64) {
	for i, slope := range t.slopes[:tableSize-1] {
		middle := (t.scores[i] + t.scores[i+1]) / 2
		highest = max(highest, slope*math.Exp(-middle*middle/2))
	}
	return highest
}

// tailScores are the normal quantiles of [tailShares].
var tailScores = [len(tailShares)]float64{1.645, 2.576, 3.291}

// setScore sets one entry of some scores from a normal score.
func (s *scores) setScore(entry int, score float64) {
	depth := int8(0)
	for int(depth) < len(tailScores) && math.Abs(score) > tailScores[depth] {
		depth++
	}
	if depth > 0 && score < 0 {
		depth = -depth
	}
	if depth != 0 {
		score = min(max(score, -scoreLimit), scoreLimit)
	}
	s.values[entry], s.depths[entry] = score, depth
}

// ScoreBins is the number of bins in the histogram of a score. They are half a unit wide, and the outer two are open.
const ScoreBins = 12

// BinOf returns a score's bin.
func BinOf(score float64) int { return min(max(int(2*score+ScoreBins/2), 0), ScoreBins-1) }
