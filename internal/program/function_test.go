package program

import (
	"encoding/binary"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// lender plays a package's part: on hearing a call, it replaces the points by its function's replies.
type lender struct {
	file     string
	function func(points []float64) []float64
	heard    string
}

func (l *lender) Write(event []byte) (int, error) {
	l.heard += string(event)
	encoded, _ := os.ReadFile(l.file)
	points := make([]float64, len(encoded)/8)
	_, _ = binary.Decode(encoded, binary.LittleEndian, points)
	encoded, _ = binary.Append(nil, binary.LittleEndian, l.function(points))
	return len(event), os.WriteFile(l.file, encoded, 0o600)
}

func TestAFunctionsRepliesComeBackExactlyOrAreRefused(t *testing.T) {
	defer func(stdin io.Reader) { replied = stdin }(replied)
	points := []float64{0.1, 1.0 / 3, 5e-324, -7}
	for _, c := range []struct {
		replies        []float64
		stdin, refusal string
	}{
		{points, "\n", ""},
		{points[:3], "\n", "sampler: it returned 3 numbers for 2 points"},
		{[]float64{1, 2, 3, math.NaN()}, "\n", "sampler: it returned NaN for point 2 of 2"},
		{points, "", "sampler: no reply came"},
	} {
		l := &lender{file: filepath.Join(t.TempDir(), "a 'file"), function: func(given []float64) []float64 {
			if !slices.Equal(given, points) {
				t.Errorf("the function was given %v", given)
			}
			return c.replies
		}}
		p, err := New("sampler", "function:"+l.file, 0, l)
		if err != nil {
			t.Fatal(err)
		}
		p.Names, replied = []string{"a", "b"}, strings.NewReader(c.stdin)
		got, err := p.Run(t.Context(), points, 2, Reply{Numbers: 2})
		if want := `{"event":"call","flag":"sampler","dim":2,"names":["a","b"]}` + "\n"; l.heard != want {
			t.Errorf("the call was %s", l.heard)
		}
		switch {
		case c.refusal == "" && !slices.Equal(got, points):
			t.Errorf("got %v, %v", got, err)
		case c.refusal != "" && (err == nil || !strings.HasPrefix(err.Error(), c.refusal)):
			t.Errorf("got %v, want %s", err, c.refusal)
		}
	}
}
