package formula

import (
	"math"
	"slices"
)

const leastNormal = 0x1p-1022

// Saturated is [Formula.Eval] where a part that overflows or underflows stops at the end of float64's
// range, and it reports whether any did. So an infinite value is a true one.
func (f *Formula) Saturated(variables ...float64) (value float64, outOfRange bool) {
	if f.op == nil && f.saturated != 0 {
		return f.saturated, true
	} else if f.op == nil {
		return f.Eval(variables...), false
	}
	var args [2]float64
	exact := slices.Contains([]*operation{add, subtract, logarithm, log1p, lgamma}, f.op) // they have true zeros and poles
	for i, arg := range f.args {
		x, out := arg.Saturated(variables...)
		args[i], outOfRange, exact = x, outOfRange || out, exact || x == 0 || math.IsInf(x, 0)
	}
	if f.op.unary != nil {
		value = f.op.unary(args[0])
	} else {
		value = f.op.binary(args[0], args[1])
	}
	if size := math.Abs(value); !exact && (size < leastNormal || size > math.MaxFloat64) {
		return math.Copysign(min(max(size, leastNormal), math.MaxFloat64), value), true
	}
	return value, outOfRange
}
