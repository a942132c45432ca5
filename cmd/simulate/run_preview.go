package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/output"
	"github.com/rwmsim/rwmsim/internal/store"
	"github.com/rwmsim/rwmsim/internal/study"
)

// preview is --dry-run. It writes no file.
func (f *runFlags) preview(cmd *cobra.Command, s study.Study, folder *store.Folder) error {
	pending := folder.Pending(s.Cells)
	seconds, err := study.Forecast(cmd.Context(), pending, s.Settings.Apply(f.options))
	if err != nil {
		return err
	}
	workers := cmp.Or(f.options.Workers, runtime.GOMAXPROCS(0))
	cores, means := min(workers, runtime.NumCPU()), "with "+output.Plural(workers, "worker")
	switch {
	case f.slurm.tasks > 0:
		cores, means = f.slurm.tasks, "for each of "+output.Plural(f.slurm.tasks, "one-core task")
		err = f.showScript(cmd, s, folder)
	case f.shard.Count > 0:
		cores, means = cores*f.shard.Count, "for each shard "+means
		fallthrough
	default:
		stored := func(i int) bool { return folder.Pending(s.Cells[i:i+1]) == nil }
		err = output.Write(cmd.OutOrStdout(), f.format, output.NewListing(study.Plain(s.Cells), stored))
	}
	output.Wrap(cmd.ErrOrStderr(), "", fmt.Sprintf("%s, %s to simulate: about %s on one core of this machine, or %s %s.",
		output.Plural(len(s.Cells), "cell"), output.Thousands(len(pending)),
		output.Duration(seconds), output.Duration(seconds/float64(cores)), means))
	noteLongBlocks(cmd, s.Settings, pending)
	return err
}
