package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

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
