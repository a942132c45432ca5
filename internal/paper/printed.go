package paper

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// A Status says whether the exact value bears out what is printed.
type Status string

// The statuses.
const (
	Agrees  Status = "agrees"
	Differs Status = "differs"
)

// A Severity says by how much a claim differs.
type Severity string

// The severities.
const (
	Slip  Severity = "slip" // by one in the last printed digit
	Error Severity = "error"
)

// statusRule tells readers what [printed.judge] does.
const statusRule = "A decimal agrees if the exact value rounds to it, and is a slip if its last digit is out by one. " +
	"A whole number or a fraction must be exact. Where the paper gives words and no digits, ≈ asks for agreement " +
	"within 5%, or within 0.05 of zero."

// printed is a value as the paper has it, such as 2.43, 1/3, 0.234/5, ∞, < 0.234 or ≈ 1.
type printed struct {
	relation         string
	value, tolerance float64
	isDecimal        bool // so the tolerance is half of its last digit
}

// parsePrinted reads the constants of claims.go, and panics at a malformed one.
func parsePrinted(text string) (p printed) {
	if relation, rest, found := strings.Cut(text, " "); found {
		p.relation, text = relation, rest
	}
	number := func(text string) float64 {
		x, err := strconv.ParseFloat(strings.Replace(text, "∞", "Inf", 1), 64)
		if err != nil {
			panic(err)
		}
		return x
	}
	const theoryError = 1e-6
	numerator, denominator, isFraction := strings.Cut(text, "/")
	p.value, p.tolerance = number(numerator), theoryError
	if _, decimals, found := strings.Cut(numerator, "."); found {
		p.tolerance, p.isDecimal = math.Pow10(-len(decimals))/2, true
	}
	if isFraction {
		p.value, p.tolerance = p.value/number(denominator), p.tolerance/number(denominator)
	}
	if p.relation == "≈" {
		p.tolerance = 0.05 * cmp.Or(p.value, 1)
	}
	return p
}

func (p printed) judge(exact float64) (Status, Severity) {
	var holds bool
	switch p.relation {
	case "<":
		holds = exact < p.value-p.tolerance
	case "≠":
		holds = math.Abs(exact-p.value) > p.tolerance
	default:
		holds = exact == p.value || math.Abs(exact-p.value) <= p.tolerance
	}
	const slipRoundings = 3 // a last digit that is one off, and then rounded
	isPlainDecimal := p.relation == "" && p.isDecimal
	switch {
	case holds:
		return Agrees, ""
	case isPlainDecimal && math.Abs(exact-p.value) <= slipRoundings*p.tolerance:
		return Differs, Slip
	}
	return Differs, Error
}
