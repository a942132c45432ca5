package logs

import (
	"math"
	"testing"
)

func TestOfIsRightForSubnormalNumbers(t *testing.T) {
	for _, power := range []int{-1074, -1050, -1022, 0, 1023} {
		if got, want := Of(math.Ldexp(1, power)), float64(power)*math.Ln2; !(math.Abs(got-want) < 1e-12) {
			t.Errorf("log 2^%d is %v, want %v", power, got, want)
		}
	}
}

func TestAddNeitherOverflowsNorLosesAZero(t *testing.T) {
	zero := math.Inf(-1)
	for _, c := range [][3]float64{{0, math.Log(3), math.Log(4)}, {1000, 1000, 1000 + math.Ln2}, {zero, -5, -5}, {-5, zero, -5}, {zero, zero, zero}} {
		if got := Add(c[0], c[1]); got != c[2] && !(math.Abs(got-c[2]) < 1e-15) {
			t.Errorf("Add(%v, %v) = %v, want %v", c[0], c[1], got, c[2])
		}
	}
}
