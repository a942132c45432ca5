package datafile

import (
	"iter"
	"math"
	"slices"
)

// variety is the kind of values that a column takes.
type variety int

const (
	empty      variety = iota // no number at all
	constant                  // one value
	whole                     // whole numbers
	fewValues                 // a few fractions, to which it keeps returning
	continuous                // any others
)

func (v variety) isDiscrete() bool { return v == whole || v == fewValues }

const (
	// Programs print six digits or more, so below this a continuous quantity shows a fraction.
	largestDiscrete = 1e5
	mostFewValues   = 8
	// A constant that was computed may differ in its last bits.
	constantTolerance = 1e-15
)

// varietyOf passes over NaNs. It stops as soon as it can, which for most columns is after a few values.
func varietyOf(values iter.Seq[float64]) variety {
	var distinct []float64
	last, returns, allWhole := math.NaN(), false, true
	for x := range values {
		if math.IsNaN(x) || math.Abs(x-last) <= constantTolerance*math.Abs(x) {
			continue
		}
		last, allWhole = x, allWhole && !isFraction(x) && math.Abs(x) < largestDiscrete
		switch {
		case slices.Contains(distinct, x):
			returns = true
		case len(distinct) <= mostFewValues:
			distinct = append(distinct, x)
		case !allWhole:
			return continuous
		}
	}
	switch {
	case len(distinct) == 0:
		return empty
	case len(distinct) == 1:
		return constant
	case allWhole:
		return whole
	case returns && len(distinct) <= mostFewValues:
		return fewValues
	}
	return continuous
}

func isFraction(x float64) bool { return math.Abs(x-math.Trunc(x)) > 0 }
