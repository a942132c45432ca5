//go:build !unix

package main

import "time"

var started = time.Now()

// processorTime is the time of day here, so the machine should be idle.
func processorTime() time.Duration { return time.Since(started) }
