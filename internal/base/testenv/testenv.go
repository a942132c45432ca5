// Package testenv decides which tests can and should run on this machine.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Long skips a long statistical run unless RWMSIM_LONG is set.
func Long(tb testing.TB) {
	tb.Helper()
	if os.Getenv("RWMSIM_LONG") == "" {
		tb.Skip("a long run: set RWMSIM_LONG=1")
	}
}

// Need returns the path of an outside program, or calls [Missing].
func Need(tb testing.TB, program string) string {
	tb.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(tb, program)
	}
	return path
}

// Missing skips a test for want of an outside tool. Where RWMSIM_REQUIRE_TOOLS is set, as it is
// in CI, the test fails instead, so that it cannot be skipped unseen.
func Missing(tb testing.TB, tool string) {
	tb.Helper()
	if os.Getenv("RWMSIM_REQUIRE_TOOLS") != "" {
		tb.Fatalf("%s is required and was not found", tool)
	}
	tb.Skipf("needs %s", tool)
}

// Effort scales a statistical test: quick under -short, long where RWMSIM_LONG is set, else usual.
// The test's tolerance must follow from the effort.
func Effort(quick, usual, long int) int {
	switch {
	case os.Getenv("RWMSIM_LONG") != "":
		return long
	case testing.Short():
		return quick
	}
	return usual
}
