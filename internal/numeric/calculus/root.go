package calculus

import "math"

// Root returns a zero of f between a and b, to within tolerance, by the Illinois form of false
// position. It returns NaN if f has one sign at both ends, or is NaN anywhere that is tried.
func Root(f func(float64) float64, a, b, tolerance float64) float64 {
	fa, fb := f(a), f(b)
	if fa == 0 {
		return a
	}
	for step := 0; fb != 0; step++ {
		if isBracket := min(fa, fb) < 0 && 0 < max(fa, fb); !isBracket {
			return math.NaN()
		}
		x := b - fb*(b-a)/(fb-fa)
		middle := (a + b) / 2
		if math.Abs(b-a) <= tolerance || middle == a || middle == b {
			break
		}
		if isInside := min(a, b) < x && x < max(a, b); !isInside || step%4 == 3 {
			x = middle // so that the bracket shrinks whatever f is like
		}
		fx := f(x)
		if (fx < 0) == (fb < 0) {
			fa /= 2
		} else {
			a, fa = b, fb
		}
		b, fb = x, fx
	}
	return b
}

// Crossing returns the first zero of f that is met on walking from start in steps that begin at
// step and double. It returns NaN if there is none within reach of the start.
func Crossing(f func(float64) float64, start, step, reach, tolerance float64) float64 {
	negative := f(start) < 0
	for a := start; math.Abs(a-start) < reach; a, step = a+step, 2*step {
		if fb := f(a + step); fb == 0 || (fb < 0) != negative {
			return Root(f, a, a+step, tolerance)
		}
	}
	return math.NaN()
}
