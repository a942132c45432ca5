package tune

import (
	"context"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/base/parallel"
)

// This file finds a chain's effective sample size (ESS) from single steps, by the Rayleigh–Ritz method.
//
// For any functions b of the state, a trial's proposals Y from the draws X estimate
//
//	D = ½ E[α (b(Y) − b(X)) (b(Y) − b(X))ᵀ]        C = Cov b(X)
//
// where α is the chance of acceptance. The eigenvalues of D against C are the rates at which combinations of b
// forget their past. A coordinate's normal score is a sum of those combinations, so its autocorrelation time
// is a weighted mean of theirs. Each further function can only lengthen that time, so the ESS errs high.

// RunLength is the number of steps for which ESS is given. It matters because a short run seldom meets a
// place where it would stick. It is long enough for about 160 effective draws of a Gaussian.
func RunLength(dim int) int { return max(10_000, 500*dim) }

// An essEstimator holds what the positions of a trial share.
type essEstimator struct {
	*trial
	bases  []basis     // by coordinate
	spread []*spectrum // C, by coordinate
}

func (t *trial) essEstimator(ctx context.Context) (*essEstimator, error) {
	e := &essEstimator{t, make([]basis, t.dim()), make([]*spectrum, t.dim())}
	shared := newLandmarks(t)
	return e, parallel.For(ctx, runtime.GOMAXPROCS(0), t.dim(), func(_ context.Context, j int) error {
		e.bases[j] = newBasis(shared, j)
		e.spread[j] = newSpectrum(e.bases[j], e.bases[j].products(rowRange{0, t.jumps}))
		return nil
	})
}

// logESS returns the log of each coordinate's ESS a step, at the trial's k-th position.
func (e *essEstimator) logESS(ctx context.Context, k int) ([]float64, error) {
	moves, logs := e.bases[0].moves(k, rowRange{0, e.jumps}), make([]float64, e.dim())
	return logs, parallel.For(ctx, runtime.GOMAXPROCS(0), e.dim(), func(_ context.Context, j int) error {
		logs[j] = math.Log(e.spread[j].ess(e.bases[j].changes(moves), RunLength(e.dim())))
		return nil
	})
}

// A slowestESS describes the coordinate with the lowest ESS at one scale.
type slowestESS struct {
	coordinate int
	log        float64
	influences []float64
}

// slowestAt measures at the trial's k-th position. A pilot's one long visit to a tail or to a funnel's neck would decide the
// ESS, and the scale that suits that place alone would be advised. So no stretch of the draws may lower an ESS by much.
func (e *essEstimator) slowestAt(ctx context.Context, k int) (slowestESS, error) {
	const mostInfluence = 0.2 // on the log
	logs, err := e.logESS(ctx, k)
	if err != nil {
		return slowestESS{}, err
	}
	leftOut, j := make([][]float64, len(logs)), floats.MinIdx(logs)
	for ; leftOut[j] == nil; j = floats.MinIdx(logs) {
		leftOut[j] = e.leaveEachOut(k, j)
		logs[j] = max(logs[j], slices.Max(leftOut[j])-mostInfluence)
	}
	influences := jackknife(leftOut[j])
	return slowestESS{j, lowestOf(logs, e.batches.mean(influences).SE), influences}, nil
}

// lowestOf estimates the lowest of some logs of ESS from estimates with a standard error. The lowest estimate would be too low,
// and most of all at large scales, whose errors are largest. So it is drawn towards the mean: all the way if chance
// could explain the gap between them, and hardly at all if it could not.
func lowestOf(estimates []float64, se float64) float64 {
	const mostError = 0.1 // a larger one comes from a rare place where the slowest coordinate sticks, and the others do not share it
	gap, byChance := mean(estimates)-slices.Min(estimates), min(se, mostError)*math.Sqrt(2*math.Log(float64(len(estimates))))
	if gap <= byChance {
		return mean(estimates)
	}
	return slices.Min(estimates) + byChance*byChance/gap
}

// jackknife turns what leaveEachOut returns into how much each stretch moves the log of the ESS.
// Those influences have a mean of zero, whose standard error is that of the log.
func jackknife(logs []float64) []float64 {
	floats.AddConst(-mean(logs), logs)
	floats.Scale(float64(1-len(logs)), logs)
	return logs
}

// leaveEachOut returns the log of a coordinate's ESS without each stretch of the draws in turn.
func (e *essEstimator) leaveEachOut(k, coordinate int) []float64 {
	b, stretches := e.bases[coordinate], min(fewestBatches, e.jumps)
	products, changes := make([]*mat.Dense, stretches), make([]*mat.Dense, stretches)
	allProducts, allChanges := mat.NewDense(b.size(), b.size(), nil), mat.NewDense(b.size(), b.size(), nil)
	for i := range stretches {
		stretch := part(e.jumps, i, stretches)
		products[i], changes[i] = b.products(stretch), b.changes(b.moves(k, stretch))
		allProducts.Add(allProducts, products[i])
		allChanges.Add(allChanges, changes[i])
	}
	logs := make([]float64, stretches)
	for i := range logs {
		products[i].Sub(allProducts, products[i])
		changes[i].Sub(allChanges, changes[i])
		logs[i] = math.Log(newSpectrum(b, products[i]).ess(changes[i], RunLength(e.dim())))
	}
	return logs
}

// A spectrum is a basis turned into uncorrelated functions of equal spread. Sums over the jumps serve as well as
// means, since their number cancels between C and D.
type spectrum struct {
	white *mat.Dense    // its columns are those functions, in terms of the basis; nil if the starts do not vary
	score *mat.VecDense // the coordinate's normal score, in terms of those functions
}

// newSpectrum takes the sum of bbᵀ over the starts.
func newSpectrum(b basis, products *mat.Dense) *spectrum {
	// The basis is redundant, and a hat between two modes holds no draws. Such combinations are left out.
	const negligible = 1e-5
	var sums mat.VecDense
	sums.MulVec(products, b.one())
	var cov mat.Dense
	cov.RankOne(products, -1/mat.Dot(&sums, b.one()), &sums, &sums)
	variances, directions := eigen(&cov)
	first := slices.IndexFunc(variances, func(v float64) bool { return v > negligible*slices.Max(variances) })
	if first < 0 {
		return new(spectrum)
	}
	s := &spectrum{mat.NewDense(b.size(), b.size()-first, nil), new(mat.VecDense)}
	s.white.Apply(func(i, k int, _ float64) float64 { return directions.At(i, first+k) / math.Sqrt(variances[first+k]) }, s.white)
	var covariances mat.VecDense
	covariances.MulVec(&cov, b.score())
	s.score.MulVec(s.white.T(), &covariances)
	return s
}

// ess returns the ESS a step of the normal score, over a run of so many steps. It takes D, summed over the jumps.
func (s *spectrum) ess(changes *mat.Dense, steps int) float64 {
	if s.white == nil {
		return 1 / float64(steps)
	}
	var whitened mat.Dense
	whitened.Product(s.white.T(), changes, s.white)
	rates, combinations := eigen(&whitened)
	variance, weightedTime := 0.0, 0.0
	for k, rate := range rates {
		loading := mat.Dot(s.score, combinations.ColView(k))
		variance += loading * loading
		weightedTime += loading * loading * timeInRun(rate, float64(steps))
	}
	if variance == 0 {
		return 1 / float64(steps)
	}
	return variance / weightedTime
}

// timeInRun is the autocorrelation time, over a run, of a function whose correlation at lag k is (1 − rate)ᵏ.
func timeInRun(rate, steps float64) float64 {
	const frozen = 1e-3 // a function that forgets less than this in the whole run is constant in it
	if rate*steps < frozen {
		return steps
	}
	rate = min(rate, 1) // a random walk with Gaussian jumps has no negative correlations
	forgotten := -math.Expm1(steps * math.Log1p(-rate))
	return (2-rate)/rate - 2*(1-rate)*forgotten/(steps*rate*rate)
}
