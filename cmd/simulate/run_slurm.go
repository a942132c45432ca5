package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/slurm"
	"github.com/rwmsim/rwmsim/internal/study/store"
)

type slurmFlags struct {
	tasks   int
	wait    bool
	options []string
}

func (s *slurmFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var((*count)(&s.tasks), "slurm", "submit what is missing of N shards as a Slurm job array, and a merge to follow")
	flags.StringArrayVar(&s.options, "sbatch", nil, "a long `OPTION` for sbatch, repeatable: partition=short, time=2:00:00, cpus-per-task=8")
	flags.BoolVar(&s.wait, "wait", false, "wait for the Slurm jobs, and print the results")
}

func (s *slurmFlags) validate(cmd *cobra.Command, dryRun bool) (err error) {
	switch s.options, err = slurm.ParseOptions(s.options); {
	case err != nil:
		return err
	case s.wait && s.tasks == 0:
		return input.Errorf("wait", "there are no jobs to wait for; give --slurm N too")
	case s.tasks > study.MaxShards:
		return input.Errorf("slurm", "%d is over the limit of 100,000 shards; give fewer", s.tasks)
	case s.tasks > 0 && !dryRun:
		return slurm.Check(cmd.Context(), s.tasks)
	}
	return nil
}

func (f *runFlags) job(s study.Study) (slurm.Job, error) {
	program, programErr := os.Executable()
	dir, dirErr := filepath.Abs(f.out)
	return slurm.Job{
		Program: program, Dir: dir, Study: s.ID(), Shards: f.slurm.tasks, Kernel: f.options.Kernel, Options: f.slurm.options,
	}, errors.Join(programErr, dirErr)
}

func (f *runFlags) showScript(cmd *cobra.Command, s study.Study, folder *store.Folder) error {
	job, err := f.job(s)
	if shards := folder.MissingShards(s, job.Shards); err == nil && len(shards) > 0 {
		_, err = io.WriteString(cmd.OutOrStdout(), job.Script(shards))
	}
	return err
}

// submit has Slurm do what the folder lacks. It returns the finished folder, or nil if the jobs go on.
func (f *runFlags) submit(cmd *cobra.Command, s study.Study, folder *store.Folder) (*store.Folder, error) {
	ctx := cmd.Context()
	job, err := f.job(s)
	if err != nil {
		return nil, err
	}
	if err := f.adopt(cmd, s, folder); err != nil {
		return nil, err
	}
	shards := folder.MissingShards(s, job.Shards)
	if len(shards) == 0 {
		note(cmd, "the study is complete, so nothing is submitted")
		return folder, folder.Run(ctx, study.Whole, f.options) // it saves the cells that it has joined
	}
	receipt, err := job.Submit(ctx, shards)
	if err != nil {
		return nil, err
	}
	logs := filepath.Join(f.out, slurm.LogDir)
	note(cmd, "%v; the logs go to %s", receipt, logs)
	if !f.slurm.wait {
		return nil, nil
	}
	if err := job.Wait(ctx); err != nil {
		note(cmd, "the jobs go on; the same command waits for them again")
		return nil, err
	}
	if folder, err = store.Open(ctx, f.out, noter(cmd)); err != nil {
		return nil, err
	}
	if len(folder.Pending(s.Cells)) > 0 {
		return nil, fmt.Errorf("the jobs have ended, and %s; see the logs in %s, and run the command again to submit what is missing",
			folder.Shortfall(s), logs)
	}
	return folder, nil
}
