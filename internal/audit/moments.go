package audit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/numeric/random"
	"github.com/rwmsim/rwmsim/internal/steptest"
)

// This file makes the plain tests of every mean, variance, correlation and histogram of the chains. Exact draws
// give the target's values, and batch means give the standard errors.

// batches is few enough that a batch holds several effective draws of any chains that may pass.
const batches = 64

// batchMeans averages the scores of states, and their products, in consecutive batches.
type batchMeans struct {
	size, filled int // draws in a batch, and in the current one
	reach        int
	// sums holds, for each score, itself and then its products with itself and the next ones. After all those come
	// the counts in each coordinate's bins, and last those of [steptest.SumAndProducts].
	sums                  []float64
	firstBin, firstPooled int
	means                 []infer.Moments
}

func newBatchMeans(dim, draws int) *batchMeans {
	b := &batchMeans{size: max(draws/batches, 1), reach: steptest.PairReach(dim)}
	b.firstBin = (dim + 1) * (b.reach + 2)
	b.firstPooled = b.firstBin + dim*steptest.ScoreBins
	b.sums = make([]float64, b.firstPooled+3)
	b.means = make([]infer.Moments, len(b.sums))
	return b
}

// add takes in count draws with the same scores. The last score is not a coordinate, and is in no pair.
func (b *batchMeans) add(scores []float64, count int) {
	for count > 0 {
		taken := min(count, b.size-b.filled)
		for i, x := range scores {
			weighted, row := float64(taken)*x, b.sums[i*(b.reach+2):]
			row[0] += weighted
			partners := scores[i:max(min(i+b.reach+1, len(scores)-1), i+1)]
			floats.AddScaled(row[1:][:len(partners)], weighted, partners)
		}
		coordinates := scores[:len(scores)-1]
		for i, x := range coordinates {
			b.sums[b.firstBin+i*steptest.ScoreBins+steptest.BinOf(x)] += float64(taken)
		}
		sum, ofAllPairs, ofNeighbours := steptest.SumAndProducts(coordinates)
		floats.AddScaled(b.sums[b.firstPooled:], float64(taken), []float64{sum, ofAllPairs, ofNeighbours})
		count, b.filled = count-taken, b.filled+taken
		if b.filled == b.size {
			for k, sum := range b.sums {
				b.means[k] = b.means[k].Plus(infer.Moments{N: 1, Mean: sum / float64(b.size)})
			}
			b.filled = 0
			clear(b.sums)
		}
	}
}

// The names of some tests.
const meanTest, varianceTest, correlationTest = "average", "average-square", "average-product"

// A momentTest finds the largest departure among the moments of one kind.
type momentTest struct {
	name, title string
	count       int
	z, p        float64
	place       steptest.Place
	largestSE   float64
}

// add tests one moment. leastVariance is a floor for that of the observed mean.
func (t *momentTest) add(observed, exact infer.Moments, leastVariance float64, place steptest.Place) {
	variance := func(m infer.Moments) float64 { return m.M2 / m.N / (m.N - 1) }
	se := math.Sqrt(max(variance(observed), leastVariance) + variance(exact))
	const noSpread = 1e-12 // as in the density of a flat target
	if !(se > noSpread) {
		return
	}
	seOfSum := observed.N * se
	z, skewness := (observed.Mean-exact.Mean)/se, observed.M3/(seOfSum*seOfSum*seOfSum)
	t.count++
	if math.Abs(z) > max(math.Abs(t.z)-1, 0) { // or it cannot have the smallest p, which is slow to compute
		if p := infer.PValue(z, batches-1, skewness); t.count == 1 || p < t.p {
			t.z, t.p, t.place = z, p, place
		}
	}
	t.largestSE = max(t.largestSE, se)
}

// testMoments adds the tests to the report, and returns what they could have caught.
func (a *auditor) testMoments(ctx context.Context, chains []*datafile.Chain) steptest.Detectable {
	observed, exact := a.averageScores(ctx, chains)
	mean, variance := momentTest{name: meanTest, title: "mean"}, momentTest{name: varianceTest, title: "variance"}
	correlation, width := momentTest{name: correlationTest, title: "correlation"}, momentTest{name: "average-width", title: "overall width"}
	dim := len(a.Names)
	for k := range observed.firstBin {
		switch i, j := k/(observed.reach+2), k%(observed.reach+2); {
		case i == dim:
			width.add(observed.means[k], exact.means[k], 0, steptest.Place{})
		case j == 0:
			mean.add(observed.means[k], exact.means[k], 0, steptest.Place{Coordinate: i + 1})
		case j == 1:
			variance.add(observed.means[k], exact.means[k], 0, steptest.Place{Coordinate: i + 1})
		default:
			correlation.add(observed.means[k], exact.means[k], 0, steptest.Place{Coordinate: i + 1, Other: i + j})
		}
	}
	histogram, pooled := momentTest{name: "average-bins", title: "histogram"}, momentTest{name: "average-pooled", title: "pooled error"}
	for k := observed.firstBin; k < observed.firstPooled; k++ {
		// A rare bin may have had few visits or none, and then its batches understate its error.
		i, share := (k-observed.firstBin)/steptest.ScoreBins, exact.means[k].Mean
		histogram.add(observed.means[k], exact.means[k], share*(1-share)/a.Mixing[i].ESS, steptest.Place{Coordinate: i + 1})
	}
	if first := observed.firstPooled; dim > 1 {
		for k, name := range []steptest.Pool{steptest.Means, steptest.Correlations, steptest.Correlations} {
			pooled.add(observed.means[first+k], exact.means[first+k], 0, steptest.Place{Pooled: name})
		}
	}
	for _, t := range []momentTest{mean, variance, correlation, width, histogram, pooled} {
		if t.count > 0 {
			a.addAverageTest(Moments, t.name, t.title, t.z, min(1, float64(t.count)*t.p), t.place)
		}
	}
	caught := func(t momentTest) float64 {
		if t.count == 0 {
			return math.NaN()
		}
		return (infer.Critical(a.levelOfAverages()/float64(t.count*len(a.Tests)), batches-1, 0) + steptest.PowerZ) * t.largestSE
	}
	// A larger variance has a larger standard error.
	inVariance := caught(variance) * (1 + caught(variance))
	const doubles = 0.618 // the error that grows so to 100%
	return steptest.Detectable{
		Scale: math.NaN(), Mean: caught(mean), Variance: inVariance, OneVariance: inVariance, Correlation: caught(correlation),
		ByCoordinate: true, Weakness: max(caught(mean), caught(variance)/doubles),
	}
}

func (a *auditor) averageScores(ctx context.Context, chains []*datafile.Chain) (observed, exact *batchMeans) {
	walk, draws := a.Cell.Walk, a.Steps+a.Chains
	scorer := steptest.NewScorer(walk, a.claim.Resolution, a.Settings.Seed)
	observed = newBatchMeans(walk.Dim(), draws)
	for _, c := range chains {
		for run := 0; run <= c.Moves() && ctx.Err() == nil; run++ {
			observed.add(scorer.Score(c.State(run)), int(c.Weight(run)))
		}
	}
	const fewestExact, perEffective = 20_000, 5 // so that their error adds at most a tenth to a mean's
	exactDraws := fewestExact
	for _, m := range a.Mixing {
		exactDraws = max(exactDraws, perEffective*min(int(m.ESS), draws))
	}
	exact = newBatchMeans(walk.Dim(), exactDraws)
	rng, x := random.New(a.Settings.Seed, "audit moments "+walk.ID(), 0), make([]float64, walk.Dim())
	for i := 0; i < exactDraws && ctx.Err() == nil; i++ {
		walk.Draw(rng, x)
		exact.add(scorer.Score(x), 1)
	}
	return observed, exact
}
