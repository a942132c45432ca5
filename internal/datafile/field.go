package datafile

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// dialect is how a text file separates fields and writes numbers.
type dialect struct {
	separator    byte // ' ' stands for any run of spaces and tabs
	decimalComma bool
}

func (d dialect) mark() byte {
	if d.decimalComma {
		return ','
	}
	return '.'
}

// split appends the fields of a line, with their quotes. It stops one field past MaxColumns.
func (d dialect) split(fields [][]byte, text []byte) [][]byte {
	for len(fields) <= MaxColumns {
		for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && d.separator != '\t') {
			text = text[1:]
		}
		if d.separator == ' ' && len(text) == 0 {
			break
		}
		end := d.fieldEnd(text)
		fields = append(fields, text[:end])
		if end == len(text) {
			break
		}
		text = text[end+1:]
	}
	return fields
}

func (d dialect) fieldEnd(text []byte) int {
	start := 0
	for start < len(text) && text[start] == '"' { // a doubled quote opens another quoted part
		closing := bytes.IndexByte(text[start+1:], '"')
		if closing < 0 {
			break
		}
		start += closing + 2
	}
	if d.separator == ' ' {
		for start < len(text) && text[start] != ' ' && text[start] != '\t' {
			start++
		}
		return start
	}
	if i := bytes.IndexByte(text[start:], d.separator); i >= 0 {
		return start + i
	}
	return len(text)
}

// listEnd matches the first or the last number of a list or an array, as a program prints one.
const listEnd = `^(\w*\()?[[{(]+ *[-+]?\d+\.[-+\deE]*$|^[-+]?\d+\.[-+\deE]* *[]})]+$`

var (
	errMissing   = errors.New("a missing value")
	errNotFinite = errors.New("not a finite number")
	errNotNumber = errors.New("not a number")

	spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)
	// A column of these is not text to pass over: the user must hear that it cannot be read.
	misspeltNumber = regexp.MustCompile(`^[-+\x{2212}(\p{Sc}]*\d[\d.,'\pZ]*([eE][-+]?\d+)?[-%)\p{Sc}]?$|` + listEnd)
	missingWords   = []string{"", "na", "n/a", "<na>", "nan", "-nan", "null", "none", "missing", ".", "-", "?"}
)

// maxNumberBytes is room for any float64 written out in full.
const maxNumberBytes = 1 << 11

// parse reads a field as a finite number.
func (d dialect) parse(field []byte) (float64, error) {
	if len(field) > maxNumberBytes {
		return 0, errNotNumber
	}
	if n := len(field); n >= 2 && field[0] == '"' && field[n-1] == '"' {
		field = field[1 : n-1]
	}
	if x, ok := parseDecimal(field, d.mark()); ok {
		return x, nil
	}
	if x, ok := d.parsePlain(field); ok {
		return x, nil
	}
	text := bare(field)
	if x, ok := d.parsePlain([]byte(respell.Replace(text))); ok {
		return x, nil
	}
	if slices.Contains(missingWords, strings.ToLower(text)) || spreadsheetError.MatchString(text) {
		return 0, errMissing
	}
	if x, _ := strconv.ParseFloat(text, 64); math.IsInf(x, 0) {
		return 0, errNotFinite
	}
	return 0, errNotNumber
}

// respell replaces a typeset minus sign and Fortran's exponent.
var respell = strings.NewReplacer("\u2212", "-", "D+", "e+", "D-", "e-")

func (d dialect) parsePlain(field []byte) (float64, bool) {
	if d.decimalComma {
		if bytes.IndexByte(field, '.') >= 0 {
			return 0, false
		}
		if i := bytes.IndexByte(field, ','); i >= 0 {
			var scratch [32]byte
			field = append(scratch[:0], field...)
			field[i] = '.'
		}
	}
	x, err := strconv.ParseFloat(string(field), 64)
	return x, err == nil && x-x == 0
}

// bare strips a field of its quotes and of white space.
func bare(field []byte) string { return string(bareBytes(field)) }

func bareBytes(field []byte) []byte {
	return bytes.TrimFunc(field, func(r rune) bool {
		return r == '"' || r == '\'' || r == '\u200b' || unicode.IsSpace(r)
	})
}

// name makes a header's field safe to print.
func name(field []byte) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, strings.ReplaceAll(bare(field), `""`, `"`))
}

func quoted(field []byte) bool { return len(field) > 0 && field[0] == '"' }
