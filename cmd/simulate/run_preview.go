package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

// preview is --dry-run. It writes no file.
func (f *runFlags) preview(cmd *cobra.Command, s study.Study, folder *store.Folder) error {
	pending := folder.Pending(s.Cells)
	seconds, err := study.Forecast(cmd.Context(), pending, s.Settings.Apply(f.options))
	if err != nil {
		return err
	}
	workers := cmp.Or(f.options.Workers, runtime.GOMAXPROCS(0))
	cores, means := min(workers, runtime.NumCPU()), "with "+show.Plural(workers, "worker")
	switch {
	case f.slurm.tasks > 0:
		cores, means = f.slurm.tasks, "for each of "+show.Plural(f.slurm.tasks, "one-core task")
		err = f.showScript(cmd, s, folder)
	case f.shard.Count > 0:
		cores, means = cores*f.shard.Count, "for each shard "+means
		fallthrough
	default:
		stored := func(i int) bool { return folder.Pending(s.Cells[i:i+1]) == nil }
		err = render.Write(cmd.OutOrStdout(), f.format, render.NewListing(study.Plain(s.Cells), stored))
	}
	render.Wrap(cmd.ErrOrStderr(), "", fmt.Sprintf("%s, %s to simulate: about %s on one core of this machine, or %s %s.",
		show.Plural(len(s.Cells), "cell"), show.Thousands(len(pending)),
		show.Duration(seconds), show.Duration(seconds/float64(cores)), means))
	noteLongBlocks(cmd, s.Settings, pending)
	return err
}
