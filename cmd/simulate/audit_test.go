package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

type auditedCell struct {
	Verdict, Cause, Reason string
	Coordinates            []struct {
		RHat float64
		ESS  float64 `json:"ess_bulk"`
	}
}

func auditFile(t *testing.T, path, scale string) auditedCell {
	t.Helper()
	var stdout, stderr bytes.Buffer
	_ = simulate(t.Context(), []string{"audit", path, "--target", "gaussian", "--scale", scale, "--format", "json"}, nil, &stdout, &stderr)
	var result struct{ Cells []auditedCell }
	if err := json.Unmarshal(stdout.Bytes(), &result); err != nil {
		t.Fatalf("%s: %v\n%s", path, err, &stderr)
	}
	return result.Cells[0]
}

// auditPeers runs a script in dir, and audits the chains that it writes. Each file's name starts
// with "pass" or with the cause of its failure.
func auditPeers(t *testing.T, dir, program, script string, least int) {
	script, err := filepath.Abs(filepath.Join("testdata", "peers", script))
	if err != nil {
		t.Fatal(err)
	}
	peer := exec.Command(program, script)
	peer.Dir = dir
	if out, err := peer.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	paths, err := filepath.Glob(filepath.Join(dir, "*-*"))
	if err != nil || len(paths) < least {
		t.Fatalf("found %d files, %v", len(paths), err)
	}
	for _, path := range paths {
		name, got := filepath.Base(path), auditFile(t, path, "1.1")
		t.Log(name, got.Verdict, got.Cause)
		if !strings.HasPrefix(name, "pass") {
			if got.Verdict != "fail" || !strings.HasPrefix(name, got.Cause) {
				t.Errorf("%s: %s: %s", name, got.Verdict, got.Reason)
			}
			continue
		}
		if got.Verdict != "pass" {
			t.Errorf("%s: %s: %s", name, got.Verdict, got.Reason)
		}
		for _, scale := range []string{"1.1*0.9", "1.1*1.1"} {
			if got := auditFile(t, path, scale); got.Verdict != "fail" {
				t.Errorf("%s at scale %s: %s", name, scale, got.Verdict)
			}
		}
	}
}

func TestAuditJudgesEmceesChains(t *testing.T) {
	testenv.Long(t)
	auditPeers(t, t.TempDir(), testenv.NeedPython(t, "emcee", "numpy", "pandas"), "chains.py", 10)
}

func TestAuditJudgesRsChainsAndPosteriorReadsOurs(t *testing.T) {
	testenv.Long(t)
	rscript, dir := testenv.NeedR(t, "mcmc", "MCMCpack", "posterior"), t.TempDir()
	var draws bytes.Buffer
	_ = simulate(t.Context(), strings.Fields("sample --target gaussian --dim 3 --scale 1 --steps 5001"), nil, &draws, io.Discard)
	sample := filepath.Join(dir, "sample.csv")
	if err := os.WriteFile(sample, draws.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	auditPeers(t, dir, rscript, "chains.R", 15)

	figures, err := os.ReadFile(filepath.Join(dir, "posterior.txt"))
	if err != nil {
		t.Fatal(err)
	}
	in := bytes.NewReader(figures)
	for _, got := range auditFile(t, sample, "1").Coordinates {
		var rHat, ess float64
		if _, err := fmt.Fscan(in, &rHat, &ess); err != nil || !(math.Abs(got.RHat/rHat-1) < 1e-6 && math.Abs(got.ESS/ess-1) < 1e-6) {
			t.Errorf("got %+v; posterior has %v and %v (%v)", got, rHat, ess, err)
		}
	}
}

// onUse is a stream that calls a function when it is read or written.
type onUse func()

func (f onUse) Read([]byte) (int, error)    { f(); return 0, io.EOF }
func (f onUse) Write(p []byte) (int, error) { f(); return len(p), nil }

func TestInterruptEndsAnAuditThatWaitsForInput(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	blocked := onUse(func() { interrupt(); <-t.Context().Done() })
	if code := simulate(ctx, strings.Fields("audit - --target gaussian --scale 1"), blocked, io.Discard, io.Discard); code != exitInterrupted {
		t.Errorf("exit code %d", code)
	}
}

func TestInterruptedSampleEndsOnAWholeRow(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var draws bytes.Buffer
	code := simulate(ctx, strings.Fields("sample --target gaussian --dim 3 --scale 1 --steps 1e9"), nil,
		io.MultiWriter(&draws, onUse(interrupt)), io.Discard)
	if code != exitInterrupted || !bytes.HasSuffix(draws.Bytes(), []byte("\n")) {
		t.Errorf("exit code %d, after %d bytes", code, draws.Len())
	}
}
