package formula

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// An operation is a function of one argument or of two.
type operation struct {
	unary  func(x float64) float64
	binary func(x, y float64) float64
}

var (
	add       = &operation{binary: func(x, y float64) float64 { return x + y }}
	subtract  = &operation{binary: func(x, y float64) float64 { return x - y }}
	multiply  = &operation{binary: func(x, y float64) float64 { return x * y }}
	divide    = &operation{binary: func(x, y float64) float64 { return x / y }}
	power     = &operation{binary: math.Pow}
	exp       = &operation{unary: math.Exp}
	logarithm = &operation{unary: log}
	log1p     = &operation{unary: math.Log1p}
	lgamma    = &operation{unary: func(x float64) float64 { y, _ := math.Lgamma(x); return y }}
	sqrt      = &operation{unary: math.Sqrt}
)

var operators = map[string]*operation{
	"+": add, "-": subtract, "*": multiply, "/": divide, "^": power, "**": power,
}

var functions = map[string]*operation{
	"exp":    exp,
	"log":    logarithm,
	"log1p":  log1p,
	"sqrt":   sqrt,
	"pow":    power,
	"expm1":  {unary: math.Expm1},
	"abs":    {unary: math.Abs},
	"sin":    {unary: math.Sin},
	"cos":    {unary: math.Cos},
	"atan":   {unary: math.Atan},
	"cosh":   {unary: math.Cosh},
	"tanh":   {unary: math.Tanh},
	"erf":    {unary: math.Erf},
	"erfc":   {unary: math.Erfc},
	"gamma":  {unary: math.Gamma},
	"lgamma": lgamma,
	"pnorm":  {unary: func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }},
	"dnorm":  {unary: func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }},
	"pt":     {binary: studentCDF},
	"min":    {binary: func(x, y float64) float64 { return min(x, y) }},
	"max":    {binary: func(x, y float64) float64 { return max(x, y) }},
}

// Functions lists the functions that a formula may call.
func Functions() []string { return slices.Sorted(maps.Keys(functions)) }

// log is math.Log, which on amd64 is wrong for subnormal numbers.
func log(x float64) float64 {
	if x < leastNormal {
		return math.Log(x*0x1p64) - 64*math.Ln2
	}
	return math.Log(x)
}

// studentCDF keeps its relative accuracy in the lower tail, and is NaN where gonum would panic.
func studentCDF(x, df float64) float64 {
	if math.IsNaN(x) || !(df > 0) || math.IsInf(df, 1) {
		return math.NaN()
	}
	var tail float64
	if x*x < min(df, 1) { // df/(df+x²) would round away a small x
		tail = (1 - mathext.RegIncBeta(0.5, df/2, x*x/(df+x*x))) / 2
	} else {
		tail = mathext.RegIncBeta(df/2, 0.5, df/(df+x*x)) / 2
	}
	if x > 0 {
		return 1 - tail
	}
	return tail
}
