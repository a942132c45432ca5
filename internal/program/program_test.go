package program

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func script(t *testing.T, text string, stderr io.Writer) *Program {
	testenv.Need(t, "sh")
	p, err := New("sampler", `sh -c "`+text+`"`, 0, stderr)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestPointsComeBackExactlyThoughTheyOverfillThePipes(t *testing.T) {
	rng, points := rand.New(rand.NewPCG(1, 2)), make([]float64, 60_000)
	for i := range points {
		points[i] = rng.NormFloat64() * math.Exp(50*rng.NormFloat64())
	}
	if got, err := script(t, "cat", nil).Run(t.Context(), points, 3, Reply{Numbers: 3}); err != nil || !slices.Equal(got, points) {
		t.Errorf("got %d numbers and error %v", len(got), err)
	}
}

func TestEachStartHasItsOwnSeedAndStandardErrorPassesThrough(t *testing.T) {
	var stderr bytes.Buffer
	p := script(t, "echo $RWMSIM_SEED; echo note >&2", &stderr)
	first, _ := p.Run(t.Context(), []float64{0}, 1, Reply{Numbers: 1})
	second, err := p.Run(t.Context(), []float64{0}, 1, Reply{Numbers: 1})
	if err != nil || first[0] == second[0] || max(first[0], second[0]) > math.MaxInt32 || stderr.String() != "note\nnote\n" {
		t.Errorf("got %v, %v, error %v and %q", first, second, err, &stderr)
	}
}

func TestBadProgramsAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"echo 1 2; exit 7":             "exit status 7, after printing 1 of 2 lines",
		"echo 1 2":                     "line 2 is missing",
		"echo 1 2; echo 3":             `printed "3" on line 2: that is 1 number, not 2`,
		"echo 1 2; echo NA 4":          `on line 2: "NA" is not a number`,
		"echo nan 2; sleep 600":        `on line 1: "nan" is not a number`,
		"echo -Inf 2":                  `"-Inf" is not a finite number`,
		"yes 1 2":                      "on line 3: it was given only 2 points",
		"yes ''":                       "that is 0 numbers",
		`yes 1 | tr -d '\n'`:           "too long",
		"echo V1 V2; echo 1 2; exit 1": `on line 1: "V1" is not a number`,
	} {
		_, err := script(t, text, nil).Run(t.Context(), make([]float64, 4), 2, Reply{Numbers: 2})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want %s", text, err, want)
		}
	}
	for command, want := range map[string]string{"./no-such-program x": "cannot run", " ": "empty", "a 'b": "not closed"} {
		if _, err := New("sampler", command, 0, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want %s", command, err, want)
		}
	}
}

type onWrite func()

func (f onWrite) Write(p []byte) (int, error) { f(); return len(p), nil }

func TestInterruptEndsAProgramThatNeverReads(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	p := script(t, "echo started >&2; sleep 600; true", onWrite(interrupt))
	if _, err := p.Run(ctx, make([]float64, 1e5), 1, Reply{Numbers: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}

func parseAll(reply Reply, points int, pieces ...string) ([]float64, error) {
	w := newReplyWriter(reply, points, func() {})
	for _, piece := range pieces {
		_, _ = w.Write([]byte(piece))
	}
	return w.finish()
}

func TestRepliesAreReadAsLanguagesPrintThem(t *testing.T) {
	for _, text := range []string{
		"5e-01 -inf\n", "0.5\t-Inf\r\n\r\n", "[1]  0.5 -Inf\n", "[ 0.5 -inf]", "[0.5, -Infinity]\n", "\ufeff.5,-INF \n",
		"[np.float64(0.5), np.float64(-inf)]\n", "0.5 -1e999",
	} {
		if got, err := parseAll(Reply{Numbers: 2, NonFinite: true}, 1, text); err != nil || !slices.Equal(got, []float64{0.5, math.Inf(-1)}) {
			t.Errorf("%q: got %v and error %v", text, got, err)
		}
	}
}

func TestAPathIsAnyWholeNumberOfStatesThatEveryPointShares(t *testing.T) {
	path := Reply{Numbers: 2, Path: true}
	if got, err := parseAll(path, 2, "1 2 3 4\n5 6 7 8\n"); err != nil || !slices.Equal(got, []float64{1, 2, 3, 4, 5, 6, 7, 8}) {
		t.Errorf("got %v and error %v", got, err)
	}
	for _, c := range []struct {
		points     int
		text, want string
	}{
		{2, "1 2 3\n", "3 numbers, not 2"},
		{2, "1 2 3 4\n5 6\n", "2 numbers, not 4"},
		{2, "1 2 3 4\n", "line 2 is missing"},
		{maxPathNumbers / 2, "1 2 3 4\n", "take fewer steps"},
	} {
		if _, err := parseAll(path, c.points, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got error %v, want %s", c.text, err, c.want)
		}
	}
	if path.check(make([]float64, 12), 2) != nil || path.check(make([]float64, 6), 2) == nil {
		t.Error("a function's paths are not held to the same rule")
	}
}

func TestNaNInAnySpellingIsReturnedWhereItIsAllowed(t *testing.T) {
	got, err := parseAll(Reply{Numbers: 1, NonFinite: true}, 5, "Inf\n[1] NA\nNaN\n-nan\nnp.float64(nan)\n")
	if err != nil || !math.IsInf(got[0], 1) || slices.ContainsFunc(got[1:], func(x float64) bool { return !math.IsNaN(x) }) {
		t.Errorf("got %v and error %v", got, err)
	}
}

func FuzzRepliesAreCompleteOrRefusedHoweverTheyArrive(f *testing.F) {
	f.Add("[1] 1 2\n3,4e0\n", uint8(5))
	f.Add("nan 1\n-inf 2", uint8(1))
	f.Fuzz(func(t *testing.T, text string, cut uint8) {
		at := min(int(cut), len(text))
		whole, err := parseAll(Reply{Numbers: 2}, 2, text)
		pieces, _ := parseAll(Reply{Numbers: 2}, 2, text[:at], text[at:])
		notFinite := func(x float64) bool { return math.IsNaN(x - x) }
		if !slices.Equal(whole, pieces) || err == nil && (len(whole) != 4 || slices.ContainsFunc(whole, notFinite)) {
			t.Errorf("got %v and %v", whole, pieces)
		}
	})
}

func FuzzQuotedWordsSplitBack(f *testing.F) {
	f.Add(`C:\Program Files\R`, `it's`)
	f.Fuzz(func(t *testing.T, a, b string) {
		_, _ = split(a + b) // must not panic
		if strings.Contains(a, "'") || strings.Contains(b, `"`) {
			return
		}
		if got, err := split(" run\t'" + a + `' "` + b + `" x'y`); err != nil || !slices.Equal(got, []string{"run", a, b, "x'y"}) {
			t.Errorf("got %q and error %v", got, err)
		}
	})
}
