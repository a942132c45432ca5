package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// newProgress returns a function that draws a bar with the time left, or nil where w is not a
// terminal, and a function that clears the bar.
func newProgress(w io.Writer, task string) (report func(fraction float64), clearBar func()) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	const parts = 10_000
	bar := progressbar.NewOptions(parts,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(task),
		progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)
	shown := 0
	// A bar that cannot be drawn is no reason to stop.
	report = func(fraction float64) {
		if done := int(fraction * parts); done > shown {
			shown, _ = done, bar.Set(done)
		}
	}
	return report, func() { _ = bar.Clear() }
}
