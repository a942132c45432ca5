package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/rwmsim/rwmsim/experiment"
)

// showProgress makes the options draw a bar with the time left, if standard error is a terminal.
func showProgress(cmd *cobra.Command, task string, o *experiment.Options) (clearBar func()) {
	if !isTerminal(cmd.ErrOrStderr()) {
		return func() {}
	}
	const parts = 10_000
	bar := progressbar.NewOptions(parts,
		progressbar.OptionSetWriter(cmd.ErrOrStderr()),
		progressbar.OptionSetDescription(task),
		progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)
	shown := 0
	// A bar that cannot be drawn is no reason to stop.
	o.Progress = func(fraction float64) {
		if done := int(fraction * parts); done > shown {
			shown, _ = done, bar.Set(done)
		}
	}
	return func() { _ = bar.Clear() }
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
