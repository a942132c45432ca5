// Package show writes numbers and counts as a person reads them, for tables and messages alike.
package show

import (
	"math"
	"strconv"
	"strings"
)

// Digits shows x to some significant digits, keeping its trailing zeros.
func Digits(x float64, digits int) string {
	if x == 0 {
		return "0"
	}
	return toPlace(x, exponent(x, digits)-digits+1)
}

// Short shows x to at most some significant digits.
func Short(x float64, digits int) string {
	text := Digits(x, digits)
	mantissa, power, scientific := strings.Cut(text, "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if scientific {
		return mantissa + "e" + power
	}
	return mantissa
}

// Within shows x to the place of the second digit of a standard error.
func Within(x, se float64) string {
	if !(se > 0) || math.IsInf(se, 1) {
		return Digits(x, 3)
	}
	place := exponent(se, 2) - 1
	if x != 0 && math.Abs(x) < se { // it would round to nothing
		return Digits(x, 2)
	}
	return toPlace(x, max(place, exponent(x, 15)-9))
}

// PlusMinus shows an estimate with its standard error.
func PlusMinus(x, se float64) string { return Within(x, se) + " ± " + Digits(se, 2) }

// Z shows a z-score.
func Z(z float64) string {
	switch {
	case math.Abs(z) < 0.05:
		return "0.0"
	case math.Abs(z) < 99.95:
		return strconv.FormatFloat(z, 'f', 1, 64)
	}
	return Short(z, 3)
}

// exponent is the power of ten of x's first digit, once x is rounded.
func exponent(x float64, digits int) int {
	_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	n, _ := strconv.Atoi(power) // zero for NaN and the infinities
	return n
}

// toPlace rounds x to a power of ten, in scientific notation where that is plainer.
func toPlace(x float64, place int) string {
	first := exponent(x, 15)
	switch {
	case math.IsNaN(x):
		return "-"
	case math.IsInf(x, 0):
		return strings.Replace(strings.TrimPrefix(strconv.FormatFloat(x, 'f', 0, 64), "+"), "Inf", "infinite", 1)
	case x == 0:
		return "0"
	case place > 0 && first < 6:
		unit := math.Pow10(place)
		return strconv.FormatFloat(math.Round(x/unit)*unit, 'f', 0, 64)
	case place <= 0 && (place >= -6 || first >= -2 || first-place > 5 && first >= -4):
		return strconv.FormatFloat(x, 'f', -place, 64)
	}
	digits := max(first-place, 0)
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits, 64), "e")
	return mantissa + "e" + strconv.Itoa(exponent(x, digits+1))
}

// Thousands shows a count with commas.
func Thousands(n int) string {
	text := strconv.Itoa(n)
	for i := len(text) - 3; i > 0 && n > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Plural shows a count of something whose plural takes an s.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Thousands(n) + " " + noun
}

// Duration shows seconds to two digits, in the unit that suits them.
func Duration(seconds float64) string {
	const minute, hour, day = 60, 60 * 60, 24 * 60 * 60
	switch {
	case seconds < 100:
		return Short(seconds, 2) + " s"
	case seconds < 100*minute:
		return Short(seconds/minute, 2) + " minutes"
	case seconds < 2*day:
		return Short(seconds/hour, 2) + " hours"
	}
	return Short(seconds/day, 2) + " days"
}
