package datafile

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rwmsim/rwmsim/internal/base/shell"
	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func TestFilesFromPythonAreReadOrConvertedAsAdvised(t *testing.T) {
	testenv.Long(t)
	python := testenv.NeedPython(t, "emcee", "h5py", "netCDF4", "pandas", "xarray")
	t.Setenv("PATH", filepath.Dir(python)+string(os.PathListSeparator)+os.Getenv("PATH"))
	readPeersFiles(t, python, "writers.py", 18)
}

func TestFilesFromRAreReadOrConvertedAsAdvised(t *testing.T) {
	testenv.Long(t)
	readPeersFiles(t, testenv.NeedR(t, "coda", "mcmc", "posterior"), "writers.R", 13)
}

// readPeersFiles has a script save known chains in so many files, and reads each back. If the error
// gives a command to convert a file, it runs that command as it is printed.
func readPeersFiles(t *testing.T, program, script string, count int) {
	all, dir := metropolis(1, 3, 300, 4), t.TempDir()
	writeFile(t, dir, "chains.csv", csv("chain,draw,a,b,c,d", all, func(d draw) []any { return []any{d.chain, d.step, d.x} }))
	script, _ = filepath.Abs(filepath.Join("testdata", script))
	if err := os.Mkdir(filepath.Join(dir, "files"), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Join(dir, "files"))
	run := func(program string, args ...string) {
		if out, err := exec.Command(program, args...).CombinedOutput(); err != nil {
			t.Errorf("%s %q: %v\n%s", program, args, err, out)
		}
	}
	run(program, script)
	paths, _ := filepath.Glob("*")
	if len(paths) != count {
		t.Fatalf("the script wrote %q", paths)
	}
	for _, path := range paths {
		cs, err := Load(t.Context(), []string{path}, Options{})
		if err != nil {
			_, command, _ := strings.Cut(err.Error(), ", which this command writes:\n")
			converted := path + map[string]string{"writers.py": ".npz", "writers.R": ".csv"}[filepath.Base(script)]
			if strings.Contains(err.Error(), "give "+shell.Quote(converted)) {
				run(testenv.Need(t, "sh"), "-c", command)
				cs, err = Load(t.Context(), []string{converted}, Options{})
			}
		}
		want := all
		if strings.HasPrefix(path, "one-") {
			want = all[:1]
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		} else if !slices.EqualFunc(expand(cs), want, func(a, b [][]float64) bool {
			return slices.EqualFunc(a, b, func(x, y []float64) bool { return floats.EqualApprox(x, y, 1e-14) }) // R prints 15 digits
		}) {
			t.Errorf("%s: the chains differ; read as %v", path, cs.Files)
		}
	}
}
