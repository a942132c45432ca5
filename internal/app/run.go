package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/store"
	"github.com/rwmsim/rwmsim/targets"
)

// A Run asks for a study to be simulated, in whole or in part. Without a folder it is held in memory.
type Run struct {
	// Draft gives the cells, or is nil for those of the study in the folder.
	Draft    func(ctx context.Context) ([]targets.Cell, error)
	Options  experiment.Options
	Criteria study.Criteria
	// SeedGiven and AlphaGiven tell a default from a choice, where the folder has its own.
	SeedGiven, AlphaGiven bool

	Dir   string
	Shard study.Shard // or the zero value
	Slurm Slurm
	Reporter
}

// Do simulates what the folder lacks, and judges the study. The result is nil where verdicts must wait:
// after one shard, or while Slurm's jobs go on.
func (r Run) Do(ctx context.Context) (*Comparison, error) {
	folder, s, err := r.open(ctx, false)
	if err != nil {
		return nil, err
	}
	if r.Shard.Count > 0 {
		err = r.simulate(ctx, s, folder, r.Shard)
		if err == nil {
			r.notef("shard %v is finished; merge joins the shards and gives the verdicts", &r.Shard)
		}
		return nil, err
	}
	exact, err := r.exactValues(ctx, study.Plain(s.Cells)) // first, since it may refuse a cell
	if err != nil {
		return nil, err
	}
	if r.Slurm.Tasks > 0 {
		folder, err = r.submit(ctx, s, folder)
	} else {
		err = r.simulate(ctx, s, folder, study.Whole)
	}
	if err != nil || folder == nil {
		return nil, err
	}
	comparison, err := r.judgeStudy(ctx, folder, s, exact)
	return &comparison, err
}

// open refuses bad settings, and returns the folder and the study that is asked for.
func (r *Run) open(ctx context.Context, dryRun bool) (folder *store.Folder, s study.Study, err error) {
	const needsOut = "its work must be saved somewhere; give --out DIR"
	switch {
	case r.Shard.Count > 0 && r.Slurm.Tasks > 0:
		err = input.Errorf("shard", "--slurm divides the work itself; give one or the other")
	case r.Shard.Count > 0 && r.Dir == "":
		err = input.Errorf("shard", needsOut)
	case r.Slurm.Tasks > 0 && r.Dir == "":
		err = input.Errorf("slurm", needsOut)
	default:
		err = cmp.Or(r.Options.Validate(), r.Slurm.validate(ctx, dryRun))
	}
	if err != nil {
		return nil, s, err
	}
	folder, err = store.Open(ctx, r.Dir, r.Note)
	if err != nil {
		return nil, s, err
	}
	if r.Draft == nil {
		s, err = r.storedStudy(folder)
	} else {
		s, err = r.newStudy(ctx, folder)
	}
	return folder, s, err
}

func (r Run) newStudy(ctx context.Context, folder *store.Folder) (s study.Study, err error) {
	if _, err := compileFormulas(r.Criteria); err != nil {
		return s, err
	}
	settings, err := folder.Resolve(study.SettingsOf(r.Options))
	if err != nil {
		return s, err
	}
	_, stop := r.Progress("preparing")
	defer stop()
	draft, err := r.Draft(ctx)
	if err != nil {
		return s, err
	}
	s, err = study.New(ctx, draft, settings, r.Criteria, slices.Concat(folder.Former, folder.Study.Cells))
	if err != nil {
		return s, err
	}
	return s, r.Options.Validate(study.Plain(s.Cells)...) // before a folder is bound to these settings
}

// storedStudy refuses a seed or an effort that was given and is not the folder's. Criteria that were
// given replace the stored ones.
func (r Run) storedStudy(folder *store.Folder) (study.Study, error) {
	if err := folder.RequireStudy(); err != nil {
		return study.Study{}, fmt.Errorf("%w, or give a study file or --target", err)
	}
	s, asked := folder.Study, r.Options
	asked.Steps, asked.ESS = cmp.Or(asked.Steps, s.Settings.Steps), asked.ESS || s.Settings.ESS
	if asked.Chains == 0 && asked.Precision == 0 {
		asked.Chains, asked.Precision = s.Settings.Chains, s.Settings.Precision
	}
	if !r.SeedGiven {
		asked.Seed = s.Settings.Seed
	}
	if r.AlphaGiven {
		s.Alpha = r.Criteria.Alpha
	}
	s.EAR, s.ESJD, s.Tolerance = cmp.Or(r.Criteria.EAR, s.EAR), cmp.Or(r.Criteria.ESJD, s.ESJD), cmp.Or(r.Criteria.Tolerance, s.Tolerance)
	if _, err := compileFormulas(s.Criteria); err != nil {
		return s, err
	}
	_, err := folder.Resolve(study.SettingsOf(asked))
	return s, err
}

// simulate does what the folder lacks of one shard of the study.
func (r Run) simulate(ctx context.Context, s study.Study, folder *store.Folder, shard study.Shard) error {
	if err := r.adopt(s, folder); err != nil {
		return err
	}
	var stop func()
	r.Options.Progress, stop = r.Progress("simulating")
	err := folder.Run(ctx, shard, r.Options)
	stop()
	if err != nil && r.Dir != "" {
		r.NoteInterruption(ctx, err)
	}
	return err
}

// adopt makes the study the folder's, and says what is left to do.
func (r Run) adopt(s study.Study, folder *store.Folder) error {
	if err := folder.Adopt(s); err != nil || r.Dir == "" {
		return err
	}
	pending := folder.Pending(s.Cells)
	if stored := len(s.Cells) - len(pending); stored > 0 {
		r.notef("%s of %s stored already", show.Thousands(stored), show.Plural(len(s.Cells), "cell"))
	}
	r.noteLongBlocks(s.Settings, pending)
	return nil
}

func (r Run) noteLongBlocks(settings study.Settings, cells []study.Cell) {
	if long := settings.LongBlocks(cells); long > 0 {
		r.notef("in %s, 8 chains take about a minute or more, and a chain is saved only when it ends, so a crash or a "+
			"time limit can cost that long; more chains of fewer --steps avoid this", show.Plural(long, "cell"))
	}
}
