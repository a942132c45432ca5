package main

import "github.com/rwmsim/rwmsim/compare"

// An exitCode is an outcome that the command has already explained.
type exitCode int

const (
	exitFailed       exitCode = 1
	exitBadInput     exitCode = 2
	exitInconclusive exitCode = 3
	exitInterrupted  exitCode = 130
)

func (exitCode) Error() string { return "the command did not pass" }

// exitOnFailure ends a command that may be inconclusive.
func exitOnFailure(verdict compare.Verdict) error {
	if verdict == compare.Fail {
		return exitFailed
	}
	return nil
}

// exitUnlessPass ends a command for which only a pass will do.
func exitUnlessPass(verdict compare.Verdict) error {
	if verdict == compare.Inconclusive {
		return exitInconclusive
	}
	return exitOnFailure(verdict)
}
