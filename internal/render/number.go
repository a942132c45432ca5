package render

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

// A Number is printed in full. One that does not exist is null in JSON, and empty in CSV.
type Number float64

// Ptr returns a number for an optional field.
func Ptr(x float64) *Number { return (*Number)(&x) }

// MarshalJSON writes null for NaN and the infinities.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// Field returns the number for CSV, where R and pandas read "Inf".
func (n *Number) Field() string {
	if n == nil || math.IsNaN(float64(*n)) {
		return ""
	}
	return strings.TrimPrefix(strconv.FormatFloat(float64(*n), 'g', -1, 64), "+")
}

// Float returns the number, or NaN if it is absent.
func (n *Number) Float() float64 {
	if n == nil {
		return math.NaN()
	}
	return float64(*n)
}
