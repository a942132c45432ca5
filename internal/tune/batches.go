package tune

import (
	"math"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/numeric/diagnose"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
)

// batches is the number of parts into which a series along the draws is cut, to estimate its mean.
//
// Such a series is mostly fresh noise from the proposals, over a slow signal from the draws. Lag by
// lag, that signal's autocorrelations are lost in the noise. They stand out between the sums of
// batches that are each a few autocorrelation times long.
type batches int

const fewestBatches = 25

func batchesFor(ess float64) batches {
	const essPerBatch, mostBatches = 4, 500
	if !(ess/essPerBatch > fewestBatches) {
		return fewestBatches
	}
	return batches(min(ess/essPerBatch, mostBatches))
}

// mean is NaN for no values.
func mean(values []float64) float64 {
	m, _ := stats.Mean(values)
	return m
}

// mean estimates the mean of a series that is in the order of the draws.
func (b batches) mean(series []float64) Estimate {
	estimate, _ := b.summarise(series)
	return estimate
}

// pValue tests that a series has a mean of zero.
func (b batches) pValue(series []float64) (z, p float64) {
	estimate, deviations := b.summarise(series)
	if estimate.Value == 0 {
		return 0, 1
	}
	if estimate.SE == 0 {
		return math.Copysign(math.Inf(1), estimate.Value), 0
	}
	moments := infer.MomentsOf(deviations)
	z = estimate.Value / estimate.SE
	// Summing autocorrelations costs degrees of freedom.
	return z, infer.PValue(z, moments.N/2, moments.M3/math.Pow(moments.M2, 1.5))
}

// summarise also returns each batch's sum of deviations from the mean.
func (b batches) summarise(series []float64) (Estimate, []float64) {
	mean := mean(series)
	deviations := make([]float64, min(int(b), len(series)))
	ofBatches := diagnose.NewMean([]int{len(deviations)})
	for i := range deviations {
		batch := part(len(series), i, len(deviations))
		for _, x := range series[batch.from:batch.to] {
			deviations[i] += x - mean
		}
		ofBatches.Set(0, i, deviations[i])
	}
	_, se := ofBatches.Estimate()
	if math.IsNaN(se) { // the series is constant
		se = 0
	}
	return Estimate{mean, se * float64(len(deviations)) / float64(len(series))}, deviations
}
