package formula

import (
	"math"
)

const leastNormal = 0x1p-1022

// Saturated is like [Formula.Eval], except that a part that overflows or underflows takes the largest
// or the smallest normal float64 instead. It reports whether any part did. So it tells log(exp(-1000)),
// which is finite here, from the true −Inf of log(0).
func (f *Formula) Saturated(variables ...float64) (value float64, outOfRange bool) {
	if f.op == nil && f.saturated != 0 {
		return f.saturated, true
	} else if f.op == nil {
		return f.Eval(variables...), false
	}
	if f.op == ifElse {
		condition, conditionOut := f.args[0].Saturated(variables...)
		value, outOfRange = f.branch(condition).Saturated(variables...)
		return value, outOfRange || conditionOut
	}
	var args [2]float64
	exact := f.op.exactZeros
	for i, arg := range f.args {
		x, out := arg.Saturated(variables...)
		args[i] = x
		outOfRange = outOfRange || out
		exact = exact || x == 0 || math.IsInf(x, 0)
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
