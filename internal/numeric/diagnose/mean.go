package diagnose

import "math"

// maxBatches is about how many partial sums a [Mean] keeps, beyond one for each chain.
const maxBatches = 1 << 15

// A Mean averages a quantity over chains in flat memory. It keeps the sums of short batches, whose
// autocorrelations then give its standard error.
type Mean struct {
	lengths []int
	shift   int         // a batch has 2^shift draws
	sums    [][]float64 // by chain and batch
}

// NewMean returns a mean over chains of the given lengths, in which every draw is 0 until it is set.
func NewMean(lengths []int) *Mean {
	m := &Mean{lengths: lengths, sums: make([][]float64, len(lengths))}
	for m.draws()>>m.shift > maxBatches {
		m.shift++
	}
	for chain, n := range lengths {
		m.sums[chain] = make([]float64, (n+1<<m.shift-1)>>m.shift)
	}
	return m
}

// Set gives the value of one draw, at most once.
func (m *Mean) Set(chain, draw int, x float64) { m.sums[chain][draw>>m.shift] += x }

func (m *Mean) draws() (total int) {
	for _, n := range m.lengths {
		total += n
	}
	return total
}

// Estimate returns the mean and its standard error, which is NaN where the draws show no variation.
// Deviations are taken from the mean of all the chains, so chains that disagree widen the error.
func (m *Mean) Estimate() (mean, se float64) {
	draws, longest := float64(m.draws()), 0
	for _, sums := range m.sums {
		longest = max(longest, len(sums))
		for _, sum := range sums {
			mean += sum
		}
	}
	mean /= draws
	deviations, squares := m.deviations(mean)
	const rounding = 1e-12 // of a long sum, relatively
	if !(math.Sqrt(squares)/draws > rounding*math.Abs(mean)) {
		return mean, math.NaN()
	}
	// Unlike a split chain's, these sums of products are sound up to the last lag, and zero after it.
	tau := integratedTime(longest+5, 0, func(lags int) []float64 {
		rho := lagSums(deviations, make([]float64, len(deviations)), lags)
		for lag := range rho {
			rho[lag] /= squares
		}
		return rho
	})
	// A random walk is not antithetic, so a time below 1 is noise.
	return mean, math.Sqrt(squares*max(tau, 1)) / draws
}

// deviations returns each batch's sum less its share of the mean, and the sum of their squares.
func (m *Mean) deviations(mean float64) (all []series, squares float64) {
	for chain, sums := range m.sums {
		s := make(series, len(sums))
		for batch, sum := range sums {
			size := min(1<<m.shift, m.lengths[chain]-batch<<m.shift)
			s[batch] = run{value: sum - mean*float64(size), count: 1}
			squares += s[batch].value * s[batch].value
		}
		all = append(all, s)
	}
	return all, squares
}
