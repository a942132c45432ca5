package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study"
)

// note tells the user something beside the results.
func note(cmd *cobra.Command, format string, args ...any) {
	render.Wrap(cmd.ErrOrStderr(), "note: ", fmt.Sprintf(format, args...))
}

// noter is note for a package that knows nothing of commands.
func noter(cmd *cobra.Command) func(text string) {
	return func(text string) { note(cmd, "%s", text) }
}

// noteMissedPrecision names both causes, since a result does not say which it was.
func noteMissedPrecision(cmd *cobra.Command, what string, precision float64) {
	note(cmd, "%s did not reach the precision %g: the pilot misjudged the effort, or it met its cap; "+
		"give --chains, which has no cap", what, precision)
}

// noteInterruption says whether interrupted work was saved, which the bare "interrupted" would hide.
func noteInterruption(cmd *cobra.Command, err error) {
	switch {
	case errors.Is(err, context.Canceled):
		note(cmd, "the work so far is saved, and the same command resumes it")
	case cmd.Context().Err() != nil:
		note(cmd, "%v", err)
	}
}

func noteLongBlocks(cmd *cobra.Command, settings study.Settings, cells []study.Cell) {
	if long := settings.LongBlocks(cells); long > 0 {
		note(cmd, "in %s, 8 chains take about a minute or more, and a chain is saved only when it ends, so a crash or a "+
			"time limit can cost that long; more chains of fewer --steps avoid this", show.Plural(long, "cell"))
	}
}
