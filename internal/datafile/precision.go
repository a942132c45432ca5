package datafile

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/montanaflynn/stats"
)

// A Precision describes the last digit of some numbers, whether they were saved to so many decimals, or to so many
// significant digits or bits.
type Precision struct {
	digits, bits int     // the most that any of them has
	TypicalUnit  float64 // the median place value of the last decimal digit
}

// PrecisionOf looks at the shortest text that gives each number back.
func PrecisionOf(numbers []float64) (p Precision) {
	var units []float64
	// A sampler that clips to a boundary prints one short number many times.
	for _, x := range slices.Compact(slices.Sorted(slices.Values(numbers))) {
		if x != 0 { // which shows no digits
			size := 64
			if float64(float32(x)) == x { // so that 0.1 has one digit as a float32 too
				size = 32
			}
			unit, digits := lastDigit(strconv.FormatFloat(x, 'e', -1, size))
			units, p.digits = append(units, unit), max(p.digits, digits)
			p.bits = max(p.bits, 53-bits.TrailingZeros64(math.Float64bits(x)|1<<52))
		}
	}
	if len(units) > 0 {
		p.TypicalUnit, _ = stats.PercentileNearestRank(units, 50) // one of the units, not a mean of two
	}
	return p
}

// Finest returns the most digits and bits that either has. It has no typical unit.
func (p Precision) Finest(q Precision) Precision {
	return Precision{digits: max(p.digits, q.digits), bits: max(p.bits, q.bits)}
}

// UnitAt is the place value of the last digit or bit of a number like x.
func (p Precision) UnitAt(x float64) float64 {
	if x == 0 || p.digits == 0 {
		return p.TypicalUnit
	}
	_, exponent := math.Frexp(x)
	return max(p.TypicalUnit, math.Ldexp(1, exponent-p.bits), math.Pow10(int(math.Floor(math.Log10(math.Abs(x))))+1-p.digits))
}

// RelativeUnit bounds a number's last digit as a fraction of the number, with room for a little arithmetic.
func (p Precision) RelativeUnit() float64 {
	if p.digits == 0 {
		return 0
	}
	return max(math.Pow10(1-p.digits), math.Ldexp(1, 2-p.bits), p.arithmeticUnit())
}

// arithmeticUnit is the relative error of a few operations, in the shortest type that the numbers may have had.
func (p Precision) arithmeticUnit() float64 {
	const singleDigits, singleBits = 9, 24 // the most that a float32 has
	if p.digits <= singleDigits || p.bits <= singleBits {
		return 0x1p-22
	}
	return 0x1p-48
}

// errorAt bounds the error of a number like x that was computed and then saved.
func (p Precision) errorAt(x float64) float64 {
	return max(p.UnitAt(x), p.arithmeticUnit()*math.Abs(x))
}

// LatticeSpacing returns the distance between neighbouring values if they lie on a lattice, and otherwise 0. Rounded
// numbers that are then rescaled show all their digits, but their smallest gaps are still equal.
func LatticeSpacing(values []float64) float64 {
	const equalGaps, slack = 8, 1.01 // so many gaps do not agree so closely by chance
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	if len(values) <= equalGaps {
		return 0
	}
	gaps := make([]float64, len(values)-1)
	for i := range gaps {
		gaps[i] = values[i+1] - values[i]
	}
	slices.Sort(gaps)
	if gaps[equalGaps-1] > slack*gaps[0] {
		return 0
	}
	return gaps[equalGaps/2]
}

// lastDigit returns the place value of a printed number's last digit, such as 0.01 for "2.50",
// and how many significant digits the number shows.
func lastDigit(number string) (unit float64, digits int) {
	exponent := 0
	if i := strings.IndexAny(number, "eED"); i >= 0 {
		exponent, _ = strconv.Atoi(number[i+1:])
		number = number[:i]
	}
	if i := strings.IndexAny(number, ".,"); i >= 0 {
		exponent -= len(number) - i - 1
		number = number[:i] + number[i+1:]
	}
	return math.Pow10(exponent), len(strings.TrimLeft(number, "+-\u22120"))
}
