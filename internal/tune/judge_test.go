package tune

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A judge finds what a proposal is worth by running real chains from exact starts.
type judge struct {
	posterior
	noise     float64 // of its log density
	cov       *mat.SymDense
	quantiles [][]float64 // by coordinate: the edges of cells of equal probability
	scores    []float64   // by cell
	// One chain in a thousand that starts in a funnel's neck can decide the ESS. So all proposals get the same
	// starts, which are spread evenly over the ranks of the log density.
	starts [][]float64
}

func newJudge(p posterior, noise float64, chains int, rng *rand.Rand) *judge {
	const draws, cells = 400_000, 400
	rows := p.draws(rng, draws)
	all := mat.NewDense(draws, p.dim, slices.Concat(rows...))
	j := &judge{posterior: p, noise: noise, cov: new(mat.SymDense), quantiles: make([][]float64, p.dim)}
	heights, order := make([]float64, draws), make([]int, draws)
	for i, x := range rows {
		heights[i] = p.logDensity(x)
	}
	floats.Argsort(heights, order)
	for i := range chains {
		j.starts = append(j.starts, rows[order[(2*i+1)*draws/(2*chains)]])
	}
	stat.CovarianceMatrix(j.cov, all, nil)
	for k := range p.dim {
		sorted := slices.Sorted(slices.Values(mat.Col(nil, k, all)))
		for cell := 1; cell < cells; cell++ {
			j.quantiles[k] = append(j.quantiles[k], sorted[cell*draws/cells])
		}
	}
	for cell := range cells {
		j.scores = append(j.scores, distuv.UnitNormal.Quantile((float64(cell)+0.5)/cells))
	}
	return j
}

// along returns the posterior's covariance times the square of a scale.
func (j *judge) along(scale float64) *mat.SymDense {
	var cov mat.SymDense
	cov.ScaleSym(scale*scale, j.cov)
	return &cov
}

const batchesInRun = 50

// scoreSums runs one chain, and returns each coordinate's sums of normal scores over equal batches of its steps.
func (j *judge) scoreSums(rng *rand.Rand, start []float64, propose jump) [][batchesInRun]float64 {
	sums, x, y := make([][batchesInRun]float64, j.dim), slices.Clone(start), make([]float64, j.dim)
	logDensity := j.logDensity(x) + j.noise*j.noise // a chain favours the states whose estimates are high
	steps := RunLength(j.dim) / batchesInRun
	for batch := range batchesInRun {
		stay := 0.0
		flush := func() {
			for k, value := range x {
				sums[k][batch] += stay * j.scores[sort.SearchFloat64s(j.quantiles[k], value)]
			}
			stay = 0
		}
		for range steps {
			propose(rng, y)
			floats.Add(y, x)
			if proposed := j.logDensity(y); -rng.ExpFloat64() < proposed-logDensity {
				flush()
				x, y, logDensity = y, x, proposed
			}
			stay++
		}
		flush()
	}
	return sums
}

// ess returns the lowest bulk ESS a step.
func (j *judge) ess(seeds *rand.Rand, jumpCov *mat.SymDense) Estimate {
	rng := rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64())) // for its speed
	propose, byCoordinate := withCov(jumpCov), make([][][batchesInRun]float64, j.dim)
	for _, start := range j.starts {
		for k, sums := range j.scoreSums(rng, start, propose) {
			byCoordinate[k] = append(byCoordinate[k], sums)
		}
	}
	lowest := Estimate{Value: math.Inf(1)}
	for _, chains := range byCoordinate {
		if ess := essOfScores(chains, RunLength(j.dim)); ess.Value < lowest.Value {
			lowest = ess
		}
	}
	return lowest
}

// essOfScores uses that a normal score has mean 0 and variance 1, so its ESS in a run is one over the mean square of the run's
// mean. That square is a sum of products of batches. Those past the first lag whose sum is negative would add only noise.
func essOfScores(chains [][batchesInRun]float64, steps int) Estimate {
	times, products := make([]float64, len(chains)), make([]float64, len(chains))
	for lag := range batchesInRun {
		for i := range chains {
			products[i] = floats.Dot(chains[i][lag:], chains[i][:batchesInRun-lag])
		}
		if floats.Sum(products) < 0 {
			break
		}
		floats.AddScaled(times, min(float64(lag+1), 2)/float64(steps), products)
	}
	time, sd := stat.MeanStdDev(times, nil)
	return Estimate{1 / time, sd / math.Sqrt(float64(len(chains))) / (time * time)}
}

// A trueCurve is the ESS of real chains whose jumps have the posterior's own covariance, at whole positions of the grid.
type trueCurve struct {
	scaleGrid
	ess  map[int]Estimate
	best int
}

// curve goes out from the usual scale each way, until the ESS has fallen far.
func (j *judge) curve(rng *rand.Rand) trueCurve {
	const farthest, fallen = 10, 0.6
	c := trueCurve{scaleGrid{j.dim}, map[int]Estimate{}, 0}
	isHigh := func(position int) bool {
		c.ess[position] = j.ess(rng, j.along(c.scale(float64(position))))
		if c.ess[position].Value > c.ess[c.best].Value {
			c.best = position
		}
		return c.ess[position].Value > fallen*c.ess[c.best].Value && position > -farthest && position < farthest
	}
	low, high := 0, 1
	for isHigh(low) {
		low--
	}
	for isHigh(high) {
		high++
	}
	return c
}
