package formula

import (
	"math"
	"slices"
)

const leastNormal = 0x1p-1022

// OutOfRange reports whether any part of the formula overflows or underflows float64.
func (f *Formula) OutOfRange(variables ...float64) bool {
	switch {
	case f.op == nil:
		return f.outOfRange
	case slices.ContainsFunc(f.args, func(arg *Formula) bool { return arg.OutOfRange(variables...) }):
		return true
	case slices.Contains([]*operation{add, subtract, logarithm, log1p, lgamma}, f.op): // they have true zeros and poles
		return false
	}
	extreme := func(part *Formula) bool {
		size := math.Abs(part.Eval(variables...))
		return size < leastNormal || size > math.MaxFloat64
	}
	return extreme(f) && !slices.ContainsFunc(f.args, extreme)
}
