package record

import (
	"bytes"
	"math"
	"strconv"
)

// A Float keeps its value in JSON. It is a number, or one of the strings "NaN", "+Inf" and "-Inf".
type Float float64

// MarshalJSON writes the fewest digits that give the same bits.
func (f Float) MarshalJSON() ([]byte, error) {
	text := strconv.AppendFloat(nil, float64(f), 'g', -1, 64)
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		return strconv.AppendQuote(nil, string(text)), nil
	}
	return text, nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (f *Float) UnmarshalJSON(text []byte) error {
	x, err := strconv.ParseFloat(string(bytes.Trim(text, `"`)), 64)
	*f = Float(x)
	return err
}
