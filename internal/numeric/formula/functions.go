package formula

import (
	"maps"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/logs"
)

// An operation is a function of one argument or of two, or else ifelse.
type operation struct {
	unary  func(x float64) float64
	binary func(x, y float64) float64
	// exactZeros says that a result of zero or infinity is the true one, and no underflow or overflow.
	exactZeros bool
}

func (op *operation) arity() int {
	switch {
	case op.unary != nil:
		return 1
	case op.binary != nil:
		return 2
	}
	return 3
}

var (
	add       = &operation{binary: func(x, y float64) float64 { return x + y }, exactZeros: true}
	subtract  = &operation{binary: func(x, y float64) float64 { return x - y }, exactZeros: true}
	multiply  = &operation{binary: func(x, y float64) float64 { return x * y }}
	divide    = &operation{binary: func(x, y float64) float64 { return x / y }}
	power     = &operation{binary: pow}
	exp       = &operation{unary: math.Exp}
	logarithm = &operation{unary: logs.Of, exactZeros: true}
	log1p     = &operation{unary: math.Log1p, exactZeros: true}
	sqrt      = &operation{unary: math.Sqrt}
	abs       = &operation{unary: math.Abs}
	studentT  = &operation{binary: studentCDF}
	ifElse    = &operation{}

	and = &operation{binary: logicalAnd, exactZeros: true}
	or  = &operation{binary: func(x, y float64) float64 { return not(logicalAnd(not(x), not(y))) }, exactZeros: true}
)

var operators = map[string]*operation{
	"+": add, "-": subtract, "*": multiply, "/": divide, "^": power, "**": power,
	"&&": and, "and": and, "||": or, "or": or,

	"<":  comparison(func(x, y float64) bool { return x < y }),
	"<=": comparison(func(x, y float64) bool { return x <= y }),
	">":  comparison(func(x, y float64) bool { return x > y }),
	">=": comparison(func(x, y float64) bool { return x >= y }),
	"==": comparison(func(x, y float64) bool { return x == y }),
	"!=": comparison(func(x, y float64) bool { return x != y }),
}

var functions = map[string]*operation{
	"exp":     exp,
	"log":     logarithm,
	"log1p":   log1p,
	"sqrt":    sqrt,
	"pow":     power,
	"pt":      studentT,
	"ifelse":  ifElse,
	"expm1":   {unary: math.Expm1},
	"abs":     abs,
	"floor":   {unary: math.Floor, exactZeros: true},
	"sin":     {unary: math.Sin},
	"cos":     {unary: math.Cos},
	"tan":     {unary: math.Tan},
	"asin":    {unary: math.Asin},
	"acos":    {unary: math.Acos, exactZeros: true},
	"atan":    {unary: math.Atan},
	"sinh":    {unary: math.Sinh},
	"cosh":    {unary: math.Cosh},
	"tanh":    {unary: math.Tanh},
	"logcosh": {unary: logCosh},
	"erf":     {unary: math.Erf},
	"erfc":    {unary: math.Erfc},
	"gamma":   {unary: math.Gamma},
	"lgamma":  {unary: logGamma, exactZeros: true},
	"pnorm":   {unary: normalCDF},
	"dnorm":   {unary: func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }},
	"min":     {binary: func(x, y float64) float64 { return min(x, y) }},
	"max":     {binary: func(x, y float64) float64 { return max(x, y) }},
}

var constants = map[string]float64{"pi": math.Pi, "e": math.E, "Inf": math.Inf(1), "inf": math.Inf(1)}

// Functions lists the functions that a formula may call.
func Functions() []string { return slices.Sorted(maps.Keys(functions)) }

func logGamma(x float64) float64 {
	y, _ := math.Lgamma(x)
	return y
}

// logCosh neither overflows for a large x nor rounds to zero for a small one.
func logCosh(x float64) float64 {
	x = math.Abs(x)
	if x > 1 {
		return x + math.Log1p(math.Exp(-2*x)) - math.Ln2
	}
	half := math.Sinh(x / 2)
	return math.Log1p(2 * half * half)
}

// Truth follows R: a comparison gives 1 or 0, any number but 0 is true, and NaN is unknown.

func comparison(holds func(x, y float64) bool) *operation {
	return &operation{exactZeros: true, binary: func(x, y float64) float64 {
		switch {
		case math.IsNaN(x) || math.IsNaN(y):
			return math.NaN()
		case holds(x, y):
			return 1
		}
		return 0
	}}
}

// choose is ifelse. The value that is not chosen plays no part, even if it is NaN.
func choose(condition, yes, no float64) float64 {
	switch {
	case math.IsNaN(condition):
		return condition
	case condition != 0:
		return yes
	}
	return no
}

func not(x float64) float64 { return choose(x, 0, 1) }

// logicalAnd is false if either side is, even if the other is unknown.
func logicalAnd(x, y float64) float64 {
	if y == 0 {
		return 0
	}
	return choose(x, choose(y, 1, 0), 0)
}

// pow gives the bits of math.Pow, and is several times quicker for the small whole powers that most formulas have.
func pow(x, y float64) float64 {
	if n := int(min(y, 64)); y > 0 && float64(n) == y {
		result := 1.0
		for square := x; n > 0; n, square = n/2, square*square {
			if n%2 == 1 {
				result *= square
			}
		}
		if size := math.Abs(result); leastNormal < size && size <= math.MaxFloat64 { // else the two round differently
			return result
		}
	}
	return math.Pow(x, y)
}
