package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/render"
)

// reporter sends notes and progress to standard error.
func reporter(cmd *cobra.Command) app.Reporter {
	return app.Reporter{
		Note:     func(text string) { note(cmd, "%s", text) },
		Progress: func(task string) (func(float64), func()) { return startProgress(cmd, task) },
	}
}

// note tells the user something beside the results.
func note(cmd *cobra.Command, format string, args ...any) {
	if isTerminal(cmd.ErrOrStderr()) {
		fmt.Fprint(cmd.ErrOrStderr(), eraseLine)
	}
	render.Wrap(cmd.ErrOrStderr(), "note: ", fmt.Sprintf(format, args...))
}

// eraseLine clears any progress that is shown.
const eraseLine = "\r\x1b[K"

// startProgress shows that a task is under way, if standard error is a terminal and the task is not
// over at once. It is a spinner until a fraction is reported, and then a bar with the time left.
// The Python and R packages are sent events instead, from which they show it in their own way.
func startProgress(cmd *cobra.Command, task string) (report func(fraction float64), stop func()) {
	show := drawProgress
	if format := cmd.Flags().Lookup("format"); format != nil && format.Value.String() == string(render.Package) {
		show = sendProgress
	} else if !isTerminal(cmd.ErrOrStderr()) {
		return func(float64) {}, func() {}
	}
	var (
		done    atomic.Int64
		drawing sync.WaitGroup
	)
	stopped := make(chan struct{})
	drawing.Go(func() { show(cmd.ErrOrStderr(), task, &done, stopped) })
	return func(fraction float64) { done.Store(int64(fraction * progressParts)) }, sync.OnceFunc(func() {
		close(stopped)
		drawing.Wait()
	})
}

const (
	progressParts    = 10_000
	progressInterval = 200 * time.Millisecond
)

// sendProgress writes the events that bindings/README.md describes.
func sendProgress(w io.Writer, task string, done *atomic.Int64, stopped <-chan struct{}) {
	type progressEvent struct {
		Event string  `json:"event"`
		Task  string  `json:"task"`
		Done  float64 `json:"done"`
	}
	for ticks := time.Tick(progressInterval); ; {
		select {
		case <-stopped:
			return
		case <-ticks:
			_ = json.NewEncoder(w).Encode(progressEvent{"progress", task, float64(done.Load()) / progressParts})
		}
	}
}

// drawProgress ignores errors, since a bar that cannot be drawn is no reason to stop.
func drawProgress(w io.Writer, task string, done *atomic.Int64, stopped <-chan struct{}) {
	newBar := func(parts int) *progressbar.ProgressBar {
		return progressbar.NewOptions(parts, progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(task),
			progressbar.OptionSetWidth(30), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	spinner, bar, drawn := newBar(-1), newBar(progressParts+1), false // a full bar would stop drawing
	for ticks := time.Tick(progressInterval); ; drawn = true {
		select {
		case <-stopped:
			if drawn {
				fmt.Fprint(w, eraseLine)
			}
			return
		case <-ticks:
		}
		if parts := done.Load(); parts > 0 {
			_ = bar.Set64(parts)
		} else {
			_ = spinner.Add(1)
		}
	}
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
