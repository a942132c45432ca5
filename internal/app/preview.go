package app

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/targets"
)

// A Preview says what a run would do.
type Preview struct {
	Cells   []targets.Cell
	Stored  []bool // whether each cell is finished already
	Script  string // that would be submitted to Slurm, if any
	Summary string // of the work and the time that it would take
}

// Preview is a dry run. It writes no file.
func (r Run) Preview(ctx context.Context) (Preview, error) {
	folder, s, err := r.open(ctx, true)
	if err != nil {
		return Preview{}, err
	}
	p, pending := Preview{Cells: study.Plain(s.Cells)}, folder.Pending(s.Cells)
	for i := range s.Cells {
		p.Stored = append(p.Stored, folder.Pending(s.Cells[i:i+1]) == nil)
	}
	seconds, err := study.Forecast(ctx, pending, s.Settings.Apply(r.Options))
	if err != nil {
		return p, err
	}
	workers := cmp.Or(r.Options.Workers, runtime.GOMAXPROCS(0))
	cores, how := min(workers, runtime.NumCPU()), "with "+show.Plural(workers, "worker")
	switch {
	case r.Slurm.Tasks > 0:
		cores, how = r.Slurm.Tasks, "for each of "+show.Plural(r.Slurm.Tasks, "one-core task")
		p.Script, err = r.script(s, folder)
	case r.Shard.Count > 0:
		cores, how = cores*r.Shard.Count, "for each shard "+how
	}
	p.Summary = fmt.Sprintf("%s, %s to simulate: about %s on one core of this machine, or %s %s. Scales that share their draws take less.",
		show.Plural(len(s.Cells), "cell"), show.Thousands(len(pending)), show.Duration(seconds), show.Duration(seconds/float64(cores)), how)
	r.noteLongBlocks(s.Settings, pending)
	return p, err
}
