package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Run simulates what the folder lacks of a shard of its study, and saves it as it finishes.
// Of the options it uses only those that change no result, since the study has the settings.
func (f *Folder) Run(ctx context.Context, shard study.Shard, options experiment.Options) error {
	j := &shardJournal{workLog: f.workLog, index: shard.Index, splits: f.Study.Splits(shard.Count), keys: map[targets.Cell]string{}}
	cells := slices.DeleteFunc(f.Pending(f.Study.Cells), func(c study.Cell) bool { return !j.splits[c.Key].Includes(shard.Index) })
	for _, c := range cells {
		j.keys[c.Cell] = c.Key
	}
	if len(cells) == 0 && shard == study.Whole {
		return f.flush()
	}
	if begun := f.Study.Settings.Stream; begun != sampler.StreamVersion {
		f.note(fmt.Sprintf("the study was begun with stream %d; its finished cells are kept, and the rest use stream %d", begun, sampler.StreamVersion))
	}
	if err := f.mark(shard, false); err != nil {
		return err
	}
	options = f.Study.Settings.Apply(options)
	options.Journal = j
	err := f.saving(ctx, func(ctx context.Context) error {
		_, err := experiment.Run(ctx, study.Plain(cells), options)
		return err
	})
	if err != nil {
		return err
	}
	if j.replanned > 0 {
		f.note(fmt.Sprintf("saved blocks of %s followed another plan, as another processor or release may make, and were not used",
			show.Plural(j.replanned, "cell")))
	}
	if err := f.mark(shard, true); err != nil {
		return err
	}
	return f.flush()
}

// mark records that a shard has started or finished, so that the missing ones can be named.
func (f *Folder) mark(shard study.Shard, finished bool) error {
	if err := f.begin(f.Study.Settings); err != nil || shard == study.Whole {
		return err
	}
	mark := shardEntry{Study: f.Study.ID(), Index: shard.Index, Count: shard.Count, Finished: finished, Stream: sampler.StreamVersion}
	f.shards, f.unsaved = append(f.shards, mark), append(f.unsaved, entry{Shard: &mark})
	_, err := f.save()
	return err
}

// flush saves what is queued, and tidies the folder if its study is complete.
func (f *Folder) flush() error {
	complete := len(f.Pending(f.Study.Cells)) == 0
	if complete {
		for _, place := range f.damage {
			f.unsaved = append(f.unsaved, entry{Mended: &place})
		}
		f.damage = nil
	}
	if len(f.unsaved)+len(f.unsavedParts) > 0 {
		if err := f.begin(f.Study.Settings); err != nil {
			return err
		}
	}
	_, err := f.save()
	if err == nil && complete && f.dir != "" {
		f.tidy()
	}
	return err
}

// A shardJournal is the [experiment.Journal] of one shard of a study.
type shardJournal struct {
	*workLog
	index     int
	keys      map[targets.Cell]string
	splits    map[string]study.Split
	replanned int // cells whose saved blocks belong to another plan
}

func (s *shardJournal) Parts(cell targets.Cell) []experiment.Part { return s.recall(s.keys[cell]) }

func (s *shardJournal) Assigned(cell targets.Cell, block int) bool {
	return s.splits[s.keys[cell]].Owner(block) == s.index
}

func (s *shardJournal) Add(cell targets.Cell, part experiment.Part) {
	key := s.keys[cell]
	s.add(key, part)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if part.Final { // the cell's parts have been recalled, and are not needed again
		if slices.ContainsFunc(finalPlans(s.parts[key]), func(plan string) bool { return plan != part.Plan }) {
			s.replanned++
		}
		delete(s.parts, key)
	}
}

func (s *shardJournal) Finish(r experiment.Result) {
	s.finish(newResultEntry(s.keys[r.Cell], r, sampler.StreamVersion))
}
