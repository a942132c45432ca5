package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/render"
)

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

// printResult writes a result to standard output, and then its notes to standard error.
func printResult(cmd *cobra.Command, format render.Format, result render.Printable, notes ...string) error {
	err := render.Write(cmd.OutOrStdout(), format, result)
	for _, text := range notes {
		note(cmd, "%s", text)
	}
	return err
}

// printComparison ends run, merge and report alike.
func printComparison(cmd *cobra.Command, format render.Format, c app.Comparison) error {
	return cmp.Or(printResult(cmd, format, render.NewComparison(c), c.Notes...), exitOnFailure(c.Verdict))
}
