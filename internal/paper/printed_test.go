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
		{"≈ 0.01", 0.0104, 0.0106},
		{"≈ 0", 0.04, 0.06},
	} {
		status := func(exact float64) Status {
			status, _ := parsePrinted(c.printed).judge(exact)
			return status
		}
		if status(c.agrees) != Agrees || status(c.differs) != Differs || status(math.NaN()) != Differs {
			t.Errorf("%s: %g %s, %g %s and NaN %s", c.printed, c.agrees, status(c.agrees), c.differs, status(c.differs), status(math.NaN()))
		}
	}
}

func TestOnlyALastDigitThatIsOutByOneIsASlip(t *testing.T) {
	for _, c := range []struct {
		printed string
		exact   float64
		want    Severity
	}{
		{"2.86", 2.856, ""}, {"2.86", 2.846, Slip}, {"2.86", 2.874, Slip}, {"2.86", 2.844, Error},
		{"2", 1, Error}, {"≈ 0.01", 0.011, Error}, {"< 0.234", 0.234, Error},
	} {
		if _, got := parsePrinted(c.printed).judge(c.exact); got != c.want {
			t.Errorf("%s against %g has the severity %q, want %q", c.printed, c.exact, got, c.want)
		}
	}
}
