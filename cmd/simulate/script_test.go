package main

import (
	"errors"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rwmsim/rwmsim/internal/render"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"simulate": main})
}

// TestScripts runs testdata/*.txtar, which have two commands of ours:
//
//	exits CODE PROGRAM ARG...   runs a program and checks its exit code
//	fits                        checks that the last standard output fits a terminal
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Cmds: map[string]func(ts *testscript.TestScript, negated bool, args []string){
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				code, err := 0, ts.Exec(args[1], args[2:]...)
				if exit, ok := errors.AsType[*exec.ExitError](err); ok {
					code, err = exit.ExitCode(), nil
				}
				ts.Check(err)
				if strconv.Itoa(code) != args[0] {
					ts.Fatalf("exit code %d, want %s", code, args[0])
				}
			},
			"fits": func(ts *testscript.TestScript, _ bool, _ []string) {
				for line := range strings.SplitSeq(ts.ReadFile("stdout"), "\n") {
					if utf8.RuneCountInString(line) > render.Width {
						ts.Fatalf("this line is too wide: %s", line)
					}
				}
			},
		},
	})
}
