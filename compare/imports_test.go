package compare_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// The comparison means something only while simulation and theory know nothing of each other.
func TestSimulationAndTheoryNeverImportEachOther(t *testing.T) {
	const module = "github.com/rwmsim/rwmsim/"
	heavy := []string{"spf13", "gonum.org/v1/plot", "progressbar", "go-yaml", module + "internal/render"}
	for pkg, forbidden := range map[string][]string{
		"targets":        {module + "sampler", module + "compare"},
		"sampler":        {module + "compare", module + "experiment"},
		"experiment":     {module + "compare"},
		"compare/theory": {module + "sampler", module + "experiment", module + "internal/kernel"},
		"compare":        nil,
	} {
		imports, err := exec.Command(testenv.Need(t, "go"), "list", "-deps", module+pkg).Output()
		if err != nil || !strings.Contains(string(imports), module+"targets") {
			t.Fatalf("listing the imports of %s gave %q and error %v", pkg, imports, err)
		}
		for _, name := range append(forbidden, heavy...) {
			if strings.Contains(string(imports), name) {
				t.Errorf("%s imports %s", pkg, name)
			}
		}
	}
}
