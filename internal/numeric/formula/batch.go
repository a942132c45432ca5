package formula

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// Math applies elementary functions to slices. dst may be x.
type Math interface {
	Log(dst, x []float64)
	Exp(dst, x []float64)
	Sqrt(dst, x []float64)
	// Affine sets dst to a·x + b.
	Affine(dst, x []float64, a, b float64)
}

// A Batch evaluates a function of one variable at many inputs, in one pass over the slice for each
// operation. It owns scratch space, so it serves one goroutine.
type Batch = func(dst, inputs []float64)

// Batch compiles a formula in one variable, whose values are the inputs.
func (f *Formula) Batch(m Math) Batch { return f.batch(batcher{Math: m}) }

// BatchOfSquares compiles a formula in one variable, a radius, whose squares are the inputs.
func (f *Formula) BatchOfSquares(m Math) Batch { return f.batch(batcher{Math: m, squared: true}) }

// A batcher holds what every operation of a batch needs to know.
type batcher struct {
	Math
	squared bool // the inputs are the squares of the variable
}

func copyInputs(dst, inputs []float64) { copy(dst, inputs) }

func (f *Formula) batch(m batcher) Batch {
	if inner, a, b := f.affine(); inner != f {
		return then(inner.batch(m), func(x []float64) { m.Affine(x, x, a, b) })
	}
	switch f.op {
	case nil:
		if !f.isConstant() && m.squared {
			return m.Sqrt
		} else if !f.isConstant() {
			return copyInputs
		}
		return func(dst, _ []float64) {
			for i := range dst {
				dst[i] = f.value
			}
		}
	case exp:
		return then(f.args[0].batch(m), func(x []float64) { m.Exp(x, x) })
	case logarithm:
		return then(f.args[0].batch(m), func(x []float64) { m.Log(x, x) })
	case sqrt:
		return then(f.args[0].batch(m), func(x []float64) { m.Sqrt(x, x) })
	case ifElse:
		return batchIfElse(f.args[0].batch(m), f.args[1].batch(m), f.args[2].batch(m))
	case log1p:
		return batchLog1p(f.args[0].batch(m), m)
	case power:
		if f.args[1].isConstant() {
			return batchPower(f.args[0], f.args[1].value, m)
		}
	}
	if f.op.unary != nil {
		return then(f.args[0].batch(m), func(x []float64) {
			for i := range x {
				x[i] = f.op.unary(x[i])
			}
		})
	}
	return both(f.args[0].batch(m), f.args[1].batch(m), f.op.combine)
}

// affine writes f as a·inner + b, so that a run of operations with constants costs one pass.
func (f *Formula) affine() (inner *Formula, a, b float64) {
	if len(f.args) != 2 || f.args[0].isConstant() == f.args[1].isConstant() {
		return f, 1, 0
	}
	c, rest, constantFirst := f.args[1].value, f.args[0], f.args[0].isConstant()
	if constantFirst {
		c, rest = f.args[0].value, f.args[1]
	}
	inner, a, b = rest.affine()
	switch {
	case f.op == add:
		b += c
	case f.op == subtract && constantFirst:
		a, b = -a, c-b
	case f.op == subtract:
		b -= c
	case f.op == multiply:
		a, b = a*c, b*c
	case f.op == divide && !constantFirst:
		a, b = a/c, b/c
	default:
		return f, 1, 0
	}
	if a == 0 || math.IsNaN(a*0+b*0) { // folding overflowed or underflowed
		return f, 1, 0
	}
	return inner, a, b
}

// combine sets x to op(x, y).
func (op *operation) combine(x, y []float64) {
	y = y[:len(x)]
	switch op {
	case add:
		for i := range x {
			x[i] += y[i]
		}
	case subtract:
		for i := range x {
			x[i] -= y[i]
		}
	case multiply:
		for i := range x {
			x[i] *= y[i]
		}
	default:
		for i := range x {
			x[i] = op.binary(x[i], y[i])
		}
	}
}

func batchPower(base *Formula, exponent float64, m batcher) Batch {
	inner, isRadius := base.batch(m), base.op == nil && m.squared
	if isRadius {
		inner, exponent = copyInputs, exponent/2
	}
	switch {
	case exponent == 1:
		return inner
	case exponent == 2:
		return then(inner, func(x []float64) { multiply.combine(x, x) })
	case exponent == 4 && !m.squared:
		return then(inner, func(x []float64) {
			multiply.combine(x, x)
			multiply.combine(x, x)
		})
	case exponent == 0 || !isRadius && exponent == math.Trunc(exponent): // the base may be negative
		return both(inner, number(exponent).batch(m), power.combine)
	}
	return then(inner, func(x []float64) {
		m.Log(x, x)
		m.Affine(x, x, exponent, 0)
		m.Exp(x, x)
	})
}

// batchLog1p takes log(1+x), and adds back what rounding the sum lost.
func batchLog1p(arg Batch, m Math) Batch {
	var logs []float64
	return then(arg, func(x []float64) {
		logs = slice.Resize(logs, len(x))
		m.Affine(logs, x, 1, 1)
		m.Log(logs, logs)
		for i, v := range x {
			x[i] = logs[i]
			if sum := 1 + v; math.Abs(v) < 1e-4 {
				x[i] += (v - (sum - 1)) / sum
			}
		}
	})
}

// batchIfElse computes both branches everywhere and then picks, since a blend by arithmetic would let a
// NaN through from the branch not taken.
func batchIfElse(condition, yes, no Batch) Batch {
	var yeses, noes []float64
	return func(dst, inputs []float64) {
		yeses, noes = slice.Resize(yeses, len(dst)), slice.Resize(noes, len(dst))
		yes(yeses, inputs)
		no(noes, inputs)
		condition(dst, inputs)
		for i := range dst {
			dst[i] = choose(dst[i], yeses[i], noes[i])
		}
	}
}

func then(first Batch, inPlace func(x []float64)) Batch {
	return func(dst, inputs []float64) {
		first(dst, inputs)
		inPlace(dst)
	}
}

func both(left, right Batch, combine func(x, y []float64)) Batch {
	var scratch []float64
	return func(dst, inputs []float64) {
		scratch = slice.Resize(scratch, len(dst))
		left(dst, inputs)
		right(scratch, inputs)
		combine(dst, scratch)
	}
}
