package theory_test

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/targets"
)

// table returns the rows of a reference file, without its header.
func table(t *testing.T, name string) [][]string {
	t.Helper()
	file, err := os.Open("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", name, len(rows), err)
	}
	return rows[1:]
}

// byWalk groups rows by their first four columns: target, proposal, dim and axes. Under -short it
// keeps one walk in sixteen.
func byWalk(rows [][]string) (groups [][][]string) {
	index := map[[4]string]int{}
	for _, row := range rows {
		key := [4]string(row)
		if _, seen := index[key]; !seen {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], row)
	}
	return sample(groups)
}

func sample[T any](cases []T) (kept []T) {
	for i, c := range cases {
		if i%16 == 0 || !testing.Short() {
			kept = append(kept, c)
		}
	}
	return kept
}

// skipIfShort keeps -short quick enough for an emulator.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("not under -short")
	}
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func rowConfig(t *testing.T, row []string) targets.Config {
	t.Helper()
	config := targets.Config{Target: row[0], Proposal: row[1], Dim: int(number(t, row[2]))}
	if !strings.Contains(row[3], ",") {
		config.AxesFormula = row[3]
		return config
	}
	for axis := range strings.SplitSeq(row[3], ",") {
		config.Axes = append(config.Axes, number(t, axis))
	}
	return config
}

func newWalk(tb testing.TB, config targets.Config) *targets.Walk {
	tb.Helper()
	walk, err := targets.NewWalk(config)
	if err != nil {
		tb.Fatal(err)
	}
	return walk
}

func newCurve(tb testing.TB, config targets.Config) *theory.Curve {
	tb.Helper()
	curve, err := theory.NewCurve(newWalk(tb, config))
	if err != nil {
		tb.Fatal(err)
	}
	return curve
}

func at(tb testing.TB, curve *theory.Curve, scale float64) theory.Values {
	tb.Helper()
	values, err := curve.At(scale)
	if err != nil {
		tb.Fatal(err)
	}
	return values
}

// near checks a value to a relative tolerance.
func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s = %.15g, want %.15g (off by %.1e)", what, got, want, got/want-1)
	}
}

func TestValuesMatchTheReferenceTable(t *testing.T) {
	for _, rows := range byWalk(table(t, "theorem1.csv")) {
		t.Run(strings.Join(rows[0][:4], " "), func(t *testing.T) {
			curve := newCurve(t, rowConfig(t, rows[0]))
			for _, row := range rows {
				got := at(t, curve, number(t, row[4]))
				near(t, "EAR at "+row[4], got.EAR, number(t, row[5]), 1e-10)
				near(t, "ESJD at "+row[4], got.ESJD, number(t, row[6]), 1e-10)
			}
		})
	}
}

func TestOptimaMatchTheReferenceTable(t *testing.T) {
	for _, rows := range byWalk(table(t, "optima.csv")) {
		t.Run(strings.Join(rows[0][:4], " "), func(t *testing.T) {
			optima, err := newCurve(t, rowConfig(t, rows[0])).Optima()
			if err != nil || len(optima) != len(rows) {
				t.Fatalf("found %v, %v; want %d peaks", optima, err, len(rows))
			}
			for i, row := range rows {
				near(t, "scale", optima[i].Scale, number(t, row[4]), 1e-8)
				near(t, "EAR", optima[i].EAR, number(t, row[5]), 1e-8)
				near(t, "ESJD", optima[i].ESJD, number(t, row[6]), 1e-8)
				if strconv.FormatBool(optima[i].Global) != row[7] {
					t.Errorf("peak %d: global is %v", i, optima[i].Global)
				}
			}
		})
	}
}
