package kernel

import "math"

// The range of normal float64 values, and of their logarithms.
const (
	leastNormal                = 0x1p-1022
	logLeastNormal, logLargest = -708, 709.78
)

// Log sets dst to log x, to a few units in the last place. A subnormal x counts as zero.
func (k *Kernel) Log(dst, x []float64) { elementwise(k.log, logGo, dst, x) }

// Exp sets dst to e^x, to a few units in the last place. It is zero for x < −708.
func (k *Kernel) Exp(dst, x []float64) { elementwise(k.exp, expGo, dst, x) }

// Sqrt sets dst to √x.
func (k *Kernel) Sqrt(dst, x []float64) { elementwise(k.sqrt, sqrtGo, dst, x) }

// Abs sets dst to |x|.
func (k *Kernel) Abs(dst, x []float64) { elementwise(k.abs, absGo, dst, x) }

// Add sets dst to x + y.
func (k *Kernel) Add(dst, x, y []float64) { pairwise(k.add, addGo, dst, x, y) }

// Max sets dst to y where that is larger than x, and to x elsewhere.
func (k *Kernel) Max(dst, x, y []float64) { pairwise(k.max, maxGo, dst, x, y) }

// Multiply sets dst to x·y.
func (k *Kernel) Multiply(dst, x, y []float64) { pairwise(k.multiply, multiplyGo, dst, x, y) }

// Divide sets dst to x/y.
func (k *Kernel) Divide(dst, x, y []float64) { pairwise(k.divide, divideGo, dst, x, y) }

// Affine sets dst to a·x + b.
func (k *Kernel) Affine(dst, x []float64, a, b float64) {
	n := wholeTiles(dst)
	k.affine(dst[:n], x[:n], a, b)
	affineGo(dst[n:], x[n:], a, b)
}

// Combine sets dst to a·x + b·y.
func (k *Kernel) Combine(dst, x, y []float64, a, b float64) {
	n := wholeTiles(dst)
	k.combine(dst[:n], x[:n], y[:n], a, b)
	combineGo(dst[n:], x[n:], y[n:], a, b)
}

// wholeTiles is how many of the values a vector routine can take. Its Go twin takes the rest.
func wholeTiles(values []float64) int { return len(values) / Tile * Tile }

func elementwise(routine, twin func(dst, x []float64), dst, x []float64) {
	n := wholeTiles(dst)
	routine(dst[:n], x[:n])
	if n < len(dst) {
		twin(dst[n:], x[n:])
	}
}

func pairwise(routine, twin func(dst, x, y []float64), dst, x, y []float64) {
	n := wholeTiles(dst)
	routine(dst[:n], x[:n], y[:n])
	if n < len(dst) {
		twin(dst[n:], x[n:], y[n:])
	}
}

var (
	// logCoefficients give 2·atanh(s)/s as a polynomial in s². They are the minimax fit that Go's math.Log
	// has from FreeBSD, which is within 2⁻⁵⁸.
	logCoefficients = []float64{
		2, 6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01,
		2.222219843214978396e-01, 1.818357216161805012e-01, 1.531383769920937332e-01, 1.479819860511658591e-01,
	}
	// expCoefficients are the Taylor series of e^x.
	expCoefficients = []float64{
		1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
		1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800,
	}
)

// polynomial sums coefficients[k]·x^k by Horner's rule.
func polynomial(x float64, coefficients []float64) float64 {
	sum := coefficients[len(coefficients)-1]
	for k := len(coefficients) - 2; k >= 0; k-- {
		sum = math.FMA(sum, x, coefficients[k])
	}
	return sum
}

// reduceForLog writes x as m·2^e with m between √½ and √2, and returns (m−1)/(m+1) and e.
func reduceForLog(x float64) (ratio, exponent float64) {
	const rootHalf, one = 0x3fe6a09e667f3bcd, 0x3ff << 52 // as bits
	offset := math.Float64bits(x) + (one - rootHalf)      // its exponent is e
	m := math.Float64frombits(offset&(1<<52-1) + rootHalf)
	return (m - 1) / (m + 1), float64(int(offset>>52) - 1023)
}

// logSeries is log m + term, since log m is 2·atanh of the ratio (m−1)/(m+1).
func logSeries(ratio, term float64) float64 {
	return math.FMA(polynomial(ratio*ratio, logCoefficients), ratio, term)
}

func logGo(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		switch {
		case v < 0:
			dst[i] = math.NaN()
		case v < leastNormal:
			dst[i] = math.Inf(-1)
		case !(v <= math.MaxFloat64):
			dst[i] = v
		default:
			ratio, exponent := reduceForLog(v)
			dst[i] = logSeries(ratio, exponent*math.Ln2)
		}
	}
}

// A sum with rounder is rounded to a whole number, which its low bits then hold.
const rounder = 0x1.8p52

// expGo writes x as n·log 2 + rest, and adds n to the exponent of e^rest.
func expGo(dst, x []float64) {
	const ln2High = 0x1.62e42feep-1 // the leading bits of log 2, whose product with n is exact
	for i, v := range x[:len(dst)] {
		switch {
		case v < logLeastNormal:
			dst[i] = 0
		case !(v < logLargest):
			dst[i] = v + math.Inf(1)
		default:
			shifted := math.FMA(v, math.Log2E, rounder)
			n := shifted - rounder
			rest := math.FMA(n, ln2High-math.Ln2, math.FMA(n, -ln2High, v))
			dst[i] = math.Float64frombits(math.Float64bits(polynomial(rest, expCoefficients)) + math.Float64bits(shifted)<<52)
		}
	}
}

func sqrtGo(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = math.Sqrt(v)
	}
}

func absGo(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = math.Abs(v)
	}
}

func addGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

func maxGo(dst, x, y []float64) {
	for i, larger := range x[:len(dst)] {
		if larger < y[i] {
			larger = y[i]
		}
		dst[i] = larger
	}
}

func multiplyGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func divideGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

func affineGo(dst, x []float64, a, b float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = float64(a*v) + b
	}
}

func combineGo(dst, x, y []float64, a, b float64) {
	for i := range dst {
		dst[i] = float64(a*x[i]) + float64(b*y[i])
	}
}
