package show_test

import (
	"math"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

func TestNumbersShowNoDigitsBeyondTheirError(t *testing.T) {
	for _, c := range [][2]string{
		{show.PlusMinus(0.263312, 0.000314), "0.26331 ± 0.00031"},
		{show.PlusMinus(0.263312, 0.000999), "0.2633 ± 0.0010"},
		{show.PlusMinus(2630.64, 113), "2630 ± 110"},
		{show.PlusMinus(2.36864e-7, 2.1e-9), "2.369e-7 ± 2.1e-9"},
		{show.PlusMinus(9.99996e-7, 2.1e-9), "1.000e-6 ± 2.1e-9"},
		{show.PlusMinus(1325601.8, 2345), "1.3256e6 ± 2300"},
		{show.PlusMinus(0, 4.7e-25), "0 ± 4.7e-25"},
		{show.PlusMinus(1.23456, math.Inf(1)), "1.23 ± infinite"},
		{show.Digits(math.NaN(), 3), "-"},
		{show.Short(0.75, 4), "0.75"},
		{show.Short(1e12, 4), "1e12"},
		{show.Short(100, 4), "100"},
		{show.Z(-0.01), "0.0"},
		{show.Plural(100000, "cell"), "100,000 cells"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
