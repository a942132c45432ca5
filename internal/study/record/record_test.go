package record

import (
	"bytes"
	"math"
	"slices"
	"testing"
)

type sample struct {
	X Float `json:"x"`
}

var samples = []sample{{0.1}, {5e-324}, {-1.7976931348623157e308}, {Float(math.Inf(1))}, {Float(math.Inf(-1))}}

func written(tb testing.TB, records []sample) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := Write(&file, slices.Values(records)); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func read(t *testing.T, file []byte) (records []sample, damage []Damage) {
	t.Helper()
	damage, err := Read(bytes.NewReader(file), func(s sample) { records = append(records, s) })
	if err != nil {
		t.Fatal(err)
	}
	return records, damage
}

func TestEveryFloatComesBackAsItWas(t *testing.T) {
	file := written(t, append([]sample{{Float(math.NaN())}}, samples...))
	for _, file := range [][]byte{file, bytes.ReplaceAll(file, []byte("\n"), []byte("\r\n"))} {
		if got, damage := read(t, file); damage != nil || !math.IsNaN(float64(got[0].X)) || !slices.Equal(got[1:], samples) {
			t.Errorf("read %v with damage %v", got, damage)
		}
	}
}

func TestAnyFlippedBitIsReportedAndCostsAtMostTwoLines(t *testing.T) {
	file := written(t, samples)
	for bit := range 8 * len(file) {
		flipped := bytes.Clone(file)
		flipped[bit/8] ^= 1 << (bit % 8)
		got, damage := read(t, flipped)
		if damage == nil || len(got) < len(samples)-2 || slices.ContainsFunc(got, func(s sample) bool { return !slices.Contains(samples, s) }) {
			t.Fatalf("bit %d: read %v with damage %v", bit, got, damage)
		}
	}
}

func TestAFileCutAnywhereKeepsItsWholeLines(t *testing.T) {
	file := written(t, samples)
	for length := 1; length < len(file); length++ {
		whole := bytes.Count(file[:length+1], []byte("\n"))
		var want []Damage
		if file[length] != '\n' && file[length-1] != '\n' {
			want = []Damage{{Line: whole + 1, CutShort: true}}
		}
		if got, damage := read(t, file[:length]); !slices.Equal(got, samples[:whole]) || !slices.Equal(damage, want) {
			t.Fatalf("cut at %d: read %v with damage %v", length, got, damage)
		}
	}
}

func FuzzRubbishCostsNoOtherLine(f *testing.F) {
	f.Add([]byte(`{"crc":"00000000","x":1}`))
	f.Add(make([]byte, 40))
	f.Fuzz(func(t *testing.T, rubbish []byte) {
		got, _ := read(t, slices.Concat(rubbish, []byte("\n"), written(t, samples)))
		if len(got) < len(samples) || !slices.Equal(got[len(got)-len(samples):], samples) {
			t.Errorf("read %v", got)
		}
	})
}
