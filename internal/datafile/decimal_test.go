package datafile

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func checkDecimal(t *testing.T, text string) (taken bool) {
	got, taken := parseDecimal([]byte(text), '.')
	if want, err := strconv.ParseFloat(text, 64); taken && (err != nil || math.Float64bits(got) != math.Float64bits(want)) {
		t.Fatalf("%q: got %v, want %v, %v", text, got, want, err)
	}
	return taken
}

func TestUsualDecimalsAreParsedToTheSameBitsAsByStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range testenv.Effort(2000, 100_000, 10_000_000) {
		x := rng.NormFloat64() * math.Pow10(rng.IntN(60)-30)
		checkDecimal(t, strconv.FormatFloat(x, "efg"[rng.IntN(3)], rng.IntN(24)-1, 64))
		usual := (1 + 9*rng.Float64()) * math.Pow10(rng.IntN(12)-8)
		for _, text := range []string{
			strconv.FormatFloat(-usual, 'g', -1, 64), strconv.FormatFloat(usual, 'e', 18, 64),
			// On a tie between two floats, or just beside one.
			strconv.FormatUint(1<<52+rng.Uint64N(1<<52), 10) + []string{".5", ".499", ".501"}[rng.IntN(3)],
		} {
			if !checkDecimal(t, text) {
				t.Fatalf("%q was left to strconv", text)
			}
		}
	}
}

func FuzzDecimalAgreesWithStrconv(f *testing.F) {
	for _, seed := range []string{"", "-", "-0", "1.", ".5", "0.1234567:", "18446744073709551616", "-1.234567890123456789e-09", "1e+00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { checkDecimal(t, text) })
}
