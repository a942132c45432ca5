package infer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// PValue is the two-sided p-value of z = (estimate − truth)/SE, where the SE has df degrees of freedom
// and the estimate has the given skewness.
//
// A skewed estimate that falls short has too small an SE as well, which fattens one tail of z.
// Hall's cubic transformation (JRSS B 54, 1992) removes that to first order. It is used only where it
// makes z less extreme, since the skewness is itself an estimate.
func PValue(z, df, skewness float64) float64 {
	if math.IsNaN(z) || !(df > 0) {
		return math.NaN()
	}
	t := math.Abs(z)
	if corrected := math.Abs(z + skewness*(z*z/3+skewness*z*z*z/27+1.0/6)); corrected < t {
		t = corrected
	}
	const maxDF = 1e5 // beyond that t is normal, and the beta function loses digits
	df = min(df, maxDF)
	return mathext.RegIncBeta(df/2, 0.5, df/(df+t*t))
}

// Critical returns the size of z at which [PValue] reaches p, on the side where that is larger.
func Critical(p, df, skewness float64) float64 {
	const largest, tolerance = 1e12, 1e-9 // the first is beyond any p that is asked, even with one degree of freedom
	low, high := 0.0, largest
	for high-low > tolerance*high {
		if z := (low + high) / 2; PValue(-z, df, math.Abs(skewness)) > p {
			low = z
		} else {
			high = z
		}
	}
	return high
}

// Holm adjusts p-values so that, whatever their dependence, the chance of any true hypothesis falling
// below a level is at most that level. A NaN stays NaN and is not counted as a test.
func Holm(p []float64) []float64 {
	var order []int
	for i := range p {
		if !math.IsNaN(p[i]) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	adjusted, highest := slices.Clone(p), 0.0
	for rank, i := range order {
		highest = max(highest, min(p[i]*float64(len(order)-rank), 1))
		adjusted[i] = highest
	}
	return adjusted
}

// MaxRelativeSE is the largest standard error, as a share of its quantity, with which an estimate may pass.
const MaxRelativeSE = 0.05
