package store

import (
	"context"
	"os"
	"path/filepath"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Resumable does work that is not a study, keeping its chains in a folder until it succeeds. The
// work must simulate through the journal, and do the same each time.
func Resumable(ctx context.Context, dir string, note func(string), work func(context.Context, experiment.Journal) error) error {
	j := resumeJournal{newWorkLog(dir, note)}
	if err := j.read(dir); err != nil {
		return err
	}
	for _, parts := range j.parts {
		if len(ofStream(parts, sampler.StreamVersion)) > 0 { // those of an earlier stream cannot be used
			note("resuming with the work that was saved in " + dir)
			break
		}
	}
	if err := j.begin(study.Settings{}); err != nil {
		return err
	}
	if err := j.saving(ctx, func(ctx context.Context) error { return work(ctx, j) }); err != nil {
		return err
	}
	j.discard()
	return nil
}

// discard removes the logs, and their folders unless someone has put other files there.
func (l *workLog) discard() {
	for _, subfolder := range []string{resultsDir, partsDir} {
		paths, _ := logs(l.dir, subfolder)
		for _, path := range append(paths, filepath.Join(l.dir, subfolder), l.dir) {
			_ = os.Remove(path)
		}
	}
}

// resumeJournal is the journal of [Resumable]. It needs no settings, since a part's plan covers them.
type resumeJournal struct{ *workLog }

func (s resumeJournal) Parts(cell targets.Cell) []experiment.Part { return s.recall(s.key(cell)) }
func (s resumeJournal) Add(cell targets.Cell, p experiment.Part)  { s.add(s.key(cell), p) }
func (resumeJournal) Assigned(targets.Cell, int) bool             { return true }
func (resumeJournal) Finish(experiment.Result)                    {}
func (resumeJournal) key(cell targets.Cell) string                { return study.Settings{}.Key(cell) }
