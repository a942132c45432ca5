package audit

import (
	"math"
	"slices"
	"strconv"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/audit/steptest"
	"github.com/rwmsim/rwmsim/internal/datafile"
)

// A precision bounds the last digit of some numbers, whether they were printed to so many decimals or
// to so many significant digits.
type precision struct{ absolute, relative float64 }

func precisionOf(numbers []float64) precision {
	const (
		singleDigits           = 9 // the most that a float32 is printed with
		singleUnit, doubleUnit = 0x1p-22, 0x1p-48
	)
	var (
		units, singleUnits []float64
		mostDigits         int
		allSingle          = true
	)
	// A sampler that clips to a boundary prints one short number many times.
	for _, x := range slices.Compact(slices.Sorted(slices.Values(numbers))) {
		if x == 0 { // it shows no digits
			continue
		}
		unit, digits := datafile.LastDigit(strconv.FormatFloat(x, 'e', -1, 64))
		_, exponent := math.Frexp(x)
		units, singleUnits = append(units, unit), append(singleUnits, math.Ldexp(1, exponent-24))
		mostDigits, allSingle = max(mostDigits, digits), allSingle && float64(float32(x)) == x
	}
	p := precision{relative: max(math.Pow10(1-mostDigits), doubleUnit)}
	if allSingle && mostDigits > singleDigits {
		units = singleUnits
	}
	if allSingle || mostDigits <= singleDigits {
		p.relative = max(p.relative, singleUnit)
	}
	if len(units) == 0 {
		return precision{}
	}
	p.absolute, _ = stats.PercentileNearestRank(units, 50) // one of the units, not a mean of two
	return p
}

// rounding describes how coarsely some steps were saved, by coordinate.
type rounding struct {
	resolution []float64 // the typical place value of the last digit
	coarseness []float64 // that over the typical move, or 0 where there are few moves
}

func findRounding(sequences []steptest.Sequence, dim int) rounding {
	const sample, fewest = 128, 8
	var froms, tos [][]float64
	for _, s := range sequences {
		for t := s.Len() - 1; t >= 0 && len(tos) < sample; t-- { // from the end, which is past any far start
			if from, to := s.Step(t); to != nil {
				froms, tos = append(froms, from), append(tos, to)
			}
		}
	}
	r := rounding{make([]float64, dim), make([]float64, dim)}
	for i := range dim {
		var values, moves []float64
		for k, to := range tos {
			if to[i] != froms[k][i] {
				values, moves = append(values, to[i]), append(moves, math.Abs(to[i]-froms[k][i]))
			}
		}
		if len(moves) >= fewest {
			move, _ := stats.Median(moves)
			r.resolution[i] = precisionOf(values).absolute
			r.coarseness[i] = r.resolution[i] / move
		}
	}
	return r
}

// tooCoarse reports whether a correct sampler might look wrong. Rounding turns short moves into
// rejections, and adds noise to the others.
func (r rounding) tooCoarse(moves int) bool {
	lost, noise := 1.0, 0.0
	for _, coarseness := range r.coarseness {
		lost *= min(1, coarseness/2)
		noise = max(noise, coarseness*coarseness/4)
	}
	// Both are relative biases, and a relative standard error is at least about 1/√moves.
	return (lost+noise)*math.Sqrt(float64(moves)) > 0.5
}

// wholeCoordinate finds a coordinate that changes, yet holds only whole numbers. It is a label, a
// count or a flag, and would fail any sampler.
func wholeCoordinate(chains []*datafile.Chain) (coordinate int, found bool) {
	for i := range chains[0].State(0) {
		if isWhole(chains, i) {
			return i, true
		}
	}
	return 0, false
}

func isWhole(chains []*datafile.Chain, coordinate int) (varies bool) {
	const largest = 1e8 // past this, a number printed to a few digits is whole anyway
	first := chains[0].State(0)[coordinate]
	for _, c := range chains {
		for run := range c.Starts() {
			x := c.State(run)[coordinate]
			if x != math.Trunc(x) || math.Abs(x) > largest {
				return false
			}
			varies = varies || x != first
		}
	}
	return varies
}
