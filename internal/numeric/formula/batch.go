package formula

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// Math applies elementary functions to slices. dst may be x or y.
type Math interface {
	Log(dst, x []float64)
	Exp(dst, x []float64)
	Sqrt(dst, x []float64)
	Abs(dst, x []float64)
	Add(dst, x, y []float64)
	Multiply(dst, x, y []float64)
	Divide(dst, x, y []float64)
	// Affine sets dst to a·x + b.
	Affine(dst, x []float64, a, b float64)
	// Combine sets dst to a·x + b·y.
	Combine(dst, x, y []float64, a, b float64)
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
		return m.then(inner, func(dst, x []float64) { m.Affine(dst, x, a, b) })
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
		return m.then(f.args[0], m.Exp)
	case logarithm:
		return m.then(f.args[0], m.Log)
	case sqrt:
		return m.then(f.args[0], m.Sqrt)
	case abs:
		return m.then(f.args[0], m.Abs)
	case ifElse:
		return batchIfElse(f.args[0].batch(m), f.args[1].batch(m), f.args[2].batch(m))
	case log1p:
		return m.then(f.args[0], m.log1p())
	case power:
		if f.args[1].isConstant() {
			return batchPower(f.args[0], f.args[1].value, m)
		}
	}
	if f.op.unary != nil {
		return m.then(f.args[0], func(dst, x []float64) {
			for i := range dst {
				dst[i] = f.op.unary(x[i])
			}
		})
	}
	return both(f.args[0].batch(m), f.args[1].batch(m), m.binary(f.op))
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

// binary returns a function that sets x to op(x, y).
func (m batcher) binary(op *operation) func(x, y []float64) {
	switch op {
	case add:
		return func(x, y []float64) { m.Add(x, x, y) }
	case subtract:
		return func(x, y []float64) { m.Combine(x, x, y, 1, -1) }
	case multiply:
		return func(x, y []float64) { m.Multiply(x, x, y) }
	case divide:
		return func(x, y []float64) { m.Divide(x, x, y) }
	}
	return func(x, y []float64) {
		for i := range x {
			x[i] = op.binary(x[i], y[i])
		}
	}
}

// maxRepeatedPower is the highest whole power that is taken by multiplying, which adds a rounding each time.
const maxRepeatedPower = 64

func batchPower(base *Formula, exponent float64, m batcher) Batch {
	isRadius := base.op == nil && m.squared
	if isRadius { // its square is the input, so that is the base
		m.squared, exponent = false, exponent/2
	}
	isWhole := exponent == math.Trunc(exponent)
	mayBeNegative := isWhole && !isRadius // the base, which then has no logarithm
	switch {
	case exponent == 1:
		return base.batch(m)
	case isWhole && 1 < exponent && exponent <= maxRepeatedPower:
		return m.then(base, m.wholePower(int(exponent)))
	case exponent == 0 || mayBeNegative:
		return both(base.batch(m), number(exponent).batch(m), m.binary(power))
	}
	return m.then(base, func(dst, x []float64) {
		m.Log(dst, x)
		m.Affine(dst, dst, exponent, 0)
		m.Exp(dst, dst)
	})
}

// wholePower raises to a power of 2 or more, by squaring and multiplying.
func (m batcher) wholePower(n int) Batch {
	if n == 2 {
		return func(dst, x []float64) { m.Multiply(dst, x, x) }
	}
	if n%2 == 0 {
		half := m.wholePower(n / 2)
		return func(dst, x []float64) {
			half(dst, x)
			m.Multiply(dst, dst, dst)
		}
	}
	var evenPowers []float64
	even := m.wholePower(n - 1)
	return func(dst, x []float64) {
		evenPowers = slice.Resize(evenPowers, len(dst))
		even(evenPowers, x)
		m.Multiply(dst, evenPowers, x)
	}
}

// log1p takes log(1+x), and adds back what rounding the sum lost.
func (m batcher) log1p() Batch {
	const small = 1e-4 // beyond this the loss is under 1e-12 of the result
	var logs []float64
	return func(dst, x []float64) {
		logs = slice.Resize(logs, len(dst))
		m.Affine(logs, x, 1, 1)
		m.Log(logs, logs)
		for i, v := range x[:len(dst)] {
			dst[i] = logs[i]
			if sum := 1 + v; math.Abs(v) < small {
				dst[i] += (v - (sum - 1)) / sum
			}
		}
	}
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

// then applies outer, which must be able to work in place, to the values of inner.
func (m batcher) then(inner *Formula, outer Batch) Batch {
	isVariable := inner.op == nil && !inner.isConstant()
	if isVariable && !m.squared {
		return outer
	}
	first := inner.batch(m)
	return func(dst, inputs []float64) {
		first(dst, inputs)
		outer(dst, dst)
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
