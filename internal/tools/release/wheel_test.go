package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
)

// CI installs the wheel for Linux. This looks inside one that it cannot install.
func TestAWheelCarriesTheProgramAndWhatPyprojectSays(t *testing.T) {
	t.Chdir("../../..")
	packed, err := wheel(build{version: "v1.2.3-rc1", system: "windows", arch: "arm64", program: file{"simulate.exe", 0o755, []byte("MZ")}})
	if err != nil || packed.name != "rwmsim-1.2.3.dev0-py3-none-win_arm64.whl" {
		t.Fatalf("got %s and error %v", packed.name, err)
	}
	contents, err := zip.NewReader(bytes.NewReader(packed.data), int64(len(packed.data)))
	if err != nil {
		t.Fatal(err)
	}
	const info = "rwmsim-1.2.3.dev0.dist-info/"
	for name, want := range map[string]string{
		"rwmsim/bin/simulate.exe": "MZ",
		"rwmsim/__init__.py":      "def tune(",
		info + "METADATA":         "Requires-Python: >=3.9\nRequires-Dist: numpy\n",
		info + "entry_points.txt": "simulate = rwmsim._program:main\n",
		info + "RECORD":           "rwmsim/py.typed,sha256=47DEQpj8HBSa-_TImW-5JCeuQeRkm5NMpJWZG3hSuFU,0\n", // the hash of no bytes
	} {
		if text, err := fs.ReadFile(contents, name); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q; error %v", name, want, err)
		}
	}
}
