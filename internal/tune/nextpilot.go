package tune

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// stuckFactor is for jumps that are never accepted, which says nothing of how much too long they are. Jumps that are too
// short still show the posterior's shape, so it is quicker to err that way.
const stuckFactor = 0.005

// nextPilot says what to run after a chain that is too poor for a covariance, given its factor.
func (m *moveRecord) nextPilot(r *Rescaling) *NextPilot {
	const long = 2000 // steps
	if m.moves == 0 && m.steps > long {
		return &NextPilot{Factor: min(r.Factor, stuckFactor)}
	}
	if cov := m.guessCov(); cov != nil {
		return &NextPilot{Cov: cov}
	}
	return &NextPilot{Factor: r.Factor}
}

// guessCov returns a guess at the posterior's covariance, or nil if the jumps' shape may be right.
//
// In units of its own accepted jumps, a chain with the right shape spreads equally in all directions, and as far as its
// rate implies. One with the wrong shape soon fills the narrow directions, which cause its rejections, and wanders on in
// the wide ones.
func (m *moveRecord) guessCov() *mat.SymDense {
	const misshapen = 5 // times the variance that the rate implies; chance gives up to 2.3
	if m.jumps == nil || m.isDrifting || m.dim() == 1 {
		return nil
	}
	unit, axes := m.axes()
	if unit.factor == nil {
		return nil
	}
	var along mat.Dense
	along.Mul(axes.T(), unit.whiten(m.draws).T())
	variances := squaredNorms(&along)
	floats.Scale(1/float64(m.len()), variances)
	implied := float64(m.dim()) / walkWithRate(m.dim(), m.rate.Value).squaredLength()
	if floats.Max(variances) < misshapen*implied {
		return nil
	}

	for k, variance := range variances {
		variances[k] = max(variance, m.extrapolate(m.withinChains(along.RawRowView(k))))
	}
	var directions, product mat.Dense
	directions.Mul(unit.factor, axes)
	product.Product(&directions, mat.NewDiagDense(m.dim(), variances), directions.T())
	cov := mat.NewSymDense(m.dim(), product.RawMatrix().Data)
	if lowerCholesky(cov) == nil {
		return nil
	}
	return cov
}

// withinChains returns the variance of some values about their own chain's mean.
func (s sample) withinChains(values []float64) (variance float64) {
	for _, chain := range s.chains {
		own := values[chain.from:chain.to]
		centre := mean(own)
		for _, value := range own {
			variance += (value - centre) * (value - centre) / float64(s.len())
		}
	}
	return variance
}

// extrapolate guesses the posterior's variance along an axis from the chain's, both in units of the squared jumps. The
// nearer the chain came to spreading like a free walk, the more of the posterior it has yet to see.
func (m *moveRecord) extrapolate(variance float64) float64 {
	const (
		settled, unchecked = 0.1, 0.5 // shares of a free walk's variance; a free walk passes the second 2 times in 3
		overshoot          = 50       // times a free walk's variance; more would risk a pilot that hardly moves
	)
	free := float64(m.moves) / float64(6*len(m.chains)) // on average
	freedom := min(max(math.Log(variance/free/settled)/math.Log(unchecked/settled), 0), 1)
	return variance * math.Pow(overshoot*free/variance, freedom)
}

// axes returns the ellipse of the accepted jumps, and in its units the directions that part the narrow from the wide.
// They are the coordinates unless the chain shows a ridge, since estimated axes mix wide directions of very different widths.
func (m *moveRecord) axes() (unit *ellipse, axes *mat.Dense) {
	jumpCov, strideCov := meanSquare(m.jumps), meanSquare(m.strides())
	if !isRidge(strideCov) {
		jumpCov, strideCov = diagonalOf(jumpCov), diagonalOf(strideCov)
	}
	unit = &ellipse{mean: m.ellipse.mean, factor: lowerCholesky(jumpCov)}
	if unit.factor != nil {
		_, axes = eigen(unit.whitenJumps(unit.whitenJumps(strideCov).T()))
	}
	return unit, axes
}

// strides returns how far the draws move over a few times d stretches of the chains. The draws' own covariance would not
// serve: d wandering coordinates always look strongly correlated.
func (s sample) strides() *mat.Dense {
	const perDim = 4
	lag := max(s.len()/max(perDim*s.dim(), 2*len(s.chains)), 1)
	strides := mat.NewDense(s.len(), s.dim(), nil)
	for _, chain := range s.chains {
		for row := chain.from + lag; row < chain.to; row++ {
			floats.SubTo(strides.RawRowView(row), s.draws.RawRowView(row), s.draws.RawRowView(row-lag))
		}
	}
	return strides
}

// isRidge reports whether the correlations leave little room in some direction.
func isRidge(cov *mat.SymDense) bool {
	const thin = 0.1 // as from one correlation of 0.9; the strides of independent coordinates give about 0.35
	var correlations mat.Dense
	correlations.Apply(func(i, j int, v float64) float64 { return v / math.Sqrt(cov.At(i, i)) / math.Sqrt(cov.At(j, j)) }, cov)
	variances, _ := eigen(&correlations)
	return variances[0] < thin
}

func diagonalOf(cov *mat.SymDense) *mat.SymDense {
	diagonal := mat.NewSymDense(cov.SymmetricDim(), nil)
	for j := range cov.SymmetricDim() {
		diagonal.SetSym(j, j, cov.At(j, j))
	}
	return diagonal
}
