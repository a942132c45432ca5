package studyfile

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/rwmsim/rwmsim/internal/study/grid"
)

var runKeys = []Key{{Flag: "seed"}, {Flag: "chains"}, {Flag: "precision"}, {Flag: "ear"}, {Flag: "sbatch", Repeat: true}, {Flag: "out", Path: true}}

const clean = `# A comment
targets: [gaussian, "power:a=0,c=1.5"]
dims: [2, 10]
scales: 1:10:25
seed: 010
`

func read(t *testing.T, text string) (*File, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("s.yaml", []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Read("s.yaml", runKeys)
}

func TestAFileGivesTheSameStudyHoweverItWasSaved(t *testing.T) {
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	wide := func(order unicode.Endianness) string {
		text, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(windows)
		return text
	}
	want := grid.Grid{Targets: []string{"gaussian", "power:a=0,c=1.5"}, Dims: []string{"2", "10"}, Scales: []string{"1:10:25"}}
	for name, text := range map[string]string{
		"clean": clean, "CRLF": windows, "CR": strings.ReplaceAll(clean, "\n", "\r"), "marked": "\ufeff" + windows,
		"UTF-16LE": wide(unicode.LittleEndian), "UTF-16BE": wide(unicode.BigEndian), "DOS": windows + "\x1a",
		"code page": strings.Replace(clean, "comment", "caf\xe9", 1), "pasted": strings.ReplaceAll(clean, " ", "\u00a0"),
		"fenced":       clean + "---\n",
		"flags' names": strings.NewReplacer("targets", "target", "dims", "dim", "scales", "scale").Replace(clean),
	} {
		f, err := read(t, text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := f.Grids[0].Fill(grid.Grid{}); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(f.Run["seed"], Setting{"seed", 5, []string{"010"}}) {
			t.Errorf("%s: read %v and %v", name, got, f.Run)
		}
	}
}

func TestGridsInheritFromTheTopAndFindMatricesBesideTheFile(t *testing.T) {
	f, err := parse(filepath.Join("in", "s.yaml"), "grids:\n- dims: &d [2]\n- {cov: m.csv, scales: *d}\ntargets: ball\naxes: [1, 2]\n", nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []grid.Grid{
		{Targets: []string{"ball"}, Dims: []string{"2"}, Axes: "1,2"},
		{Targets: []string{"ball"}, Scales: []string{"2"}, Cov: filepath.Join("in", "m.csv")},
	} {
		if got := f.Grids[i].Fill(grid.Grid{}); !reflect.DeepEqual(got, want) {
			t.Errorf("grid %d is %+v, want %+v", i+1, got, want)
		}
	}
}

func TestAGridOverridesWhatItMerges(t *testing.T) {
	f, err := read(t, `%YAML 1.2
---
base: &base {targets: ball, dims: 2, axes: 1/i}
grids:
- &first {<<: *base, dim: 3}
- {<<: *base, state: radius}
- {cov: m.csv, <<: [*first, {dims: 4, scales: 1}]}
`)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []grid.Grid{
		{Targets: []string{"ball"}, Dims: []string{"3"}, Axes: "1/i"},
		{Targets: []string{"ball"}, Dims: []string{"2"}, Axes: "1/i", State: "radius"},
		{Targets: []string{"ball"}, Dims: []string{"3"}, Scales: []string{"1"}, Cov: "m.csv"},
	} {
		if got := f.Grids[i].Fill(grid.Grid{}); !reflect.DeepEqual(got, want) {
			t.Errorf("grid %d is %+v, want %+v", i+1, got, want)
		}
	}
}

func TestValuesReachTheirFlagsAsIfTypedInAShell(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	f, err := read(t, "sbatch: [partition=short, time=2:00:00]\nout: ~/res\near: |\n  2 /\n    (scale + 2)\n")
	if err != nil {
		t.Fatal(err)
	}
	for flag, want := range map[string][]string{
		"sbatch": {"partition=short", "time=2:00:00"}, "out": {filepath.Join(home, "res")}, "ear": {"2 / (scale + 2)"},
	} {
		if got := f.Run[flag].Values; !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %q, want %q", flag, got, want)
		}
	}
}

var mistakes = map[string]string{
	"dims: 2\nchain: 5":            `line 2: unknown key "chain"; did you mean "chains"?`,
	"grids:\n- targt: ball":        `line 2: unknown key "targt"; did you mean "targets"?`,
	"dims: 2\ndim: 3":              "line 2: dim is given on line 1 too",
	"dims: 2\n---\n---\ndims: 3":   "line 3: a second YAML document",
	"scales: [min(1,d)]":           "a comma has cut a value in two",
	"unused: &a {dims: 2}":         `unknown key "unused"`,
	"grids:\n- &a {<<: *a}":        "merged into itself",
	"a: &a {dimz: 2}\n<<: *a":      `line 1: unknown key "dimz"`,
	"dims: 2\n\ndims: 3":           "line 3: dims is given on line 1 too",
	"grids:\n- dims: 2\n  seed: 1": "line 3: seed holds for the whole study",
	"grids: {dims: 2}":             "grids takes a list",
	"grids: &g [*g]":               "keys with values are expected",
	"seed:":                        "line 1: seed has no value",
	"dims: []":                     "dims has no value",
	"dims:2":                       "a space after the colon",
	"targets: [power:a=0,c=1.5]":   "a comma has cut a value in two",
	"targets:\n- mixture: p=0.2":   "line 2: targets takes a value or a plain list",
	"dims: 2\n---\ndims: 3":        "a second YAML document",
	"grids:\n\t- dims: 2":          "line 2: found character that cannot start any token; indent with spaces",
	`cov: "C:\data\m.csv"`:         "single quotes",
	"cov: caf\xe9.csv":             "save the file as UTF-8",
	"d\x00i\x00":                   "is not text",
	"```yaml\ndims: 2\n```":        "Markdown fence",
	"# nothing":                    "is empty",
}

func TestAMistakeIsNamedWithItsLine(t *testing.T) {
	for text, want := range mistakes {
		if _, err := read(t, text); err == nil || !strings.HasPrefix(err.Error(), "s.yaml") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
	if _, err := read(t, strings.Repeat("#", maxBytes+1)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("a huge file gave %v", err)
	}
}

func FuzzAFileGivesGridsOrAnErrorThatNamesIt(f *testing.F) {
	f.Add(clean)
	for text := range mistakes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse("s.yaml", text, runKeys)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "s.yaml") {
				t.Error(err)
			}
			return
		}
		for _, settings := range file.Grids {
			if g := settings.Fill(grid.Grid{}); len(g.Dims) != len(settings["dim"].Values) {
				t.Errorf("%v gave %v", settings, g)
			}
		}
	})
}
