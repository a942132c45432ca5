package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

// checkGuidesExample runs a test that the guide shows. It must pass, and fail once the sampler is wrong.
func checkGuidesExample(t *testing.T, sampler, test string, command ...string) {
	guide, err := os.ReadFile("../../docs/samplers.md")
	if err != nil {
		t.Fatal(err)
	}
	for scale, passes := range map[string]bool{"1.4 *": true, "1.414 *": false} {
		dir, lines := t.TempDir(), 0
		for _, name := range []string{sampler, test} {
			text, err := os.ReadFile(filepath.Join("../../docs/examples", name))
			lines += bytes.Count(text, []byte("\n"))
			if err != nil || lines >= 20 || !bytes.Contains(guide, text) {
				t.Fatalf("the guide must show %s, and the pair must be under 20 lines (%v)", name, err)
			}
			if err := os.WriteFile(filepath.Join(dir, name), bytes.Replace(text, []byte("1.4 *"), []byte(scale), 1), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		cmd := exec.CommandContext(t.Context(), command[0], command[1:]...) // TestMain has put simulate on the PATH
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); (err == nil) != passes || !passes && !bytes.Contains(out, []byte("The scale is not the stated one")) {
			t.Errorf("with %s: %v\n%s", scale, err, out)
		}
	}
}

func TestAuditJudgesFromPytestAsTheGuideShows(t *testing.T) {
	testenv.Long(t)
	checkGuidesExample(t, "step.py", "test_step.py", testenv.NeedPython(t, "numpy", "pytest"), "-m", "pytest", "test_step.py")
}

func TestAuditJudgesFromTestthatAsTheGuideShows(t *testing.T) {
	testenv.Long(t)
	checkGuidesExample(t, "step.R", "test-step.R", testenv.NeedR(t, "testthat"), "-e", `testthat::test_file("test-step.R", stop_on_failure = TRUE)`)
}

func TestAuditJudgesNumPysSamplers(t *testing.T) {
	testenv.Long(t)
	python := testenv.NeedPython(t, "numpy")
	for _, c := range []struct {
		sampler, flags string
		want           exitCode
	}{
		{"rwm 0.75", "--scale 0.75", 0}, {"rwm 0.7425", "--scale 0.75", exitFailed},
		{"mala 0.7", "--any-sampler", 0}, {"ula 0.7", "--any-sampler", exitFailed},
	} {
		var out bytes.Buffer
		args := append(strings.Fields("audit --target gaussian --dim 10 "+c.flags), "--sampler", fmt.Sprintf("'%s' testdata/peers/steps.py %s", python, c.sampler))
		if code := simulate(t.Context(), args, nil, &out, &out); code != c.want {
			t.Errorf("%s exits %d:\n%s", c.sampler, code, &out)
		}
	}
}

func TestInterruptEndsAnAuditAndItsProgram(t *testing.T) {
	testenv.Need(t, "sh")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	args := append(strings.Fields("audit --target gaussian --dim 2 --scale 1 --points 1e4"), "--sampler", "sh -c 'echo started >&2; sleep 600'")
	if code := simulate(ctx, args, nil, io.Discard, onUse(interrupt)); code != exitInterrupted {
		t.Errorf("exit code %d", code)
	}
}
