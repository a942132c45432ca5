package paper

import (
	"math"
	"testing"
)

func TestAStatusFollowsFromThePrintedDigits(t *testing.T) {
	for _, c := range []struct {
		printed         string
		agrees, differs float64
	}{
		{"2.86", 2.8551, 2.8549},
		{"2.86", 2.8649, 2.8651},
		{"0.10", 0.0951, 0.0949},
		{"0.1", 0.0914, 0.049},
		{"0.00057", 0.000574, 0.000576},
		{"4", 4.0000001, 4.001},
		{"1/3", 0.33333333, 0.333},
		{"0.234/5", 0.04676, 0.0466},
		{"0", 0, 0.001},
		{"∞", math.Inf(1), 1e300},
		{"< ∞", 1e300, math.Inf(1)},
		{"< 0.234", 0.2334, 0.2338},
		{"≠ 0.234", 0.284, 0.2338},
		{"≈ 100", 104, 106},
		{"≈ 0", 0.04, 0.06},
	} {
		p := parsePrinted(c.printed)
		if p.status(c.agrees) != Agrees || p.status(c.differs) != Differs || p.status(math.NaN()) != Differs {
			t.Errorf("%s: %g %s, %g %s and NaN %s", c.printed, c.agrees, p.status(c.agrees), c.differs, p.status(c.differs), p.status(math.NaN()))
		}
	}
}
