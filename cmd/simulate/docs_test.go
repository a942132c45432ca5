package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// eachPage tests the README and every page of the manual, each in an empty folder.
func eachPage(t *testing.T, test func(t *testing.T, path, text, dir string)) {
	paths, _ := filepath.Glob("../../docs/*.md")
	for _, path := range append(paths, "../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			t.Parallel()
			test(t, path, string(text), t.TempDir())
		})
	}
}

// A transcript is an indented line that starts with "$ ", and the indented lines after it, if any, are
// what it prints. A comment may give its exit code, or keep it for the long run.
var (
	transcript = regexp.MustCompile(`(?m)^    \$ ((?:.*\\\n)*.*)\n((?:\n?    [^$\n].*\n)*)`)
	exitsWith  = regexp.MustCompile(`# exits (\d+)`)
)

func TestTheManualsCommandsPrintWhatItShows(t *testing.T) {
	if testing.Short() {
		t.Skip("runs every example at its full effort")
	}
	sh := testenv.Need(t, "sh")
	eachPage(t, func(t *testing.T, _, text, dir string) {
		if err := os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("../../docs")); err != nil {
			t.Fatal(err)
		}
		for _, match := range transcript.FindAllStringSubmatch(text, -1) {
			command, shown, wantCode := match[1], strings.Fields(match[2]), "0"
			if strings.Contains(command, "# slow") && os.Getenv("RWMSIM_LONG") == "" {
				continue
			}
			if code := exitsWith.FindStringSubmatch(command); code != nil {
				wantCode = code[1]
			}
			// TestMain has put this test binary on the PATH as simulate.
			cmd := exec.CommandContext(t.Context(), sh, "-c", strings.Replace(command, "go run ./cmd/simulate", "simulate", 1))
			var stderr bytes.Buffer
			cmd.Dir, cmd.Stderr = dir, &stderr
			stdout, _ := cmd.Output()
			if code := fmt.Sprint(cmd.ProcessState.ExitCode()); code != wantCode {
				t.Fatalf("%s\nexits %s, not %s:\n%s%s", command, code, wantCode, stdout, &stderr)
			}
			// Other processors may round a pilot's sums differently, and so run other chains.
			if runtime.GOARCH == "amd64" && !shows(shown, strings.Fields(string(stdout))) {
				t.Errorf("%s\nprints:\n%s", command, stdout)
			}
		}
	})
}

// shows tells whether the words shown are those printed, where "..." stands for any number of them.
func shows(shown, printed []string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.Join(shown, " ")), `\.\.\.`, ".*")
	return len(shown) == 0 || regexp.MustCompile("^"+pattern+"$").MatchString(strings.Join(printed, " "))
}

func TestTheManualsGoCodeWorksInAnotherModule(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	goTool := testenv.Need(t, "go")
	root, _ := filepath.Abs("../..")
	eachPage(t, func(t *testing.T, _, text, dir string) {
		for _, match := range regexp.MustCompile("(?s)```go\n(package (\\w+)\n.*?)```").FindAllStringSubmatch(text, -1) {
			name, verb := "mine_test.go", "test"
			if match[2] == "main" {
				name, verb = "main.go", "run"
			}
			if err := errors.Join(
				os.WriteFile(filepath.Join(dir, name), []byte(match[1]), 0o666),
				os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example.com/mine\n"), 0o666),
			); err != nil {
				t.Fatal(err)
			}
			for _, args := range [][]string{{"work", "init", ".", root}, {verb, "."}} {
				cmd := exec.CommandContext(t.Context(), goTool, args...)
				cmd.Dir = dir
				if out, err := cmd.CombinedOutput(); err != nil || verb == "run" && args[0] == verb && !bytes.HasPrefix(out, []byte("pass")) {
					t.Fatalf("%v: %v\n%s", cmd, err, out)
				}
			}
		}
	})
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text, _ string) {
		for _, match := range regexp.MustCompile(`\]\(([^):#]+)(?:#([^)]+))?\)`).FindAllStringSubmatch(text, -1) {
			target := filepath.Join(filepath.Dir(path), match[1])
			if _, err := os.Stat(target); err != nil {
				t.Error(err)
			} else if page, _ := os.ReadFile(target); match[2] != "" &&
				!strings.Contains(strings.ReplaceAll(strings.ToLower(string(page)), " ", "-"), "#-"+match[2]+"\n") {
				t.Errorf("%s has no heading %s", target, match[2])
			}
		}
	})
}
