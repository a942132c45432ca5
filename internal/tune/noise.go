package tune

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
)

// A noisy density is an unbiased estimate of the density, as from a particle filter. A pseudo-marginal chain keeps a
// state's estimate until it moves. The error in the log is taken to be normal, with one standard deviation σ everywhere.

// harmlessError in a log density would change a ratio of densities by 1%.
const harmlessError = 0.01

// mostNoise is the σ beyond which too few proposals are accepted for a measurement: under 3% at any scale.
const mostNoise = 3

// measureNoise evaluates a few draws twice. If the answers differ, it evaluates enough to estimate σ.
func (e *evaluator) measureNoise(ctx context.Context) (err error) {
	const fewPairs, evaluationsPerPair = 8, 40
	e.noise, err = e.noiseOfPairs(ctx, fewPairs)
	if err != nil || !e.isNoisy() {
		return err
	}
	e.noise, err = e.noiseOfPairs(ctx, e.Evaluations/evaluationsPerPair)
	return err
}

// noiseOfPairs puts each pair in one call, since a program that sets its seed repeats its errors from call to call.
func (e *evaluator) noiseOfPairs(ctx context.Context, pairs int) (Estimate, error) {
	values, err := e.evaluate(ctx, 2*pairs, func(points []float64, i int) []float64 {
		return append(points, e.draws.RawRowView(spread(i/2, pairs, e.len()))...)
	})
	if err != nil {
		return Estimate{}, err
	}
	var halfSquares []float64
	for pair := range slices.Chunk(values, 2) {
		if !math.IsInf(pair[0], 0) && !math.IsInf(pair[1], 0) {
			halfSquares = append(halfSquares, (pair[0]-pair[1])*(pair[0]-pair[1])/2)
		}
	}
	if !(mean(halfSquares) > harmlessError*harmlessError) {
		return Estimate{}, nil
	}
	variance := e.batches.mean(halfSquares)
	sd := math.Sqrt(variance.Value)
	return Estimate{sd, variance.SE / (2 * sd)}, nil
}

func (e *evaluator) isNoisy() bool { return e.noise.Value > 0 }

// luckOfAState is how much higher the error is, on average, where a chain stands than in a fresh evaluation. A chain
// favours estimates in proportion to their size, which moves a normal error up by its variance.
func (e *evaluator) luckOfAState() float64 { return e.noise.Value * e.noise.Value }

// bestNoise is the σ that gives a coordinate of a Gaussian the most ESS for the work, if work goes as 1/σ². It is
// nearly linear in 1/√d between these values of theory.BestNoise, which takes seconds.
func bestNoise(dim int) float64 {
	dims := []float64{MaxDim, 200, 100, 50, 20, 10, 5, 3, 2, 1}
	noises := []float64{1.7721, 1.7270, 1.6729, 1.5977, 1.4773, 1.3816, 1.2910, 1.2318, 1.1900, 1.1288}
	for i, d := range dims {
		dims[i] = 1 / math.Sqrt(d)
	}
	var line interp.PiecewiseLinear
	_ = line.Fit(dims, noises) // it always returns nil
	return line.Predict(1 / math.Sqrt(float64(dim)))
}

// rateAtBest takes a rate from the present noise to the best, in the way that it would change on a Gaussian.
func (n *Noise) rateAtBest(dim int, ear float64) float64 {
	usual := sphericalWalk(dim, UsualScale(dim), n.SD.Value)
	walk := usual.times(usual.factorFor(ear))
	walk.noise = n.BestSD
	return walk.ear()
}
