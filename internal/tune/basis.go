package tune

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A basis is the functions of the state from which one coordinate's ESS is found. Each set is there to show one
// way in which a chain is slow:
//
//	hats in the coordinate                    a long tail, or a gap between modes
//	hats in the log density                   a funnel's neck, or a narrow mode
//	those, times the coordinate's score       a coordinate that moves only in some regions
//	hats along the narrowest direction        a gap that no single coordinate shows
type basis struct {
	*landmarks
	coordinate int
	knots      knots
	scores     []float64 // the coordinate's normal score at each knot
}

// landmarks are the parts of a basis that all coordinates share.
type landmarks struct {
	*trial
	heights, alongs knots
	along           func(jump int) (start, step float64) // in the narrowest direction
}

// A place is where a state lies among the knots of the log density and of the narrowest direction.
type place struct{ height, along hat }

// A move is a proposal that may be accepted.
type move struct {
	jump          int
	scale, chance float64
	from, to      place
}

func newLandmarks(t *trial) *landmarks {
	l := &landmarks{trial: t, along: t.narrowestDirection()}
	heights, alongs := make([]float64, t.jumps), make([]float64, t.jumps)
	for jump := range t.jumps {
		heights[jump] = t.start(jump).logDensity
		alongs[jump], _ = l.along(jump)
	}
	l.heights = newKnots(heights, []float64{-3, -1.5, 0, 1.5, 3}, 1)
	l.alongs = newKnots(alongs, []float64{-3, -1.3, 0, 1.3, 3}, evenPieces)
	return l
}

// evenPieces cuts a range evenly, which puts knots in a gap between modes, where there are no quantiles.
const evenPieces = 5

func newBasis(l *landmarks, coordinate int) basis {
	values := make([]float64, l.jumps)
	for jump := range values {
		values[jump] = l.draws.At(l.start(jump).row, coordinate)
	}
	b := basis{landmarks: l, coordinate: coordinate}
	b.knots = newKnots(values, []float64{-3, -2.2, -1.6, -1, -0.5, 0, 0.5, 1, 1.6, 2.2, 3}, evenPieces)
	for _, knot := range b.knots {
		below := sort.SearchFloat64s(values, knot)
		b.scores = append(b.scores, distuv.UnitNormal.Quantile((float64(below)+0.5)/float64(len(values)+1)))
	}
	return b
}

// narrowestDirection finds the direction in which accepted jumps are shortest, in units of the draws' spread. That is
// the direction from one mode to another, or across a curved ridge.
func (t *trial) narrowestDirection() func(jump int) (start, step float64) {
	accepted := make([]float64, t.jumps)
	for _, logRatios := range t.logRatios {
		for jump, logRatio := range logRatios {
			accepted[jump] += acceptance(logRatio)
		}
	}
	// Proposed jumps are alike in all directions, so subtracting the mean removes only noise.
	floats.AddConst(-mean(accepted), accepted)
	white := t.ellipse.whitenJumps(t.pool)
	weighted := mat.NewDense(white.RawMatrix().Rows, t.dim(), nil)
	for jump, weight := range accepted {
		row := t.poolRow(jump)
		floats.AddScaled(weighted.RawRowView(row), weight, white.RawRowView(row))
	}
	var squares mat.Dense
	squares.Mul(white.T(), weighted)
	_, directions := eigen(&squares)
	var starts, steps mat.VecDense
	starts.MulVec(t.white, directions.ColView(0))
	steps.MulVec(white, directions.ColView(0))
	return func(jump int) (_, _ float64) { return starts.AtVec(t.start(jump).row), steps.AtVec(t.poolRow(jump)) }
}

// placeOf locates the end of a jump at a scale, where the log density has changed by logRatio. With zeros it locates the start.
func (l *landmarks) placeOf(jump int, scale, logRatio float64) place {
	start, step := l.along(jump)
	return place{l.heights.locate(l.start(jump).logDensity + logRatio), l.alongs.locate(start + scale*step)}
}

// moves returns the proposals of some jumps at the trial's k-th position, but for those that are all but sure to be rejected.
func (l *landmarks) moves(k int, jumps rowRange) (moves []move) {
	const hopeless = 1e-5
	scale := l.scale(k)
	for jump := jumps.from; jump < jumps.to; jump++ {
		logRatio := l.logRatios[k][jump]
		if chance := acceptance(logRatio); chance > hopeless {
			moves = append(moves, move{jump, scale, chance, l.placeOf(jump, 0, 0), l.placeOf(jump, scale, logRatio)})
		}
	}
	return moves
}

func (b basis) size() int { return len(b.knots) + 2*len(b.heights) + len(b.alongs) }

// score returns the coordinate's normal score, in terms of the basis.
func (b basis) score() *mat.VecDense {
	return mat.NewVecDense(b.size(), append(slices.Clone(b.scores), make([]float64, b.size()-len(b.knots))...))
}

// one returns the constant 1, in terms of the basis.
func (b basis) one() *mat.VecDense {
	one := make([]float64, b.size())
	floats.AddConst(1, one[:len(b.knots)])
	return mat.NewVecDense(b.size(), one)
}

// add adds a multiple of the basis at a state, whose coordinate is x, to a vector.
func (b basis) add(v *sparseVector, multiple, x float64, at place) {
	own := b.knots.locate(x)
	score := (1-own.fraction)*b.scores[own.knot] + own.fraction*b.scores[own.knot+1]
	v.addHats(0, multiple, own)
	v.addHats(len(b.knots), multiple, at.height)
	v.addHats(len(b.knots)+len(b.heights), multiple*score, at.height)
	v.addHats(len(b.knots)+2*len(b.heights), multiple, at.along)
}

// products returns the sum of bbᵀ over the starts of some jumps.
func (b basis) products(jumps rowRange) *mat.Dense {
	sum, v := mat.NewDense(b.size(), b.size(), nil), newSparseVector(b.size())
	for jump := jumps.from; jump < jumps.to; jump++ {
		b.add(v, 1, b.draws.At(b.start(jump).row, b.coordinate), b.placeOf(jump, 0, 0))
		v.emptySquareInto(sum, 1)
	}
	return sum
}

// changes returns the sum of ½α(b(Y) − b(X))(b(Y) − b(X))ᵀ over some moves.
func (b basis) changes(moves []move) *mat.Dense {
	sum, v := mat.NewDense(b.size(), b.size(), nil), newSparseVector(b.size())
	for _, m := range moves {
		x := b.draws.At(b.start(m.jump).row, b.coordinate)
		b.add(v, 1, x+m.scale*b.jump(m.jump)[b.coordinate], m.to)
		b.add(v, -1, x, m.from)
		v.emptySquareInto(sum, m.chance/2)
	}
	return sum
}

// knots are two or more rising values. Each has a hat: a function that is 1 there, 0 at the others, linear between
// them and level beyond the ends.
type knots []float64

// A hat says that a value is a fraction of the way from one knot to the next. Only those two hats are not zero there.
type hat struct {
	knot     int
	fraction float64
}

// newKnots sorts the values. It puts knots at the quantiles that have some normal scores, and cuts their range into even pieces.
func newKnots(values, scores []float64, pieces int) (k knots) {
	slices.Sort(values)
	for _, score := range scores {
		k = append(k, values[int(distuv.UnitNormal.CDF(score)*float64(len(values)))])
	}
	low, high := k[0], k[len(k)-1]
	if low == high { // as the log density of a flat posterior is
		return knots{low, math.Nextafter(low, math.Inf(1))}
	}
	for i := 1; i < pieces; i++ {
		k = append(k, low+(high-low)*float64(i)/float64(pieces))
	}
	slices.Sort(k)
	return slices.Compact(k)
}

func (k knots) locate(x float64) hat {
	i := 0
	for i+2 < len(k) && x > k[i+1] {
		i++
	}
	return hat{i, min(max((x-k[i])/(k[i+1]-k[i]), 0), 1)}
}

// A sparseVector knows which of its entries are not zero.
type sparseVector struct {
	values []float64
	isUsed []bool
	used   []int
}

func newSparseVector(size int) *sparseVector {
	return &sparseVector{values: make([]float64, size), isUsed: make([]bool, size)}
}

// addHats adds a multiple of a set of hats, whose entries begin at first.
func (v *sparseVector) addHats(first int, multiple float64, at hat) {
	v.add(first+at.knot, multiple*(1-at.fraction))
	v.add(first+at.knot+1, multiple*at.fraction)
}

func (v *sparseVector) add(i int, x float64) {
	if !v.isUsed[i] {
		v.isUsed[i], v.used = true, append(v.used, i)
	}
	v.values[i] += x
}

// emptySquareInto adds weight × vvᵀ to a sum, and sets v to zero.
func (v *sparseVector) emptySquareInto(sum *mat.Dense, weight float64) {
	for _, i := range v.used {
		row, scaled := sum.RawRowView(i), weight*v.values[i]
		for _, j := range v.used {
			row[j] += scaled * v.values[j]
		}
	}
	for _, i := range v.used {
		v.values[i], v.isUsed[i] = 0, false
	}
	v.used = v.used[:0]
}
