package infer

// JointMoments summarises a sample of pairs (x, y), so that the [Moments] of any a·x + b·y can be had later.
// The error of a ratio of means needs that, as its weights are not known until the whole sample is.
type JointMoments struct {
	N, MeanX, MeanY float64
	// Sums[i][j] is the sum of (x − MeanX)^i (y − MeanY)^j, for i + j up to 4.
	Sums [5][5]float64
}

var binomial = [5][5]float64{{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}, {1, 4, 6, 4, 1}}

func powers(x float64) [5]float64 { return [5]float64{1, x, x * x, x * x * x, x * x * x * x} }

// JointMomentsOf summarises a sample of pairs.
func JointMomentsOf(x, y []float64) JointMoments {
	ofX, ofY := MomentsOf(x), MomentsOf(y)
	var xy, x2y, xy2, x3y, x2y2, xy3 float64
	for k := range x {
		u, v := x[k]-ofX.Mean, y[k]-ofY.Mean
		uv := u * v
		xy, x2y, xy2 = xy+uv, x2y+uv*u, xy2+uv*v
		x3y, x2y2, xy3 = x3y+uv*u*u, x2y2+uv*uv, xy3+uv*v*v
	}
	return JointMoments{ofX.N, ofX.Mean, ofY.Mean, [5][5]float64{
		{ofX.N, 0, ofY.M2, ofY.M3, ofY.M4},
		{0, xy, xy2, xy3},
		{ofX.M2, x2y, x2y2},
		{ofX.M3, x3y},
		{ofX.M4},
	}}
}

// Plus summarises two samples as one.
func (m JointMoments) Plus(other JointMoments) JointMoments {
	if m.N == 0 {
		return other
	}
	n := m.N + other.N
	both := JointMoments{N: n, MeanX: m.MeanX + (other.MeanX-m.MeanX)*(other.N/n), MeanY: m.MeanY + (other.MeanY-m.MeanY)*(other.N/n)}
	both.addSums(m)
	both.addSums(other)
	return both
}

// addSums adds a part's sums, moved to m's means by the binomial theorem.
func (m *JointMoments) addSums(part JointMoments) {
	shiftX, shiftY := powers(part.MeanX-m.MeanX), powers(part.MeanY-m.MeanY)
	for i := range m.Sums {
		for j := range len(m.Sums) - i {
			for k := range i + 1 {
				for l := range j + 1 {
					m.Sums[i][j] += binomial[i][k] * binomial[j][l] * shiftX[i-k] * shiftY[j-l] * part.Sums[k][l]
				}
			}
		}
	}
}

// Of returns the moments of a·x + b·y.
func (m JointMoments) Of(a, b float64) Moments {
	ofA, ofB := powers(a), powers(b)
	sum := func(order int) (total float64) {
		for i := range order + 1 {
			total += binomial[order][i] * ofA[i] * ofB[order-i] * m.Sums[i][order-i]
		}
		return total
	}
	return Moments{m.N, a*m.MeanX + b*m.MeanY, max(sum(2), 0), sum(3), max(sum(4), 0)} // rounding could make those negative
}
