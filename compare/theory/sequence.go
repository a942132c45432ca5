package theory

import "math"

// A law's parameters, a custom density and the axes may each be any formula in d. So their limits are
// found numerically, from their values in a few dimensions that rise by a constant factor.
const (
	sequenceLength = 4
	// settled is how closely, relatively, two estimates of a limit must agree.
	settled = 1e-5
)

// A sequence holds the values of a non-negative quantity, on its way to a limit.
type sequence [sequenceLength]float64

// vanishes reports whether the sequence falls to zero: by a clear factor each time, which does not tend to 1.
func (s sequence) vanishes() bool {
	return s[3] == 0 || s[3] < 0.9*s[2] && s[3]/s[2] < 1.05*s[2]/s[1]
}

// diverges reports whether the sequence rises to infinity: by steps that do not shrink.
func (s sequence) diverges() bool {
	return s[3] > (1+settled)*s[2] && s[3]-s[2] > 0.999*(s[2]-s[1])
}

func (s sequence) constant() bool { return math.Abs(s[3]-s[2]) <= 1e-8*s[3] }

// finiteLimit returns the limit of a costly sequence. If its last two values agree, it skips the others.
func finiteLimit(f func(index int) (float64, error)) (limit float64, err error) {
	var s sequence
	for i := sequenceLength - 1; i >= 0 && (i != 1 || !s.constant()); i-- {
		s[i], err = f(i)
		if err != nil {
			return 0, err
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
		if ratio := (c - b) / (b - a); math.Abs(ratio) < 0.9 {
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
