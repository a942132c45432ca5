// Package infer holds the statistics behind every verdict: moments, p-values and Holm's adjustment.
package infer

import "github.com/montanaflynn/stats"

// Moments summarises a sample by its size, its mean and its sums of powers about the mean.
type Moments struct {
	N, Mean, M2, M3, M4 float64
}

// MomentsOf summarises a sample.
func MomentsOf(sample []float64) Moments {
	mean, err := stats.Mean(sample) // sums in order, so it is repeatable
	if err != nil {
		return Moments{} // the sample is empty
	}
	var m2, m3, m4 float64
	for _, x := range sample {
		deviation := x - mean
		square := deviation * deviation
		m2, m3, m4 = m2+square, m3+square*deviation, m4+square*square
	}
	return Moments{float64(len(sample)), mean, m2, m3, m4}
}

// Plus summarises two samples as one.
func (m Moments) Plus(other Moments) Moments {
	switch {
	case m.N == 0:
		return other
	case other.N == 0:
		return m
	}
	n := m.N + other.N
	mean := m.Mean + (other.Mean-m.Mean)*(other.N/n)
	a, b := m.about(mean), other.about(mean)
	return Moments{n, mean, a.M2 + b.M2, a.M3 + b.M3, a.M4 + b.M4}
}

// about returns the sums of powers about another centre, by the binomial theorem.
func (m Moments) about(centre float64) Moments {
	s := m.Mean - centre
	return Moments{
		M2: m.M2 + m.N*s*s,
		M3: m.M3 + 3*s*m.M2 + m.N*s*s*s,
		M4: m.M4 + 4*s*m.M3 + 6*s*s*m.M2 + m.N*s*s*s*s,
	}
}

// Times summarises the sample with each value multiplied by a factor.
func (m Moments) Times(factor float64) Moments {
	p := powers(factor)
	return Moments{m.N, m.Mean * p[1], m.M2 * p[2], m.M3 * p[3], m.M4 * p[4]}
}
