package theory

import "math"

// A law's parameters, a custom density and the axes may each be any formula in d. So their limits are
// found numerically, from their values in a few dimensions that rise by a constant factor.
const (
	sequenceLength = 4
	// settled is how closely, relatively, two estimates of a limit must agree.
	settled = 1e-5
	// clearFall is the largest ratio of two terms, or two steps, that shows a geometric fall.
	clearFall = 0.9
	// exactValuesError is the most, relatively, by which two values of a constant can differ.
	exactValuesError = 1e-8
)

// A sequence holds the values of a non-negative quantity, on its way to a limit.
type sequence [sequenceLength]float64

// vanishes reports whether the sequence falls to zero: by a clear factor each time, which does not tend to 1.
func (s sequence) vanishes() bool {
	const slowing = 1.05 // the most by which that factor may grow
	ratio := s[3] / s[2]
	fallsSteadily := ratio < clearFall && ratio < slowing*s[2]/s[1]
	return s[3] == 0 || fallsSteadily
}

// diverges reports whether the sequence rises to infinity: by steps that do not shrink.
func (s sequence) diverges() bool {
	const sameStep = 0.999 // a logarithm rises by equal steps, but for rounding
	return s[3] > (1+settled)*s[2] && s[3]-s[2] > sameStep*(s[2]-s[1])
}

func (s sequence) constant() bool { return math.Abs(s[3]-s[2]) <= exactValuesError*s[3] }

// finiteLimit returns the limit of a costly sequence. If its last two values agree, it skips the others.
func finiteLimit(f func(index int) (float64, error)) (limit float64, err error) {
	var s sequence
	for i := sequenceLength - 1; i >= 0; i-- {
		s[i], err = f(i)
		if err != nil {
			return 0, err
		}
		if i == sequenceLength-2 && s.constant() {
			break
		}
	}
	limit = s.limit()
	if !(limit < math.Inf(1)) {
		return 0, errUnsettled
	}
	return limit, nil
}

// limit returns the limit by Aitken's extrapolation, or NaN if two such estimates disagree.
func (s sequence) limit() float64 {
	switch {
	case s.constant():
		return s[3]
	case s.vanishes():
		return 0
	case s.diverges():
		return math.Inf(1)
	}
	aitken := func(a, b, c float64) float64 {
		if ratio := (c - b) / (b - a); math.Abs(ratio) < clearFall {
			return c + (c-b)*ratio/(1-ratio)
		}
		return c
	}
	estimate := aitken(s[1], s[2], s[3])
	if !(math.Abs(estimate-aitken(s[0], s[1], s[2])) <= settled*estimate) {
		return math.NaN()
	}
	return estimate
}
