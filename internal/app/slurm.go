package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/slurm"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

// Slurm asks for a run to be done as a job array, if Tasks is not zero.
type Slurm struct {
	Tasks   int
	Wait    bool
	Options []string // for sbatch
}

func (s *Slurm) validate(ctx context.Context, dryRun bool) (err error) {
	s.Options, err = slurm.ParseOptions(s.Options)
	switch {
	case err != nil:
		return err
	case s.Wait && s.Tasks == 0:
		return input.Errorf("wait", "there are no jobs to wait for; give --slurm N too")
	case s.Tasks > study.MaxShards:
		return input.Errorf("slurm", "%d is over the limit of 100,000 shards; give fewer", s.Tasks)
	case s.Tasks > 0 && !dryRun:
		return slurm.Check(ctx, s.Tasks)
	}
	return nil
}

func (r Run) job(s study.Study) (slurm.Job, error) {
	program, programErr := os.Executable()
	dir, dirErr := filepath.Abs(r.Dir)
	return slurm.Job{
		Program: program, Dir: dir, Study: s.ID(), Shards: r.Slurm.Tasks, Kernel: r.Options.Kernel, Options: r.Slurm.Options,
	}, errors.Join(programErr, dirErr)
}

// script shows what submit would do, or is empty if nothing is missing.
func (r Run) script(s study.Study, folder *store.Folder) (string, error) {
	job, err := r.job(s)
	if shards := folder.MissingShards(s, job.Shards); err == nil && len(shards) > 0 {
		return job.Script(shards), nil
	}
	return "", err
}

// submit has Slurm do what the folder lacks. It returns the finished folder, or nil if the jobs go on.
func (r Run) submit(ctx context.Context, s study.Study, folder *store.Folder) (*store.Folder, error) {
	job, err := r.job(s)
	if err != nil {
		return nil, err
	}
	if err := r.adopt(s, folder); err != nil {
		return nil, err
	}
	shards := folder.MissingShards(s, job.Shards)
	if len(shards) == 0 {
		r.Note("the study is complete, so nothing is submitted")
		return folder, folder.Run(ctx, study.Whole, r.Options) // it saves the cells that it has joined
	}
	receipt, err := job.Submit(ctx, shards)
	if err != nil {
		return nil, err
	}
	logs := filepath.Join(r.Dir, slurm.LogDir)
	r.notef("%v; the logs go to %s", receipt, logs)
	if !r.Slurm.Wait {
		return nil, nil
	}
	_, stop := r.Progress("waiting for the jobs")
	err = job.Wait(ctx)
	stop()
	if err != nil {
		r.Note("the jobs go on; the same command waits for them again")
		return nil, err
	}
	folder, err = store.Open(ctx, r.Dir, r.Note)
	if err != nil {
		return nil, err
	}
	if len(folder.Pending(s.Cells)) > 0 {
		return nil, fmt.Errorf("the jobs have ended, and %s; see the logs in %s, and run the command again to submit what is missing",
			folder.Shortfall(s), logs)
	}
	return folder, nil
}
