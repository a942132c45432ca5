// Package logs holds arithmetic on the logarithms of positive numbers.
package logs

import "math"

// Of is math.Log, but right for subnormal numbers too. On amd64 math.Log is not.
func Of(x float64) float64 {
	if 0 < x && x < 0x1p-1022 {
		return math.Log(x*0x1p64) - 64*math.Ln2
	}
	return math.Log(x)
}

// Add returns log(e^a + e^b), with no overflow.
func Add(a, b float64) float64 {
	if a == b { // they may be infinite
		return a + math.Ln2
	}
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}
