//go:build !unix

package program

import "os/exec"

// killWithChildren has nothing to add on Windows, which sends Ctrl-C to every process of the console.
func killWithChildren(*exec.Cmd) {}
