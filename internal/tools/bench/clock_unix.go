//go:build unix

package main

import (
	"syscall"
	"time"
)

// processorTime is what this process has used so far. Unlike the time of day, it ignores other programs.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
