package main

import (
	"bytes"
	"errors"
	"flag"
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
// what it prints. A comment may give its exit code, or keep it for the long run. If it draws a file
// that its page shows from docs/pictures, that picture must be what it draws.
var (
	transcript = regexp.MustCompile(`(?m)^    \$ ((?:.*\\\n)*.*)\n((?:\n?    [^$\n].*\n)*)`)
	exitsWith  = regexp.MustCompile(`# exits (\d+)`)
	plotted    = regexp.MustCompile(`--plot (\S+\.svg)`)
	picture    = regexp.MustCompile(`\]\(pictures/([^)]+)\)`)
	lineStart  = regexp.MustCompile(`(?m)^(.)`)
)

var update = flag.Bool("update", false, "rewrite the manual's pictures, and each output that it shows whole")

func TestTheManualsCommandsPrintAndDrawWhatItShows(t *testing.T) {
	if testing.Short() {
		t.Skip("runs every example at its full effort")
	}
	// Other processors may round a pilot's sums differently, and so run other chains.
	sameChains := runtime.GOARCH == "amd64"
	eachPage(t, func(t *testing.T, path, text, dir string) {
		if err := os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("../../docs")); err != nil {
			t.Fatal(err)
		}
		for _, match := range picture.FindAllStringSubmatch(text, -1) {
			if !strings.Contains(text, "--plot "+match[1]) {
				t.Errorf("no command on the page draws %s", match[1])
			}
		}
		for _, match := range transcript.FindAllStringSubmatch(text, -1) {
			command, shown := match[1], match[2]
			if strings.Contains(command, "# slow") && os.Getenv("RWMSIM_LONG") == "" {
				continue
			}
			switch printed := runTranscript(t, dir, command); {
			case shows(strings.Fields(shown), strings.Fields(printed)):
			case *update && !strings.Contains(shown, "..."):
				text = strings.Replace(text, match[0], "    $ "+command+"\n"+lineStart.ReplaceAllString(printed, "    $1"), 1)
				rewriteManual(t, path, text)
			case sameChains:
				t.Errorf("%s\nprints:\n%s", command, printed)
			}
			if drawn := plotted.FindStringSubmatch(command); drawn != nil && sameChains && strings.Contains(text, "(pictures/"+drawn[1]) {
				checkPicture(t, dir, drawn[1])
			}
		}
	})
}

// runTranscript checks a command's exit code, and returns what it prints.
func runTranscript(t *testing.T, dir, command string) string {
	wantCode := "0"
	if code := exitsWith.FindStringSubmatch(command); code != nil {
		wantCode = code[1]
	}
	// TestMain has put this test binary on the PATH as simulate.
	cmd := exec.CommandContext(t.Context(), testenv.Need(t, "sh"), "-c", strings.Replace(command, "go run ./cmd/simulate", "simulate", 1))
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, _ := cmd.Output()
	if code := fmt.Sprint(cmd.ProcessState.ExitCode()); code != wantCode {
		t.Fatalf("%s\nexits %s, not %s:\n%s%s", command, code, wantCode, stdout, &stderr)
	}
	return string(stdout)
}

func checkPicture(t *testing.T, dir, name string) {
	drawn, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join("../../docs/pictures", name)
	if *update {
		rewriteManual(t, path, string(drawn))
	} else if shown, _ := os.ReadFile(path); !bytes.Equal(shown, drawn) {
		t.Errorf("%s is not what its command draws; run this test with -update", path)
	}
}

func rewriteManual(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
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
