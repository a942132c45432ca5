package compare_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

const module = "github.com/rwmsim/rwmsim/"

// listPackages returns a list from go list, "Imports" or "Deps", for each of the module's packages.
// Paths in the module are relative to it.
func listPackages(t *testing.T, list string) map[string][]string {
	listing, err := exec.Command(testenv.Need(t, "go"), "list", "-f", `{{.ImportPath}} {{join .`+list+` " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	all := map[string][]string{}
	for line := range strings.Lines(strings.ReplaceAll(string(listing), module, "")) {
		paths := strings.Fields(line)
		all[paths[0]] = paths[1:]
	}
	return all
}

// within reports whether a path is one of some trees of packages, or lies below one.
func within(path string, trees ...string) bool {
	return slices.ContainsFunc(trees, func(tree string) bool { return strings.HasPrefix(path+"/", tree+"/") })
}

func TestImportsFlowOneWay(t *testing.T) {
	all := listPackages(t, "Deps")
	for _, rule := range []struct {
		why                          string
		importers, except, forbidden []string
	}{
		{
			why:       "the comparison means something only while simulation knows nothing of theory",
			importers: []string{"targets", "sampler", "experiment"},
			forbidden: []string{"compare", "internal/numeric/quadform"},
		},
		{
			why:       "nor theory of simulation",
			importers: []string{"targets", "compare/theory"},
			forbidden: []string{"sampler", "experiment", "internal/kernel"},
		},
		{
			why:       "results flow up to rendering, and never back",
			importers: []string{"targets", "sampler", "experiment", "compare", "internal"},
			except:    []string{"internal/render", "internal/paper", "internal/tools"},
			forbidden: []string{"internal/render"},
		},
		{
			why:       "a program that uses the library should not need what only the command does",
			importers: []string{"targets", "sampler", "experiment", "compare"},
			forbidden: []string{"github.com/spf13", "gonum.org/v1/plot", "github.com/schollz/progressbar", "go.yaml.in/yaml"},
		},
	} {
		for _, tree := range rule.forbidden {
			// The command imports everything, so a name that it lacks is misspelt, and could never be found.
			if !slices.ContainsFunc(all["cmd/simulate"], func(path string) bool { return within(path, tree) }) {
				t.Errorf("%s matches no package", tree)
			}
		}
		for importer, paths := range all {
			i := slices.IndexFunc(paths, func(path string) bool { return within(path, rule.forbidden...) })
			if i >= 0 && within(importer, rule.importers...) && !within(importer, rule.except...) {
				t.Errorf("%s imports %s, but %s", importer, paths[i], rule.why)
			}
		}
	}
}

func TestTheManualDrawsTheImportGraphTruly(t *testing.T) {
	page, err := os.ReadFile("../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	var parts []string // from the top down
	drawn := map[string][]string{}
	for line := range strings.Lines(strings.NewReplacer("[", "", "]", "").Replace(string(page))) {
		if words := strings.Fields(line); len(words) > 1 && words[1] == "→" {
			parts, drawn[words[0]] = append(parts, words[0]), words[2:]
		}
	}
	// partOf returns the longest name of a part that holds a package, or "" for base and other modules.
	partOf := func(path string) (found string) {
		for _, part := range parts {
			if within(strings.TrimPrefix(path, "internal/"), part) && len(part) > len(found) {
				found = part
			}
		}
		return found
	}
	imports := map[string][]string{}
	for importer, paths := range listPackages(t, "Imports") {
		from := partOf(importer)
		if from == "" && !within(importer, "internal/base") {
			t.Errorf("%s is in no part", importer)
		}
		imports[from] = append(imports[from], paths...)
	}
	for i, from := range parts {
		want := slices.DeleteFunc(slices.Clone(parts), func(to string) bool {
			return to == from || !slices.ContainsFunc(imports[from], func(path string) bool { return partOf(path) == to })
		})
		if !slices.Equal(drawn[from], want) || len(want) > 0 && slices.Index(parts, want[0]) < i {
			t.Errorf("%s is drawn with %v, and imports %v, all of which should be below it", from, drawn[from], want)
		}
	}
}
