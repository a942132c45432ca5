//go:build unix

package program

import (
	"os/exec"
	"syscall"
)

// killWithChildren gives the program a process group, so that killing a wrapper such as go run or a
// shell script also ends what it started.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
