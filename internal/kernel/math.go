package kernel

import "math"

// Log sets dst to log x, to a few units in the last place. A subnormal x counts as zero.
func (k *Kernel) Log(dst, x []float64) { byTiles(k.log, logGo, dst, x) }

// Exp sets dst to e^x, to a few units in the last place. It is zero for x < −708.
func (k *Kernel) Exp(dst, x []float64) { byTiles(k.exp, expGo, dst, x) }

// Sqrt sets dst to √x.
func (k *Kernel) Sqrt(dst, x []float64) { byTiles(k.sqrt, sqrtGo, dst, x) }

// Affine sets dst to a·x + b.
func (k *Kernel) Affine(dst, x []float64, a, b float64) {
	n := len(dst) / Tile * Tile
	if n > 0 {
		k.affine(dst[:n], x[:n], a, b)
	}
	affineGo(dst[n:], x[n:], a, b)
}

func byTiles(whole, rest func(dst, x []float64), dst, x []float64) {
	n := len(dst) / Tile * Tile
	if n > 0 {
		whole(dst[:n], x[:n])
	}
	if n < len(dst) {
		rest(dst[n:], x[n:])
	}
}

// The Taylor series of 2·atanh(s)/s in s², and of e^x.
var (
	logTerms = []float64{2, 2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19}
	expTerms = []float64{
		1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
		1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800,
	}
)

// polynomial sums an even number of terms, as its even and odd halves.
func polynomial(x float64, terms []float64) float64 {
	n, square := len(terms), x*x
	even, odd := terms[n-2], terms[n-1]
	for k := n - 4; k >= 0; k -= 2 {
		even, odd = math.FMA(even, square, terms[k]), math.FMA(odd, square, terms[k+1])
	}
	return math.FMA(odd, x, even)
}

// logGo writes x as m·2^e with m within √2 of 1, and log m as 2·atanh((m−1)/(m+1)).
func logGo(dst, x []float64) {
	const rootHalf, one = 0x3fe6a09e667f3bcd, 0x3ff << 52
	for i, v := range x[:len(dst)] {
		switch {
		case v < 0:
			dst[i] = math.NaN()
		case v < 0x1p-1022:
			dst[i] = math.Inf(-1)
		case !(v <= math.MaxFloat64):
			dst[i] = v
		default:
			offset := math.Float64bits(v) + (one - rootHalf)
			m := math.Float64frombits(offset&(1<<52-1) + rootHalf)
			ratio := (m - 1) / (m + 1)
			dst[i] = math.FMA(float64(int(offset>>52)-1023), math.Ln2, ratio*polynomial(ratio*ratio, logTerms))
		}
	}
}

// expGo writes x as n·log 2 + rest, and adds n to the exponent of e^rest.
func expGo(dst, x []float64) {
	const rounder, ln2High = 0x1.8p52, 0x1.62e42feep-1
	for i, v := range x[:len(dst)] {
		switch {
		case v < -708:
			dst[i] = 0
		case !(v < 709.78):
			dst[i] = v + math.Inf(1)
		default:
			shifted := math.FMA(v, math.Log2E, rounder) // its low bits hold n
			n := shifted - rounder
			rest := math.FMA(n, ln2High-math.Ln2, math.FMA(n, -ln2High, v))
			dst[i] = math.Float64frombits(math.Float64bits(polynomial(rest, expTerms)) + math.Float64bits(shifted)<<52)
		}
	}
}

func sqrtGo(dst, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = math.Sqrt(v)
	}
}

func affineGo(dst, x []float64, a, b float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = float64(a*v) + b
	}
}
