package audit

import (
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/datafile"
)

// A precision describes the last digit of some numbers, whether they were saved to so many decimals, or to so many
// significant digits or bits.
type precision struct {
	digits, bits int     // the most that any of them has
	typicalUnit  float64 // the median place value of the last decimal digit
}

func precisionOf(numbers []float64) (p precision) {
	var units []float64
	// A sampler that clips to a boundary prints one short number many times.
	for _, x := range slices.Compact(slices.Sorted(slices.Values(numbers))) {
		if x != 0 { // which shows no digits
			size := 64
			if float64(float32(x)) == x { // so that 0.1 has one digit as a float32 too
				size = 32
			}
			unit, digits := datafile.LastDigit(strconv.FormatFloat(x, 'e', -1, size))
			units, p.digits = append(units, unit), max(p.digits, digits)
			p.bits = max(p.bits, 53-bits.TrailingZeros64(math.Float64bits(x)|1<<52))
		}
	}
	if len(units) > 0 {
		p.typicalUnit, _ = stats.PercentileNearestRank(units, 50) // one of the units, not a mean of two
	}
	return p
}

// unitAt is the place value of the last digit or bit of a number like x.
func (p precision) unitAt(x float64) float64 {
	if x == 0 || p.digits == 0 {
		return p.typicalUnit
	}
	_, exponent := math.Frexp(x)
	return max(p.typicalUnit, math.Ldexp(1, exponent-p.bits), math.Pow10(int(math.Floor(math.Log10(math.Abs(x))))+1-p.digits))
}

// relativeUnit bounds a number's last digit as a fraction of the number, with room for a little arithmetic.
func (p precision) relativeUnit() float64 {
	const singleDigits, singleUnit, doubleUnit = 9, 0x1p-22, 0x1p-48 // a float32 is printed with 9 digits at most
	switch {
	case p.digits == 0:
		return 0
	case p.digits <= singleDigits || p.bits <= 24:
		return max(math.Pow10(1-p.digits), singleUnit, math.Ldexp(1, 2-p.bits))
	}
	return max(math.Pow10(1-p.digits), doubleUnit)
}

// latticeSpacing returns the distance between neighbouring values if they lie on a lattice, and otherwise 0. Rounded
// numbers that are then rescaled show all their digits, but their smallest gaps are still equal.
func latticeSpacing(values []float64) float64 {
	const equalGaps = 8
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	if len(values) <= equalGaps {
		return 0
	}
	gaps := make([]float64, len(values)-1)
	for i := range gaps {
		gaps[i] = values[i+1] - values[i]
	}
	slices.Sort(gaps)
	if gaps[equalGaps-1] > 1.01*gaps[0] {
		return 0
	}
	return gaps[equalGaps/2]
}
