package datafile

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func matrixOf(text string) (Matrix, error) {
	m, err := readMatrix(strings.NewReader(text), "-")
	return m.rows, err
}

func TestMatrixIsTheSameInEveryForm(t *testing.T) {
	want := Matrix{{1, 0.5, 0}, {0.5, 2, -1}, {0, -1, 3}}
	for form, text := range map[string]string{
		"plain":                "1,0.5,0\n0.5,2,-1\n0,-1,3",
		"aligned":              "  1   0.5  0\n  0.5 2   -1\n  0\t-1  3 \n",
		"write.csv":            "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,0.5,0\n\"2\",0.5,2,-1\n\"3\",0,-1,3\n",
		"write.csv2":           "\"\";\"a\";\"b\";\"c\"\n\"a\";1;0,5;0\n\"b\";0,5;2;-1\n\"c\";0;-1;3\n",
		"write.table":          "\"V1\" \"V2\" \"V3\"\n\"1\" 1 0.5 0\n\"2\" 0.5 2 -1\n\"3\" 0 -1 3\n",
		"printed by R":         "     [,1] [,2] [,3]\n[1,]  1.0  0.5    0\n[2,]  0.5  2.0   -1\n[3,]  0.0 -1.0    3\n",
		"pandas":               ",0,1,2\n0,1.0,0.5,0.0\n1,0.5,2.0,-1.0\n2,0.0,-1.0,3.0\n",
		"pandas without index": "0,1,2\n1.0,0.5,0.0\n0.5,2.0,-1.0\n0.0,-1.0,3.0\n",
		"numbered from 1":      ",1,2,3\n1,1,0.5,0\n2,0.5,2,-1\n3,0,-1,3\n",
		"row numbers alone":    "1 1 0.5 0\n2 0.5 2 -1\n3 0 -1 3\n",
		"row names alone":      "a,1,0.5,0\nb,0.5,2,-1\nc,0,-1,3\n",
		"spreadsheet":          "\ufeffCovariance,,,\r\n,,,\r\n1,0.5,0,\r\n0.5,2,\u22121,\r\n0,-1,3,\r\n,,,\r\n",
		"remarks":              "a,b,c,note\n1,0.5,0,ok\n0.5,2,-1,\n0,-1,3,ok\n",
		"npy":                  npy("<f8", false, "3, 3", 1, 0.5, 0, 0.5, 2, -1, 0, -1, 3),
	} {
		if got, err := matrixOf(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", form, got, err)
		}
	}
}

func TestWholeNumbersAreNotTakenForRowNumbersOrDecimals(t *testing.T) {
	for text, want := range map[string]Matrix{
		"0,1\n1,0":                      {{0, 1}, {1, 0}},
		"4":                             {{4}},
		"1,2\n2,5":                      {{1, 2}, {2, 5}},
		"Shape\n1,2\n2,5":               {{1, 2}, {2, 5}},
		"1,2,3\n2,9,0\n3,0,99":          {{1, 2, 3}, {2, 9, 0}, {3, 0, 99}},
		"a,b\n1,0\n0,1":                 {{1, 0}, {0, 1}},
		"My shape\n2,0,0\n0,2,0\n0,0,2": {{2, 0, 0}, {0, 2, 0}, {0, 0, 2}},
		"My shape\n2 0 0\n0 2 0\n0 0 2": {{2, 0, 0}, {0, 2, 0}, {0, 0, 2}},
	} {
		if got, err := matrixOf(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestRoundingInThelastDigitIsNotAsymmetry(t *testing.T) {
	for _, c := range []struct {
		above, below string
		symmetric    bool
	}{
		{"0.333333", "0.333334", true},
		{"0.33", "0.34", true},
		{"0.333", "0.3333333", true},
		{"0.5", "0.499999", true},
		{"3.33e-05", "3.34e-05", true},
		{"3.333333333333333148e-01", "3.333333333333337034e-01", true},
		{"0.333333", "0.333335", false},
		{"0.5", "0.503", false},
		{"0.4", "0.5", false},
		{"0", "1", false},
		{"0.5", "-0.5", false},
	} {
		m, err := matrixOf("1," + c.above + "\n" + c.below + ",1\n")
		switch {
		case c.symmetric && (err != nil || m[0][1] != m[1][0]):
			t.Errorf("%s and %s: got %v, %v", c.above, c.below, m, err)
		case !c.symmetric && (err == nil || !strings.Contains(err.Error(), "not symmetric: row 1, column 2")):
			t.Errorf("%s and %s: got error %v", c.above, c.below, err)
		}
	}
}

func TestBadMatrixIsRefusedWithTheReason(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "no rows of numbers",
		"5,0,0\n0,1,0\n":                         "2 rows and 3 columns",
		"1\n0.5,1\n":                             "line 2 has 2 fields",
		"1,NA\n0,1\n":                            "line 1, column 2: \"NA\" is a missing value",
		"1,x\n0,1\n":                             "line 1, column 2: \"x\" is not a number",
		"1,200\t5\n5\t3,000\n":                   "may mark decimals or thousands",
		strings.Repeat("1.5\n", MaxMatrixRows+1): "limit of 2000",
		strings.Repeat("1.5 ", MaxMatrixRows+2):  "limit of 2000",
		npy("<f8", false, "1, 1, 1", 1):          "3 axes",
	} {
		if _, err := matrixOf(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got error %v, want %q", text, err, want)
		}
	}
}

func TestMatrixErrorsNameTheFile(t *testing.T) {
	dir := t.TempDir()
	oblong := filepath.Join(dir, "oblong.csv")
	if err := os.WriteFile(oblong, []byte("1.5,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{dir, oblong, filepath.Join(dir, "absent.csv")} {
		if _, err := readMatrixFile(path); err == nil || !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("%s: got error %v", path, err)
		}
	}
}

func TestMatricesAreMatchedByName(t *testing.T) {
	const (
		abc     = "a,b,c\n1,0.1,0.2\n0.1,2,0.3\n0.2,0.3,3\n"
		unnamed = "2,0.1\n0.1,1\n"
	)
	ab, ba := Matrix{{1, 0.1}, {0.1, 2}}, Matrix{{2, 0.1}, {0.1, 1}}
	for _, c := range []struct {
		name, target, proposal, draws string
		want                          [2]Matrix
		err                           string
	}{
		{name: "another order", target: "a,b\n1,0.1\n0.1,2", proposal: "b,a\n" + unnamed, want: [2]Matrix{ab, ab}},
		{name: "Cobaya", target: "# b a\n2 0.1\n0.1 1", draws: "a b", want: [2]Matrix{ab}},
		{name: "MontePython", target: "#      b,       a\n 2\t 0.1\t\n 0.1\t 1\t\n", draws: "a b", want: [2]Matrix{ab}},
		{name: "savetxt", target: "# b a\n" + unnamed, draws: "a b", want: [2]Matrix{ab}},
		{name: "row names", target: "b,2,0.1\na,0.1,1", draws: "a b", want: [2]Matrix{ab}},
		{name: "row names under V1", target: ",V1,V2\nb,2,0.1\na,0.1,1", draws: "a b", want: [2]Matrix{ab}},
		{name: "rows in their own order", target: ",a,b\nb,0.1,2\na,1,0.1", want: [2]Matrix{ab}},
		{name: "subscripts", target: "x.2.,x.1.\n" + unnamed, draws: "x[1] x[2]", want: [2]Matrix{ab}},
		{name: "subset for the draws", target: abc, proposal: abc, draws: "b a", want: [2]Matrix{ba, ba}},
		{name: "larger proposal", target: "b,a\n" + unnamed, proposal: abc, want: [2]Matrix{ba, ba}},
		{name: "larger target", target: abc, proposal: "b,a\n" + unnamed, want: [2]Matrix{ab, ab}},
		{name: "draws with other names", target: "a,b\n1,0.1\n0.1,2", proposal: "b,a\n" + unnamed, draws: "u v", want: [2]Matrix{ab, ab}},
		{name: "no names", target: unnamed, proposal: "a,b\n1,0.1\n0.1,2", draws: "a b", want: [2]Matrix{ba, ab}},
		{name: "numbered otherwise", target: "V1,V2\n" + unnamed, draws: "V2 V3", want: [2]Matrix{ba}},
		{name: "a name is missing", target: abc, draws: "a b z", err: `has no variable "z", which is in the draws`},
		{name: "the matrices differ", target: "a,z\n" + unnamed, proposal: abc, err: `has no variable "z", which is in --cov`},
	} {
		paths := [2]string{}
		for i, text := range []string{c.target, c.proposal} {
			if text != "" {
				paths[i] = writeFile(t, t.TempDir(), "matrix", text)
			}
		}
		matrices, err := ReadCovariances(paths[0], paths[1])
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		var got [2]Matrix
		got[0], got[1], err = matrices.For(strings.Fields(c.draws))
		if !reflect.DeepEqual(got, c.want) || (err != nil) != (c.err != "") || !strings.Contains(fmt.Sprint(err), c.err) {
			t.Errorf("%s: got %v, %v", c.name, got, err)
		}
	}
}

func FuzzMatrixIsSymmetricOrRefused(f *testing.F) {
	for _, seed := range []string{"1,0.5\n0.5,1", ",0,1\n0,2,1\n1,1,2", "\"a\" \"b\"\n\"a\" 1 0,5\n\"b\" 0,5 1", npy(">f4", true, "1, 1", 2)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, _ := matrixOf(text)
		for i := range m {
			for j, x := range m[i] {
				if len(m[i]) != len(m) || x != m[j][i] || x-x != 0 {
					t.Fatalf("got %v", m)
				}
			}
		}
	})
}
