package datafile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
)

// findDialect chooses the dialect under which most of the top of a file reads as numbers.
func findDialect(top []line) (dialect, error) {
	top = slices.Clone(top)
	for i, l := range top { // the start of a long line tells as much as all of it
		top[i].text = l.text[:min(len(l.text), 4*maxNumberBytes)]
	}
	best, bestScore := dialect{separator: ','}, 0
	// On a tie the earlier wins: "1,5;2,5" is two decimals, and "1,5" is two whole numbers.
	for _, d := range []dialect{
		{',', false}, {';', false}, {';', true}, {'\t', false}, {'\t', true},
		{' ', false}, {' ', true}, {'|', false}, {'|', true}, {',', true},
	} {
		if score := d.score(top); score > bestScore {
			best, bestScore = d, score
		}
	}
	if oneColumnOfDecimalCommas(top) {
		return dialect{';', true}, nil
	}
	if best.decimalComma && best.separator != ';' {
		return best, best.checkCommas(top)
	}
	return best, nil
}

// score counts the digits in the fields that are numbers.
func (d dialect) score(top []line) int {
	score := 0
	var fields [][]byte
	for _, l := range top {
		fields = d.split(fields[:0], l.text)
		for _, field := range fields {
			if _, err := d.parse(field); err == nil {
				score += countDigits(field)
			}
		}
	}
	return score
}

func countDigits(field []byte) (n int) {
	for _, c := range field {
		if '0' <= c && c <= '9' {
			n++
		}
	}
	return n
}

var (
	commaDecimal = regexp.MustCompile(`^-?\d+(,\d+)?([eE][-+]?\d+)?$`)
	// No program writes a pair of whole numbers as "-0,5" or "1,05".
	surelyDecimal = regexp.MustCompile(`^-0,|,0\d`)
	thousands     = regexp.MustCompile(`^-?[1-9]\d{0,2},\d{3}$`)
)

// oneColumnOfDecimalCommas tells what write.csv2 makes of a vector from two columns of whole numbers.
func oneColumnOfDecimalCommas(top []line) bool {
	first := slices.IndexFunc(top, func(l line) bool { return commaDecimal.Match(l.text) })
	if first < 0 {
		return false
	}
	sure := false
	if first > 0 { // R quotes its header, which a title is not
		above := top[first-1].text
		sure = quoted(above) && !bytes.Contains(above, []byte(","))
	}
	commas := false
	for _, l := range top[first:] {
		if !commaDecimal.Match(l.text) && countDigits(l.text) > 0 {
			return false
		}
		sure = sure || surelyDecimal.Match(l.text)
		commas = commas || bytes.Contains(l.text, []byte(","))
	}
	return sure && commas
}

// checkCommas refuses a file in which every comma could as well be marking thousands.
func (d dialect) checkCommas(top []line) error {
	var doubt error
	for _, l := range top {
		for _, field := range d.split(nil, l.text) {
			text := bare(field)
			if _, err := d.parse(field); err != nil || !bytes.Contains(field, []byte(",")) {
				continue
			}
			if !thousands.MatchString(text) {
				return nil
			}
			if doubt == nil {
				doubt = fmt.Errorf("line %d: the comma in %q may mark decimals or thousands; "+
					"save the numbers with a decimal point and no thousands separator", l.number, text)
			}
		}
	}
	return doubt
}
